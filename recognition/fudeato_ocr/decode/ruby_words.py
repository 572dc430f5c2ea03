"""Ties ruby to the kanji that were read beside it, and reads it as those kanji may be read."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from fudeato_ocr import kana
from fudeato_ocr.decode.scored_cuts import ScoredCut, ScoredLine
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.lexicon.readings import Readings
from fudeato_ocr.page import Box, Candidate, Glyph, Line, Page, Role, RubyBase

_OVERHANG = 0.55
"""Of a kanji's width: how far above or below it its ruby may stand."""
_BEAM, _TRIED, _MARGIN = 6, 5, 7.0
_UNLISTED, _ANY_SOUND = 0.08, 0.7 / len(kana.HIRAGANA)
"""The chance of a reading that the table lacks, and of each of its sounds."""
_UNREAD_KANJI, _OTHER_SYLLABARY = -4.0, -4.0
_VOICED = -0.5
_REPEATS = "ゝゞヽヾ〱〲"
_KEEP_BIAS, _SUREST_BOX = 0.5, 5.0
_LEAST_ALONE = 1.0
"""The log-odds that small writing beside no kanji needs. Most of it is full stops and voicing marks."""


def with_ruby_words(page: Page, lines_of_cuts: Sequence[ScoredLine], scorer: Scorer) -> Page:
    """Kanji that follow each other, each with ruby on its right, become one base. Other ruby stays if it is clear."""
    scored = {each.cut.box: each for role, cuts in lines_of_cuts if role == Role.RUBY for each in cuts}
    beside = defaultdict(list)
    for line in page.lines:
        if line.base:
            beside[line.base.line].append(line)
    lines: list[Line] = []
    for number, line in enumerate(page.lines):
        if not line.base:
            in_rows = page.regions[line.region].horizontal
            ruby = sorted(_regrouped(line, beside[number], in_rows, scored, scorer), key=lambda each: each[0][1:])
            place = len(lines)
            lines.append(line)
            lines += [replace(line, glyphs=run, role=Role.RUBY, base=base._replace(line=place)) for base, run in ruby]
    return replace(page, lines=tuple(lines))


def _regrouped(
    line: Line, ruby: Sequence[Line], in_rows: bool, scored: Mapping[Box, ScoredCut], scorer: Scorer
) -> Iterator[tuple[RubyBase, tuple[Glyph, ...]]]:
    kanji = [place for place, glyph in enumerate(line.glyphs if ruby else ()) if _bears_ruby(glyph.text)]
    owned = defaultdict(list)
    for run in ruby:
        assert run.base
        owners = [None if run.base.left or in_rows else _owner(glyph.box, line, kanji) for glyph in run.glyphs]
        for owner, glyph in zip(owners, run.glyphs, strict=True):
            owned[owner].append(scored[glyph.box])
        rest = (glyph for owner, glyph in zip(owners, run.glyphs, strict=True) if owner is None)
        if kept := tuple(glyph for glyph in rest if stands_alone(scored[glyph.box])):
            yield run.base, kept
    owned.pop(None, None)
    for _, word in groupby(enumerate(place for place in kanji if place in owned), lambda pair: pair[1] - pair[0]):
        places = [place for _, place in word]
        cuts = sorted((each for place in places for each in owned[place]), key=lambda each: each.cut.box.centre[1])
        if glyphs := _read(cuts, [line.glyphs[place].text for place in places], scorer):
            yield RubyBase(0, places[0], places[-1] + 1), glyphs


def stands_alone(ruby: ScoredCut) -> bool:
    return ruby.keep_odds > _LEAST_ALONE


def _bears_ruby(text: str) -> bool:
    return kana.is_kanji(text) or text in "々〻"


def _owner(box: Box, line: Line, kanji: Sequence[int]) -> int | None:
    def distance(place: int) -> float:
        base = line.glyphs[place].box
        return max(base.y - box.centre[1], box.centre[1] - base.bottom) / base.width

    nearest = min(kanji, key=distance, default=None)
    return nearest if nearest is not None and distance(nearest) < _OVERHANG else None


class _Path(NamedTuple):
    settled: float
    """The score of the images, and of the readings of the kanji before the present one."""
    kanji: int
    sounds: str
    """Of the present kanji, so far."""
    texts: tuple[str, ...]
    """One for each box; empty for one that is dropped."""


def _read(cuts: Sequence[ScoredCut], base: Sequence[str], scorer: Scorer) -> tuple[Glyph, ...]:
    base = [base[place - 1] if text in "々〻" and place else text for place, text in enumerate(base)]
    tables = [_Spellings(scorer.hints.readings, text) for text in base]
    offered = scorer.candidates_of_each(cuts)
    paths = [_Path(0.0, 0, "", ())]
    for each, candidates in zip(cuts, offered, strict=True):
        keep = min(each.keep_odds, _SUREST_BOX) + _KEEP_BIAS
        # The table says how likely each sound is here, so the share that it has in all text comes out again.
        gains = {
            c.text: keep
            + math.log((c.confidence + 1e-12) / scorer.language.frequency(c.text))
            + _VOICED * (c.text in kana.VOICED)
            for c in [c for c in candidates if kana.sounds(c.text) or c.text in _REPEATS][:_TRIED]
        }
        least = max(gains.values(), default=0) - _MARGIN
        gains = {text: gain for text, gain in gains.items() if gain > least}
        longer = (new for path in paths for new in _extended(path, gains, tables))
        ranked = sorted(((path.settled + tables[path.kanji].begun(path.sounds), path) for path in longer), reverse=True)
        paths = [path for score, path in ranked[:_BEAM] if score > ranked[0][0] - _MARGIN]
    ends = {
        path.texts: path.settled + tables[path.kanji].ended(path.sounds) + _UNREAD_KANJI * (len(base) - 1 - path.kanji)
        for path in reversed(paths)
    }
    best = max(ends, key=ends.__getitem__)
    chances = {texts: math.exp(score - ends[best]) for texts, score in ends.items()}
    glyphs = []
    for place, text in ((place, text) for place, text in enumerate(best) if text):
        share = sum(chance for texts, chance in chances.items() if texts[place] == text) / sum(chances.values())
        others = [Candidate(c.text, c.confidence * (1 - share)) for c in offered[place] if c.text != text]
        glyphs.append(scorer.glyph(cuts[place], [Candidate(text, share), *others]))
    return tuple(glyphs)


def _extended(path: _Path, gains: Mapping[str, float], tables: Sequence["_Spellings"]) -> Iterator[_Path]:
    yield _Path(path.settled, path.kanji, path.sounds, (*path.texts, ""))
    may_end = path.sounds and path.kanji + 1 < len(tables)
    ended = tables[path.kanji].ended(path.sounds) if may_end else 0.0
    in_katakana = _is_katakana("".join(path.texts)[-1:])
    for text, gain in gains.items():
        gain += _OTHER_SYLLABARY * (_is_katakana(text) != in_katakana)
        sound, texts = kana.sounds(path.sounds[-1:] + text)[-1:] or text, (*path.texts, text)
        yield _Path(path.settled + gain, path.kanji, path.sounds + sound, texts)
        if may_end:
            yield _Path(path.settled + gain + ended, path.kanji + 1, sound, texts)


def _is_katakana(text: str) -> bool:
    return "ァ" <= text <= "ヾ"


class _Spellings:
    """The logarithms of the chances that a kanji's reading begins with some sounds, and that it is those sounds."""

    def __init__(self, readings: Readings | None, kanji: str) -> None:
        self._whole = readings.of_kanji(kanji) if readings else {}
        self._begun: dict[str, float] = defaultdict(float)
        for sounds, share in self._whole.items():
            for length in range(len(sounds) + 1):
                self._begun[sounds[:length]] += share
        self._unlisted = _UNLISTED if self._whole else 1.0

    def begun(self, sounds: str) -> float:
        return math.log(self._begun.get(sounds, 0) + self._unlisted * _ANY_SOUND ** len(sounds))

    def ended(self, sounds: str) -> float:
        return math.log(self._whole.get(sounds, 0) + 0.4 * self._unlisted * _ANY_SOUND ** len(sounds))
