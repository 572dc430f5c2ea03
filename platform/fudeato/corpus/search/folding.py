"""Turns a query into regular expressions that mean the same to Python and to PostgreSQL."""

import re
from typing import NamedTuple

from fudeato.corpus import spelling
from fudeato.corpus.spelling import LIGATURES, REPEAT_MARKS, SELECTORS
from fudeato_ocr.kana import DAKUTEN, HANDAKUTEN, VOICED

VOICING = DAKUTEN + HANDAKUTEN
ANY_ONE, ANY_FEW = "?？", "*＊"
LONGEST_STRETCH = 10
_CHARACTER = re.compile(f"([^\\s{SELECTORS}{VOICING}])([{SELECTORS}{VOICING}]*)")
_ANY = f"(?:[^\\n{SELECTORS}{VOICING}][{SELECTORS}{VOICING}]*)"
_WILDCARD = re.compile(f"([{ANY_ONE}]|[{ANY_FEW}]+)")
_COMPOSED = {plain + mark: voiced for voiced, (plain, mark) in VOICED.items()}
_SPELLED_OUT = str.maketrans(LIGATURES)


class Folding(NamedTuple):
    kanji: bool = False
    kana: bool = False
    variants: bool = False


class Word(NamedTuple):
    pattern: str
    stretches: list[str]
    """Its parts between wildcards, as the index knows them."""


def forms_of(character: str, folding: Folding) -> str:
    if folding.variants:
        return (spelling.widest_forms() if folding.kana else spelling.variant_forms()).get(character, character)
    as_kanji = folding.kanji and spelling.kanji_forms().get(character)
    return as_kanji or (folding.kana and spelling.voicing_forms().get(character)) or character


def folded(text: str) -> str:
    """The widest folding, without white space, variation selectors and voicing marks."""
    forms = spelling.widest_forms()
    return "".join(forms.get(base, base)[0] for base, _ in _CHARACTER.findall(text.translate(_SPELLED_OUT)))


def repeated(text: str) -> str:
    """A folded text with its repeat marks written out."""
    mark, written = folded(REPEAT_MARKS[0]), list(text)
    for place in range(1, len(written)):
        if written[place] == mark:
            written[place] = written[place - 1]
    return "".join(written)


def words_of(query: str, folding: Folding, has_operators: bool) -> list[Word]:
    """With operators, spaces part words, `?` is any character, and `*` is up to ten."""
    parts = [_WILDCARD.split(word.strip(ANY_FEW)) for word in query.split()] if has_operators else [[query]]
    return [word for pieces in parts if (word := _word(pieces, folding)).stretches]


def _word(pieces: list[str], folding: Folding) -> Word:
    patterns = [_wildcard(piece) if number % 2 else _pattern(piece, folding) for number, piece in enumerate(pieces)]
    stretches = [repeated(text) if folding.variants else text for text in map(folded, pieces[::2]) if text]
    return Word("".join(patterns), stretches)


def _wildcard(sign: str) -> str:
    return _ANY if sign in ANY_ONE else f"{_ANY}{{0,{LONGEST_STRETCH}}}?"


def _pattern(text: str, folding: Folding) -> str:
    if not folding.variants:
        return "".join(_character(base, marks, folding) for base, marks in _CHARACTER.findall(text))
    found = _CHARACTER.findall(text.translate(_SPELLED_OUT))
    patterns, keys = [], repeated("".join(folded(base) for base, _ in found))
    for place, (base, marks) in enumerate(found):
        if place and base in REPEAT_MARKS:
            patterns.append(f"(?:{_character(keys[place], '', folding._replace(kana=True))}|[{REPEAT_MARKS}])")
        else:
            own = _character(base, marks, folding)
            patterns.append(f"(?:{own}|[{REPEAT_MARKS}])" if place and keys[place] == keys[place - 1] else own)
    ligatures = {folded(ligature): ligature for ligature in LIGATURES}
    for place in range(len(keys) - 1):
        if patterns[place] and (ligature := ligatures.get(keys[place : place + 2])):
            patterns[place : place + 2] = f"(?:{patterns[place]}{patterns[place + 1]}|{ligature})", ""
    return "".join(patterns)


def _character(base: str, marks: str, folding: Folding) -> str:
    voicing = "".join(mark for mark in marks if mark in VOICING)
    selector = "".join(mark for mark in marks if mark not in VOICING)
    after = selector if selector and not (folding.kanji or folding.variants) else f"[{SELECTORS}]?"
    if folding.kana:
        return f"{_any_of(base, folding)}{after}[{VOICING}]?"
    base, voicing = VOICED.get(base, (base, voicing))
    if not voicing:
        return f"{_any_of(base, folding)}{after}(?![{VOICING}])"
    # が typed on a Mac, or stored by an import, may be か and a combining mark.
    composed = _COMPOSED.get(base + voicing)
    return f"(?:{_any_of(base, folding)}{voicing}{'|' + _any_of(composed, folding) if composed else ''})"


def _any_of(character: str, folding: Folding) -> str:
    forms = forms_of(character, folding)
    return re.escape(forms) if len(forms) == 1 else f"[{forms}]"
