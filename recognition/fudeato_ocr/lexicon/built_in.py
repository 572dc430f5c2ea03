"""The word tables that every profile knows."""

from collections.abc import Iterator
from functools import cache

from fudeato_ocr.lexicon.amounts import amount_rows
from fudeato_ocr.lexicon.eras import date_rows
from fudeato_ocr.lexicon.words import Lexicon


@cache
def amount_grammar() -> Lexicon:
    return Lexicon.from_rows(amount_rows())


@cache
def date_grammar() -> Lexicon:
    return Lexicon.from_rows(date_rows())


def built_in_lexicons(text: str) -> Iterator[Lexicon]:
    """Those that a line with this text may need. Most lines need none, and are not searched."""
    if "年" in text:
        yield date_grammar()
    if any(unit in text for unit in "石斗升"):
        yield amount_grammar()
