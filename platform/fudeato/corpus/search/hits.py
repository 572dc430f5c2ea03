"""Where a query matches on one page, with its context and the parts of the image that show it."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import NamedTuple

from django.urls import reverse

from fudeato.corpus.formats.pictures import with_margin
from fudeato.corpus.search import index
from fudeato.library.models import Page
from fudeato.transcription.models import Glyph, State
from fudeato_ocr.page import Box
from fudeato_ocr.text import characters
from fudeato_ocr.transcription import Character, Transcription, bounds, text_of

CONTEXT_GLYPHS = 10
STRIP_CONTEXT_GLYPHS = 2


class Match(NamedTuple):
    flow: list[Character]
    start: int
    end: int


class Strip(NamedTuple):
    """The part of one line that a hit lies in. It is all of the line where the hit has no box."""

    page_id: int
    box: Box
    match: Box
    line: str
    """The text of the whole line."""
    line_number: int


@dataclass(frozen=True)
class Hit:
    page: Page
    number: int
    """Among the hits on its page, from 1."""
    before: str
    characters: list[Character]
    after: str
    strips: list[Strip]
    layer: str = ""

    @property
    def text(self) -> str:
        return text_of(self.characters)

    @property
    def glyphs(self) -> list[Character]:
        return [each for each in self.characters if each.box]

    @property
    def editor_path(self) -> str:
        if self.layer:
            return reverse("transcription:editor", args=[self.page.pk])
        return Glyph(pk=self.characters[0].id, page=self.page).get_absolute_url()

    @property
    def reading_path(self) -> str:
        place = f"?view={self.layer}" if self.layer else f"#l{self.strips[0].line_number}"
        return self.page.get_absolute_url() + place

    @property
    def is_verified(self) -> bool:
        return all(glyph.state == State.VERIFIED for glyph in self.characters)


def in_text(page: Page, text: Transcription, patterns: Sequence[re.Pattern[str]]) -> Iterator[Hit]:
    return _hits(page, text, _of_all(list(index.flows(text)), patterns))


def in_layer(page: Page, text: Transcription, patterns: Sequence[re.Pattern[str]], layer: str) -> Iterator[Hit]:
    written = "".join(dict(text.layers).get(layer, "").split())
    return _hits(page, text, _of_all([[Character(each) for each in characters(written)]], patterns), layer)


def in_candidates(
    page: Page, text: Transcription, words: Sequence[Sequence[re.Pattern[str]]], offered: dict[str, list[str]]
) -> Iterator[Hit]:
    """Each word has a pattern for each of its characters. A hit shows the candidates that spell it."""
    flow = next(index.flows(text))
    found = [list(_spelled(flow, word, offered)) for word in words]
    return _hits(page, text, [match for each in found for match in each] if all(found) else [])


def _spelled(flow: list[Character], word: Sequence[re.Pattern[str]], offered: dict[str, list[str]]) -> Iterator[Match]:
    for start in range(len(flow) - len(word) + 1):
        chosen = []
        for glyph, pattern in zip(flow[start:], word, strict=False):
            if not (reading := next(filter(pattern.fullmatch, offered.get(glyph.id, ())), None)):
                break
            chosen.append(glyph._replace(text=reading))
        else:
            yield Match([*flow[:start], *chosen, *flow[start + len(word) :]], start, start + len(word))


def _of_all(flows: list[list[Character]], patterns: Sequence[re.Pattern[str]]) -> list[Match]:
    """Nothing, unless the page has every word."""
    found = [[(n, *span) for n, flow in enumerate(flows) for span in _spans(flow, pattern)] for pattern in patterns]
    places = sorted({place for each in found for place in each}) if all(found) else []
    return [Match(flows[number], start, end) for number, start, end in places]


def _spans(flow: list[Character], pattern: re.Pattern[str]) -> Iterator[tuple[int, int]]:
    """As ranges of glyphs, one of which may hold several code points."""
    ends = list(accumulate(len(glyph.text) for glyph in flow))
    for match in pattern.finditer(text_of(flow)):
        start, end = bisect_right(ends, match.start()), bisect_left(ends, match.end()) + 1
        if not any(glyph.is_left_out for glyph in flow[start:end]):
            yield start, end


def _hits(page: Page, text: Transcription, matches: Iterable[Match], layer: str = "") -> Iterator[Hit]:
    for number, (flow, start, end) in enumerate(matches, 1):
        before, after = text_of(flow[max(0, start - CONTEXT_GLYPHS) : start]), text_of(flow[end : end + CONTEXT_GLYPHS])
        shown = flow[max(0, start - STRIP_CONTEXT_GLYPHS) : end + STRIP_CONTEXT_GLYPHS]
        strips = [] if layer else list(_strips(page, text, shown, flow[start:end]))
        yield Hit(page, number, before, flow[start:end], after, strips, layer)


def _strips(page: Page, text: Transcription, shown: list[Character], match: list[Character]) -> Iterator[Strip]:
    lines = [(line, region) for region in text.regions for line in region.lines]
    number_of = {each.id: number for number, (line, _) in enumerate(lines) for each in line.characters}
    for number, group in groupby(shown, lambda each: number_of[each.id]):
        written = list(group)
        if matched := [each for each in written if each in match]:
            line, region = lines[number]
            whole = line.box or region.box or Box(0, 0, page.width, page.height)
            is_placed = all(each.box for each in matched)
            boxes = [(is_placed and bounds(some)) or whole for some in (written, matched)]
            yield Strip(page.pk, with_margin(boxes[0], page), boxes[1], line.text, number + 1)
