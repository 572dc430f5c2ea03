"""An index of each page's characters and pairs of characters. It follows the pages, so no save waits for it."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from django.db.models import F, Min, Q, QuerySet
from django.utils import timezone

from fudeato.corpus.models import SearchEntry
from fudeato.corpus.search.folding import folded
from fudeato.corpus.snapshot import Progress
from fudeato.corpus.transcripts import STATES, Include, transcripts
from fudeato.jobs.bookmarks import Bookmark
from fudeato.transcription.models import PageProgress
from fudeato_ocr.page import Role
from fudeato_ocr.transcription import Character, Transcription, text_of

SETTLING_TIME = timedelta(seconds=5)
PAGES_A_BATCH = 20
LEVELS = (Include.VERIFIED.value, Include.CONFIRMED.value, Include.ALL.value)
_LEVEL_OF_STATE = {state: level for level, name in reversed(list(enumerate(LEVELS))) for state in STATES[name]}
# A prime, small enough that a key with its level fits a 32-bit column. Keys that collide only cost a closer look.
_KEYS = 536_870_909


def flows(page: Transcription) -> Iterator[list[Character]]:
    """What reads on without a break: the page's running text across its line ends, then each run of ruby."""
    yield [each for line in page.lines for each in line.column if each.text.strip()]
    yield from (list(run) for line in page.lines for run in line.asides if run[0].role == Role.RUBY)


def entry_for(page_id: int, version: int, page: Transcription) -> SearchEntry:
    """Each key carries the narrowest `Include` under which the page has that character or pair."""
    levels: dict[int, int] = {}
    for flow in flows(page):
        characters = [(each, _LEVEL_OF_STATE[glyph.state]) for glyph in flow for each in folded(glyph.text)]
        pairs = [(first + second, max(one, other)) for (first, one), (second, other) in pairwise(characters)]
        for gram, level in characters + pairs:
            levels[_key(gram)] = min(level, levels.get(_key(gram), level))
    keys = [key + level for key, level in levels.items()]
    return SearchEntry(page_id=page_id, version=version, text="\n".join(map(text_of, flows(page))), keys=keys)


def may_hold(query: str, include: str) -> Q:
    """The query has at least one character."""
    text = folded(query)
    grams = [first + second for first, second in pairwise(text)] or [text]
    levels = range(LEVELS.index(include) + 1)
    return Q(*(Q(keys__overlap=[_key(gram) + level for level in levels]) for gram in dict.fromkeys(grams[:12])))


def _key(gram: str) -> int:
    return (ord(gram[0]) * 0x110000 + (ord(gram[1]) if len(gram) > 1 else 0)) % _KEYS * 4


def stale_pages(since: datetime) -> QuerySet[PageProgress]:
    is_stale = Q(page__search_entry=None) | Q(page__search_entry__version__lt=F("version"))
    return PageProgress.objects.filter(is_stale, changed_at__gte=since)


def settled_pages(most: int | None = None) -> list[tuple[int, int]]:
    """Ids and versions of the pages to index, latest first. A page that is being edited waits for a pause."""
    bookmark = Bookmark("search")
    stale = stale_pages(bookmark.since)
    bookmark.move_to(stale.aggregate(oldest=Min("changed_at"))["oldest"])
    settled = stale.filter(changed_at__lt=timezone.now() - SETTLING_TIME)
    return list(settled.order_by("-changed_at").values_list("page_id", "version")[:most])


def update(pages: Sequence[tuple[int, int]], progress: Progress | None = None) -> None:
    """Each version was read before the glyphs are, so a page that changes meanwhile is still stale afterwards."""
    for start in range(0, len(pages), PAGES_A_BATCH):
        versions = dict(sorted(pages[start : start + PAGES_A_BATCH]))
        texts = transcripts(versions, Include.ALL)
        entries = [entry_for(page_id, version, texts[page_id]) for page_id, version in versions.items()]
        SearchEntry.objects.bulk_create(
            entries, update_conflicts=True, unique_fields=["page"], update_fields=["version", "text", "keys"]
        )
        if progress:
            progress(start + len(versions), len(pages))
