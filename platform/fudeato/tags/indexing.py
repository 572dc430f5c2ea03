"""Keeps the mentions in step with the pages. It follows them, so no save waits for it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import or_

from django.db import transaction
from django.db.models import F, Min, Q

from fudeato.jobs.bookmarks import Bookmark
from fudeato.tags.models import LONGEST_TAG, IndexedPage, Kind, Mention
from fudeato.tags.tagger import Tagger, key_of, learned_names
from fudeato.transcription.from_rows import transcriptions_of
from fudeato.transcription.models import PageProgress, State
from fudeato_ocr.lexicon.line_tags import tags_of
from fudeato_ocr.lexicon.tagging import GAPS, LONGEST_NAME, find_tags
from fudeato_ocr.spans import SpanKind
from fudeato_ocr.transcription import Transcription

PAGES_A_BATCH = 20
_READ_BY_PEOPLE = (State.CONFIRMED.value, State.VERIFIED.value)


def stale_pages(most: int | None = None) -> list[int]:
    bookmark = Bookmark("tag-index")
    is_stale = Q(page__indexed=None) | Q(page__indexed__version__lt=F("version"))
    stale = PageProgress.objects.filter(is_stale, changed_at__gte=bookmark.since)
    bookmark.move_to(stale.aggregate(oldest=Min("changed_at"))["oldest"])
    again = IndexedPage.objects.filter(version=None).values_list("pk", flat=True)
    return [*stale.order_by("-changed_at").values_list("pk", flat=True)[:most], *again[:most]][:most]


def update(page_ids: Sequence[int]) -> set[int]:
    """Gives the collections whose learned names changed."""
    changed = set()
    for start in range(0, len(page_ids), PAGES_A_BATCH):
        by_collection: dict[int, dict[int, int]] = defaultdict(dict)
        batch = PageProgress.objects.filter(pk__in=page_ids[start : start + PAGES_A_BATCH])
        for collection_id, page_id, version in batch.values_list("collection", "pk", "version"):
            by_collection[collection_id][page_id] = version
        changed |= {pk for pk, versions in by_collection.items() if _update(pk, versions)}
    return changed


def tag_again(pages: Q) -> None:
    IndexedPage.objects.filter(pages).update(version=None)


@transaction.atomic
def _update(collection_id: int, versions: dict[int, int]) -> bool:
    """Each version was read before the text is, so a page that changes meanwhile is still stale afterwards."""
    tagger, texts = Tagger(collection_id), transcriptions_of(versions, _READ_BY_PEOPLE)
    before = tagger.names
    rows = [IndexedPage(page_id=pk, version=versions[pk], text=texts[pk].text) for pk in sorted(versions)]
    # This also locks the rows, so two workers never list one page twice.
    IndexedPage.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["page"], update_fields=["version", "text"]
    )
    Mention.objects.filter(page__in=versions).delete()
    Mention.objects.bulk_create(each for pk in versions for each in _mentions(tagger, collection_id, pk, texts[pk]))
    differing = {name for name, _ in before.items() ^ learned_names(collection_id).items()}
    # Looking through every page is dear, and most names are found by their form wherever they stand.
    if unusual := [name for name in differing if [tag[:2] for tag in find_tags(name)] != [(0, len(name))]]:
        tag_again(Q(page__document__collection=collection_id) & _holding(unusual))
    return bool(differing)


def _holding(names: Iterable[str]) -> Q:
    return reduce(or_, (Q(text__contains=name) for name in names))


def _mentions(tagger: Tagger, collection_id: int, page_id: int, text: Transcription) -> Iterator[Mention]:
    for found in tagger.tags(page_id, text):
        if (tag := found.tag).kind not in Kind.values or len(tag.text) > LONGEST_TAG:
            continue
        is_name = tag.kind != SpanKind.DATE and 1 < len(tag.text) <= LONGEST_NAME and GAPS.isdisjoint(tag.text)
        # A name that was found only because it was learned must not keep itself alive.
        teaches = is_name and bool(tag.span or (found.is_verified and tag in tags_of(found.line)))
        yield Mention(
            collection_id=collection_id,
            page_id=page_id,
            line_id=found.line.id,
            start=tag.start,
            kind=tag.kind,
            text=tag.text,
            key=key_of(tag),
            is_confirmed=bool(tag.span),
            is_verified=found.is_verified,
            teaches=teaches,
        )
