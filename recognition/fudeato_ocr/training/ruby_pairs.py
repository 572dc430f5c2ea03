"""Ruby as pairs of a base and its reading, from a transcription or from a page that was read."""

from collections import defaultdict
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from fudeato_ocr.page import Page
from fudeato_ocr.spans import IN_THE_COLUMN, SpanKind
from fudeato_ocr.text import characters
from fudeato_ocr.transcription import Transcription


class RubyPair(NamedTuple):
    base: str
    reading: str
    places: tuple[int, ...] = ()
    """Of the base's characters in the page's text; -1 for one that it lacks."""


def transcribed_pairs(page: Transcription, text: str) -> list[RubyPair]:
    """Only the ruby on the right. `text` is the page without marks, and may lack its punctuation."""
    pairs, place = dict[str, RubyPair](), 0
    written = [each.text for each in page.characters if each.role in IN_THE_COLUMN]
    blocks = Levenshtein.opcodes(written, characters(text)).as_matching_blocks()
    in_text = {block.a + offset: block.b + offset for block in blocks for offset in range(block.size)}
    for character in page.characters:
        if span := next((span for span in character.spans if span.kind == SpanKind.RUBY), None):
            base, reading, places = pairs.get(span.id, RubyPair("", ""))
            if span.part == 0:
                pairs[span.id] = RubyPair(base + character.text, reading, (*places, in_text.get(place, -1)))
            elif span.part == 1:
                pairs[span.id] = RubyPair(base, reading + character.text, places)
        place += character.role in IN_THE_COLUMN
    return [pair for pair in pairs.values() if pair.base and pair.reading]


def read_pairs(page: Page) -> list[RubyPair]:
    readings: dict[tuple[int, ...], str] = defaultdict(str)
    for line in page.lines:
        if line.base and not line.base.left:
            readings[line.base[:3]] += line.text
    return [
        RubyPair("".join(glyph.text for glyph in page.lines[line].glyphs[start:end]), reading)
        for (line, start, end), reading in readings.items()
    ]
