"""The pages that turning and splitting have made of one scan."""

from fudeato.library.models import Page
from fudeato_ocr.page import Box


def locked_family(page: Page) -> list[Page]:
    """All of them, in whatever document, the last in use first. Use it in a transaction."""
    while page.made_from_id:
        page = Page.with_removed.get(pk=page.made_from_id)
    pages = Page.with_removed.select_for_update(no_key=True, of=["self"]).select_related("document")
    family = generation = [pages.get(pk=page.pk)]
    while generation := list(pages.filter(made_from__in=generation)):
        family = [*family, *generation]
    return sorted(family, key=lambda each: (each.removed_at or each.changed_at, each.pk), reverse=True)


def overlap(first: Page, second: Page) -> bool:
    """Whether two of a family may show the same writing. Only a split parts them."""
    for one, other in zip(first.edits, second.edits, strict=False):
        if one != other:
            are_crops = "crop" in one and "crop" in other
            return not are_crops or bool(Box(*one["crop"]).intersection(Box(*other["crop"])).area)
    return True
