"""Finds text. The index only proposes pages: every hit is read from the glyphs as they are now."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import accumulate, groupby, islice
from typing import NamedTuple

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from fudeato.accounts.requests import Visitor
from fudeato.corpus.models import SearchEntry
from fudeato.corpus.search import index
from fudeato.corpus.search.folding import pattern_for
from fudeato.corpus.transcripts import Include, transcripts
from fudeato.library.access import pages_for
from fudeato.library.models import Page
from fudeato.transcription.models import Glyph, State
from fudeato_ocr.page import Box
from fudeato_ocr.transcription import Character, Transcription, bounds, text_of

LONGEST_QUERY = 100
CURSOR = r"^[0-9]{1,18}_[0-9]{1,9}$"
CONTEXT_GLYPHS = 10
STRIP_CONTEXT_GLYPHS = 2
PAGES_A_ROUND = 8
MOST_UNINDEXED_PAGES = 16


@dataclass(frozen=True)
class Query:
    text: str
    fold_kanji: bool = False
    fold_kana: bool = False
    include: str = Include.VERIFIED
    collection: int | None = None
    document: int | None = None


class Strip(NamedTuple):
    """The part of one line that a hit lies in. It is all of the line where the hit has no box."""

    page_id: int
    box: Box
    match: Box
    line: str
    """The text of the whole line."""


@dataclass(frozen=True)
class Hit:
    page: Page
    number: int
    """Among the hits on its page, from 1."""
    before: str
    characters: list[Character]
    after: str
    strips: list[Strip]

    @property
    def text(self) -> str:
        return text_of(self.characters)

    @property
    def glyphs(self) -> list[Character]:
        return [each for each in self.characters if each.box]

    @property
    def editor_path(self) -> str:
        return Glyph(pk=self.characters[0].id, page=self.page).get_absolute_url()

    @property
    def is_verified(self) -> bool:
        return all(glyph.state == State.VERIFIED for glyph in self.characters)


def find(visitor: Visitor, query: Query, limit: int, cursor: str = "") -> tuple[list[Hit], str]:
    """Hits in the order of their pages' ids, and the cursor for the next ones if there are more."""
    if not (pattern := pattern_for(query.text, query.fold_kanji, query.fold_kana)):
        return [], ""
    after = tuple(map(int, (cursor or "0_0").split("_")))
    pages = pages_for(visitor).filter(pk__gte=after[0])
    if query.collection is not None:
        pages = pages.filter(document__collection=query.collection)
    if query.document is not None:
        pages = pages.filter(document=query.document)
    hits = _hits(pages, _candidates(pages, query, pattern), re.compile(pattern), query.include)
    found = list(islice((hit for hit in hits if (hit.page.pk, hit.number) > after), limit + 1))
    return found[:limit], f"{found[-2].page.pk}_{found[-2].number}" if len(found) > limit else ""


def _candidates(pages: QuerySet[Page], query: Query, pattern: str) -> Iterator[int]:
    recent = index.stale_pages(since=timezone.now() - timedelta(minutes=1)).filter(page__in=pages)
    unindexed = set(recent.order_by("-changed_at").values_list("page_id", flat=True)[:MOST_UNINDEXED_PAGES])
    proposed = sorted(_proposed(pages, query) | unindexed)
    start, size = 0, 64
    while part := proposed[start : start + size]:
        matching = SearchEntry.objects.filter(pk__in=part, text__regex=pattern).values_list("pk", flat=True)
        yield from sorted(set(matching) | unindexed.intersection(part))
        start, size = start + size, min(4 * size, 4096)


def _proposed(pages: QuerySet[Page], query: Query) -> set[int]:
    """Two queries, because in a join the planner would unpack each page's keys to compare them."""
    entries = SearchEntry.objects.filter(index.may_hold(query.text, query.include))
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
        found = set(entries.values_list("pk", flat=True))
        cursor.execute("SET LOCAL enable_seqscan = on")
    if len(found) < 1000:
        pages = pages.filter(pk__in=found)
    return found.intersection(pages.order_by().values_list("pk", flat=True))


def _hits(pages: QuerySet[Page], candidates: Iterator[int], pattern: re.Pattern[str], include: str) -> Iterator[Hit]:
    while ids := list(islice(candidates, PAGES_A_ROUND)):
        texts = transcripts(ids, include)
        for page in pages.filter(pk__in=ids).select_related("document__collection").order_by("pk"):
            yield from _hits_on(page, texts[page.pk], pattern)


def _hits_on(page: Page, text: Transcription, pattern: re.Pattern[str]) -> Iterator[Hit]:
    found = ((flow, *span) for flow in index.flows(text) for span in _matches(flow, pattern))
    for number, (flow, start, end) in enumerate(found, 1):
        before, after = text_of(flow[max(0, start - CONTEXT_GLYPHS) : start]), text_of(flow[end : end + CONTEXT_GLYPHS])
        shown = flow[max(0, start - STRIP_CONTEXT_GLYPHS) : end + STRIP_CONTEXT_GLYPHS]
        yield Hit(page, number, before, flow[start:end], after, list(_strips(page, text, shown, flow[start:end])))


def _matches(flow: list[Character], pattern: re.Pattern[str]) -> Iterator[tuple[int, int]]:
    """As ranges of glyphs, one of which may hold several code points."""
    ends = list(accumulate(len(glyph.text) for glyph in flow))
    for match in pattern.finditer(text_of(flow)):
        start, end = bisect_right(ends, match.start()), bisect_left(ends, match.end()) + 1
        if not any(glyph.is_left_out for glyph in flow[start:end]):
            yield start, end


def _strips(page: Page, text: Transcription, shown: list[Character], match: list[Character]) -> Iterator[Strip]:
    line_of = {each.id: (line, region) for region in text.regions for line in region.lines for each in line.characters}
    for _, group in groupby(shown, lambda each: line_of[each.id][0].id):
        characters = list(group)
        if matched := [each for each in characters if each in match]:
            line, region = line_of[matched[0].id]
            whole = line.box or region.box or Box(0, 0, page.width, page.height)
            is_placed = all(each.box for each in matched)
            boxes = [(is_placed and bounds(some)) or whole for some in (characters, matched)]
            yield Strip(page.pk, with_margin(boxes[0], page), boxes[1], line.text)


def with_margin(box: Box, page: Page) -> Box:
    margin = min(box.width, box.height) // 8
    wider = Box(box.x - margin, box.y - margin, box.width + 2 * margin, box.height + 2 * margin)
    return wider.intersection(Box(0, 0, page.width, page.height))
