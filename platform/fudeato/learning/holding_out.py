"""Sets test pages aside: whole documents where a collection has several, else single pages. A choice is final."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from fudeato.learning.models import PageUse
from fudeato.transcription.models import PageProgress

TEST_SHARE = 0.25
SEVERAL_DOCUMENTS = 3
"""Holding out one of two documents would leave half the work, and one of two hands, unlearned."""
ENOUGH_TEST_GLYPHS = 10_000
"""For one collection. Beyond it, all new work trains."""


class _Unit(NamedTuple):
    """Pages that go to the same side."""

    pages: Sequence[PageProgress]
    is_document: bool = False

    @property
    def glyphs(self) -> int:
        return sum(page.verified for page in self.pages)


def assign_pages() -> None:
    """Gives a use to each page that has verified glyphs."""
    verified = PageProgress.objects.filter(verified__gt=0, page__removed_at=None)
    for collection_id in verified.filter(page__use=None).values_list("collection", flat=True).distinct():
        _assign_in(list(verified.filter(collection=collection_id).select_related("page__use").order_by("pk")))


def _assign_in(pages: list[PageProgress]) -> None:
    uses = {page.pk: page.page.use for page in pages if hasattr(page.page, "use")}
    fresh = _after_inheriting([page for page in pages if page.pk not in uses], uses)
    total = sum(page.verified for page in pages)
    held_out = sum(page.verified for page in pages if page.pk in uses and uses[page.pk].held_out)
    wanted = min(TEST_SHARE * total, ENOUGH_TEST_GLYPHS)
    for unit in _units(fresh, pages, uses):
        is_held_out = held_out < wanted and held_out + unit.glyphs <= total / 2
        held_out += unit.glyphs * is_held_out
        for page in unit.pages:
            uses[page.pk] = PageUse(
                page_id=page.pk, held_out=is_held_out, with_document=is_held_out and unit.is_document
            )
    PageUse.objects.bulk_create(uses.values(), ignore_conflicts=True, batch_size=2000)


def _after_inheriting(fresh: list[PageProgress], uses: dict[int, PageUse]) -> list[PageProgress]:
    """A page goes with its held-out document, and a turned or split page with its source. Returns the others."""
    whole = PageUse.objects.filter(with_document=True, page__document__in={page.page.document_id for page in fresh})
    held_out_documents = set(whole.values_list("page__document", flat=True))
    sources = PageUse.objects.in_bulk({page.page.made_from_id for page in fresh} - {None})
    for page in fresh:
        if page.page.document_id in held_out_documents:
            uses[page.pk] = PageUse(page_id=page.pk, held_out=True, with_document=True)
        elif source := sources.get(page.page.made_from_id):
            uses[page.pk] = PageUse(page_id=page.pk, held_out=source.held_out)
    return [page for page in fresh if page.pk not in uses]


def _units(fresh: list[PageProgress], pages: list[PageProgress], uses: dict[int, PageUse]) -> list[_Unit]:
    """In the order in which to offer them for testing. Single pages make up for documents too large or small."""
    by_document = defaultdict(list)
    for page in fresh:
        by_document[page.page.document_id].append(page)
    is_by_document = len({page.page.document_id for page in pages}) >= SEVERAL_DOCUMENTS
    begun = {page.page.document_id for page in pages if page.pk in uses}
    documents = [_Unit(own, True) for pk, own in by_document.items() if is_by_document and pk not in begun]
    total = sum(page.verified for page in pages)
    documents = [unit for unit in documents if unit.glyphs <= total / 2]
    in_documents = {page.pk for unit in documents for page in unit.pages}
    singles = [_Unit([page]) for page in fresh if page.pk not in in_documents]
    # Every fourth page from the last, so that the test pages are spread through the work.
    spread = [unit for start in range(4) for unit in singles[::-1][start::4]]
    return sorted(documents, key=lambda unit: abs(unit.glyphs - TEST_SHARE * total)) + spread
