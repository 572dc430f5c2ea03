"""Model-made labels: a page's text is aligned to its glyphs, and only what image and text agree on is kept."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from fudeato_ocr import kana
from fudeato_ocr.decode.align import Match, place
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box, Glyph, Role
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.segment.cuts import Cut
from fudeato_ocr.text import characters
from fudeato_ocr.training.data.forced_cuts import ForcedCuts
from fudeato_ocr.training.data.reference_text import ReferenceText
from fudeato_ocr.training.data.ruby_labels import label_ruby
from fudeato_ocr.training.labelled_pages import LabelledPage
from fudeato_ocr.transcription import LEFT_OUT

_SPELLINGS = ("おをほ", "いひゐ", "えへゑ", "うふむん", "はわ")
"""Kana that copyists exchange, so another copy's text cannot settle which one this page has."""
_SURE_READING = 0.8
_ANCHOR, _LONGEST_STRETCH = 1.5, 4
_LEAST_FOR_OWN_TEXT, _LEAST_FOR_A_COPY = -4.5, -1.0
"""The worst match that a new cut may have. Another copy's text may really differ there."""


def label_page(reader: Reader, page: LabelledPage, work: ReferenceText | None = None) -> LabelledPage:
    """`work` is another copy's text, for a page that has none of its own. With neither, the sure readings count."""
    cuts = reader.cut(Scan.open(page.image))
    lines = [line for line in reader.scored(cuts) if line.role != Role.RUBY and line.scored_cuts]
    if not page.text and not work:
        return _as_read(page, [glyph for line in reader.decode(lines) for glyph in line.glyphs])
    letters = characters(work.passage("".join(line.text for line in reader.decode(lines))) if work else page.text)
    matches = place(lines, letters, reader.scorer)
    placed = [matched for matched in matches if matched.character is not None and matched.match > 0]
    # Where a page's own text has been found, lines that hold none of it are pictures, stains or the facing page.
    text_lines = {matched.line for matched in placed}
    if not work and page.text_is_whole and len(placed) > 0.75 * len(letters):
        matches = [matched for matched in matches if matched.line in text_lines]
    forced = ForcedCuts(cuts.detection, reader.neural, reader.model.classes)
    matches = _cut_anew(matches, letters, forced, _LEAST_FOR_A_COPY if work else _LEAST_FOR_OWN_TEXT)
    glyphs, unsure = list(page.glyphs), []
    for index, matched in enumerate(matches):
        box = matched.scored.cut.box
        if any(mostly_shared(box, known.box) for known in page.glyphs):
            continue
        letter = "" if matched.character is None else letters[matched.character]
        rival = reader.scorer.candidates(matched.scored)[0].text
        is_vouched_for = letter and (_agrees(matches, index, letter, rival) if work else _anchored(matches, index))
        if is_vouched_for and letter != LEFT_OUT:
            glyphs.append(Glyph(box, letter))
        else:
            unsure.append(box)
    unsure += _gaps(matches)
    complete = len(glyphs) >= max(1.5 * len(unsure), 20 if work else 0.7 * len(letters), 1)
    page = replace(page, glyphs=tuple(glyphs), unsure=tuple(unsure), complete=complete)
    if not page.ruby_pairs:
        return page
    boxes = {each.character: each.scored.cut.box for each in matches if each.character is not None}
    ruby, other_ruby = label_ruby(page.ruby_pairs, boxes, cuts.detection, forced)
    return replace(page, ruby=tuple(ruby), unsure=(*page.unsure, *other_ruby))


def _as_read(page: LabelledPage, read: Sequence[Glyph]) -> LabelledPage:
    """Never complete: with no text, nothing tells where the detector missed a character."""
    sure = tuple(Glyph(glyph.box, glyph.text) for glyph in read if glyph.confidence >= _SURE_READING)
    return replace(page, glyphs=sure)


def _cut_anew(matches: Sequence[Match], letters: Sequence[str], forced: ForcedCuts, least: float) -> list[Match]:
    """Between two well-matched glyphs, the text says how many characters there are, also where the detector differs."""
    anchors = [index for index, each in enumerate(matches) if each.character is not None and each.match > _ANCHOR]
    result, done = list[Match](), 0
    for start, stop in pairwise(anchors):
        upper, lower = matches[start], matches[stop]
        first, last = upper.character or 0, lower.character or 0
        in_step = all(_in_step(matches, index, 1) for index in range(start, stop))
        if in_step or start < done or upper.line != lower.line or not 0 < last - first <= _LONGEST_STRETCH:
            continue
        stretch = Box.enclosing([each.scored.cut.box for each in matches[start : stop + 1]])
        pieces = forced.cut(stretch, letters[first : last + 1])
        if pieces and min(piece.match for piece in pieces) > least and min(pieces[0].match, pieces[-1].match) > 0:
            result += matches[done:start]
            for character, (box, match) in enumerate(pieces, first):
                result.append(Match(upper.line, replace(upper.scored, cut=Cut(0, 1, box)), character, match))
            done = stop + 1
    return [*result, *matches[done:]]


def _in_step(matches: Sequence[Match], index: int, offset: int) -> bool:
    if not 0 <= index + offset < len(matches):
        return False
    return matches[index + offset].character == (matches[index].character or 0) + offset


def _support(matches: Sequence[Match], index: int, offsets: Sequence[int]) -> float:
    return sum(matches[index + offset].match for offset in offsets if _in_step(matches, index, offset))


def _anchored(matches: Sequence[Match], index: int) -> bool:
    """A glyph that the classifier misreads teaches it most, so the neighbours may vouch for one."""
    before, after, own = (
        _support(matches, index, (-3, -2, -1)),
        _support(matches, index, (1, 2, 3)),
        matches[index].match,
    )
    between = _in_step(matches, index, -1) and _in_step(matches, index, 1) and min(before, after) > 2
    return between or (own > 0 and before + after + own > 6)


def _agrees(matches: Sequence[Match], index: int, letter: str, rival: str) -> bool:
    before, after, own = (
        _support(matches, index, (-3, -2, -1)),
        _support(matches, index, (1, 2, 3)),
        matches[index].match,
    )
    if rival == letter:
        return before + after > 5
    if kana.unvoiced(rival) == letter or any(letter in group and rival in group for group in _SPELLINGS):
        return False
    between = _in_step(matches, index, -1) and _in_step(matches, index, 1) and min(before, after) > 4
    return between and own > -3


def _gaps(matches: Sequence[Match]) -> list[Box]:
    """Where the text has characters between two glyphs of a line, the detector may have missed them."""
    gaps = []
    for index, (upper, lower) in enumerate(pairwise(matches)):
        above, below = upper.scored.cut.box, lower.scored.cut.box
        if upper.line == lower.line and not _in_step(matches, index, 1):
            both = above.union(below)
            gaps.append(Box(both.x, above.bottom - 4, both.width, max(0, below.y - above.bottom) + 8))
    return gaps


def mostly_shared(one: Box, other: Box) -> bool:
    return one.intersection(other).area > 0.45 * min(one.area, other.area)
