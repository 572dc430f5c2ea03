"""Marks a typed line against the verified one."""

from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from fudeato.corpus.spelling import modern
from fudeato.transcription.models import Glyph
from fudeato_ocr.text import characters


class Mark(NamedTuple):
    glyph: Glyph | None
    """None for characters typed where the line has none."""
    typed: str
    is_right: bool


def mark(answer: Sequence[Glyph], typed: str) -> list[Mark]:
    """Today's form of an old kanji, a hentaigana or a ligature counts as right, and spaces count for nothing."""
    owners, wanted = [], []
    for glyph in answer:
        letters = _letters(glyph.text)
        owners += [glyph] * len(letters)
        wanted += letters
    given, marks = _letters(typed), list[Mark]()
    for run in Levenshtein.opcodes(wanted, given):
        tag, given_start = run.tag, run.dest_start
        if tag == "insert":
            marks.append(Mark(None, "".join(given[given_start : run.dest_end]), False))
        for step, glyph in enumerate(owners[run.src_start : run.src_end]):
            letter, is_right = "" if tag == "delete" else given[given_start + step], tag == "equal"
            if marks and marks[-1].glyph == glyph:
                earlier = marks.pop()
                letter, is_right = earlier.typed + letter, earlier.is_right and is_right
            marks.append(Mark(glyph, letter, is_right))
    return marks


def _letters(text: str) -> list[str]:
    return [letter for letter in characters(modern(text)) if letter.strip()]
