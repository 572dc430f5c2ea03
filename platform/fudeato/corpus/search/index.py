"""An index of each page's characters and pairs of characters. It follows the pages, so no save waits for it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import chain, pairwise

from django.db.models import F, Min, Q, QuerySet
from django.utils import timezone

from fudeato.corpus.models import SearchEntry
from fudeato.corpus.search.folding import folded, repeated
from fudeato.corpus.snapshot import Progress
from fudeato.corpus.transcripts import STATES, Include, transcripts
from fudeato.jobs.bookmarks import Bookmark
from fudeato.transcription.models import Glyph, PageProgress
from fudeato_ocr.page import Role
from fudeato_ocr.transcription import VERIFIED, Character, Transcription, text_of

SETTLING_TIME = timedelta(seconds=5)
PAGES_A_BATCH = 20
CANDIDATES_A_GLYPH = 5
LEVELS = (Include.VERIFIED.value, Include.CONFIRMED.value, Include.ALL.value)
_LEVEL_OF_STATE = {state: level for level, name in reversed(list(enumerate(LEVELS))) for state in STATES[name]}
# A prime, small enough that a key with its level fits a 32-bit column. Keys that collide only cost a closer look.
_KEYS = 536_870_909
_folded = lru_cache(20_000)(folded)


def flows(page: Transcription) -> Iterator[list[Character]]:
    """What reads on without a break: the page's running text across its line ends, then each run of ruby."""
    yield [each for line in page.lines for each in line.column if each.text.strip()]
    yield from (list(run) for line in page.lines for run in line.asides if run[0].role == Role.RUBY)


def entry_for(page_id: int, version: int, page: Transcription, candidates: Iterable[str] = ()) -> SearchEntry:
    """Each key carries the narrowest `Include` under which the page has that character or pair."""
    levels: dict[str, int] = {}
    runs = list(flows(page))
    for flow in runs:
        written = [(each, _LEVEL_OF_STATE[glyph.state]) for glyph in flow for each in _folded(glyph.text)]
        text, own = "".join(each for each, _ in written), [level for _, level in written]
        for spelled in {text, repeated(text)}:
            pairs = zip(map("".join, pairwise(spelled)), map(max, pairwise(own)), strict=True)
            for gram, level in (*zip(spelled, own, strict=True), *pairs):
                levels[gram] = min(level, levels.get(gram, level))
    # The layers and the candidates share the last level, and only single characters of them are kept.
    others = {*folded("".join(text for _, text in page.layers)), *folded("".join(set(candidates)))}
    keys = {_key(gram) + level for gram, level in levels.items()} | {_key(each) + len(LEVELS) for each in others}
    verified = ("".join(each.text if each.state == VERIFIED else "\n" for each in flow) for flow in runs)
    texts = {"text": "\n".join(map(text_of, runs)), "verified_text": re.sub("\n+", "\n", "\n".join(verified))}
    return SearchEntry(page_id=page_id, version=version, keys=list(keys), **texts)


def may_hold(stretches: Sequence[str], include: str) -> Q:
    grams = [gram for text in stretches for gram in list(map("".join, pairwise(text))) or [text]]
    levels = range(LEVELS.index(include) + 1)
    return Q(*(Q(keys__overlap=[_key(gram) + level for level in levels]) for gram in dict.fromkeys(grams[:12])))


def may_hold_elsewhere(stretches: Sequence[str]) -> Q:
    """In a layer, or among the machine's candidates."""
    return Q(keys__contains=[_key(each) + len(LEVELS) for each in dict.fromkeys("".join(stretches)[:12])])


def candidates_on(page_ids: Iterable[int]) -> dict[int, dict[str, list[str]]]:
    """What the machine offers for each glyph of the pages that nobody has read, by page and glyph."""
    unread = PageProgress.objects.filter(pk__in=list(page_ids), confirmed=0, verified=0, disputed=0).values("pk")
    found: dict[int, dict[str, list[str]]] = defaultdict(dict)
    for page, pk, text, offered in Glyph.objects.filter(page__in=unread).values_list(
        "page", "pk", "text", "candidates"
    ):
        found[page][str(pk)] = [text, *(each for each, _confidence in offered[:CANDIDATES_A_GLYPH])]
    return found


def _key(gram: str) -> int:
    return (ord(gram[0]) * 0x110000 + (ord(gram[1]) if len(gram) > 1 else 0)) % _KEYS * 4


def stale_pages(since: datetime) -> QuerySet[PageProgress]:
    is_stale = Q(page__search_entry=None) | Q(page__search_entry__version__lt=F("version"))
    return PageProgress.objects.filter(is_stale, changed_at__gte=since)


def settled_pages(most: int | None = None) -> list[tuple[int, int]]:
    """Ids and versions of the pages to index, latest first. A page that is being edited waits for a pause."""
    bookmark = Bookmark("search-index")
    stale = stale_pages(bookmark.since)
    bookmark.move_to(stale.aggregate(oldest=Min("changed_at"))["oldest"])
    settled = stale.filter(changed_at__lt=timezone.now() - SETTLING_TIME)
    return list(settled.order_by("-changed_at").values_list("page_id", "version")[:most])


def update(pages: Sequence[tuple[int, int]], progress: Progress | None = None) -> None:
    """Each version was read before the glyphs are, so a page that changes meanwhile is still stale afterwards."""
    for start in range(0, len(pages), PAGES_A_BATCH):
        versions = dict(sorted(pages[start : start + PAGES_A_BATCH]))
        texts, offered = transcripts(versions, Include.ALL), candidates_on(versions)
        entries = [entry_for(pk, version, texts[pk], chain(*offered[pk].values())) for pk, version in versions.items()]
        SearchEntry.objects.bulk_create(
            entries,
            update_conflicts=True,
            unique_fields=["page"],
            update_fields=["version", "text", "verified_text", "keys"],
        )
        if progress:
            progress(start + len(versions), len(pages))
