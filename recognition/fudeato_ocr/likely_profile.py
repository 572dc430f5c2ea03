"""Guesses a collection's profile from what the general reader made of its first pages."""

from collections.abc import Sequence

from fudeato_ocr import kana
from fudeato_ocr.page import Page, Role
from fudeato_ocr.profiles import Profile

_FEWEST_CHARACTERS = 30
_OF_AMOUNTS, _LEDGER_SHARE = frozenset("一高壱弐二三四五六七八九拾十百千石斗升合夕勺才"), 0.6
_OF_DOCUMENTS, _DOCUMENT_SHARE = frozenset("候被御之仕申而者可儀付相右衛奉"), 0.04
_KANJI_SHARE = 0.45
_HARD_HAND = 0.65
"""Under this mean confidence, the formulas are misread too. It was set with the one real document in view."""


def likely_profile(pages: Sequence[Page]) -> Profile:
    """`pages` were read with the default profile. Type and rows cannot be told from a reading, and are never chosen."""
    glyphs = [glyph for page in pages for line in page.lines if line.role != Role.RUBY for glyph in line.glyphs]
    text = [glyph.text for glyph in glyphs]
    if len(text) < _FEWEST_CHARACTERS:
        return Profile.MANUSCRIPT
    if sum(each in _OF_AMOUNTS for each in text) > _LEDGER_SHARE * len(text):
        return Profile.LEDGER
    has_formulas = sum(each in _OF_DOCUMENTS for each in text) > _DOCUMENT_SHARE * len(text)
    is_mostly_kanji = sum(map(kana.is_kanji, text)) > _KANJI_SHARE * len(text)
    is_hard = sum(glyph.confidence for glyph in glyphs) < _HARD_HAND * len(text)
    return Profile.DOCUMENT if is_mostly_kanji and (has_formulas or is_hard) else Profile.MANUSCRIPT
