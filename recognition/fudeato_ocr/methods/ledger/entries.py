"""Reads a ledger's amounts again, in place of what the general models made of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from fudeato_ocr.decode.scoring import OFFERED
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import STROKE_LEVEL, Floats, Pixels
from fudeato_ocr.lattice import Lattice, Reading, Segment
from fudeato_ocr.lexicon.amounts import amount_grammar
from fudeato_ocr.methods.ledger.rows import Span, find_entries, likely_readings
from fudeato_ocr.methods.tags.costs import WholeWordCosts
from fudeato_ocr.methods.tags.search import search
from fudeato_ocr.methods.thinning.regions import cut_near
from fudeato_ocr.networks.column import AMOUNT_CHARACTERS, ColumnNetwork
from fudeato_ocr.page import Box, Candidate, Glyph, Line, Role
from fudeato_ocr.segment.bands import Band, lone_column

SecondOpinion = Callable[[Sequence[Pixels]], Floats]
"""For each crop, the log-likelihood of each of `AMOUNT_CHARACTERS`, to be added to the column network's."""

# A brush writes 勺 like 夕, and registers prefer 壱, 弐 and 拾, which cannot be altered by adding a stroke.
_PRIORS = np.array([{"勺": -2.0, "二": -1.0, "十": -1.0}.get(text, 0.0) for text in AMOUNT_CHARACTERS])
_WORST_CANDIDATE = 8.0
_SLACK, _LEAST_STROKES = 4, 80
"""In pixels of the band."""
_EVERY_CHARACTER = WholeWordCosts(initial=-1000)


def with_amounts(scan: Scan, lines: Sequence[Line], network: ColumnNetwork, opinion: SecondOpinion) -> tuple[Line, ...]:
    def read(glyphs: Sequence[Glyph], boxes: Sequence[Box]) -> tuple[Glyph, ...]:
        return _read(glyphs, Band.around(scan, boxes, overrun=0.8), network, opinion)

    def read_line(line: Line) -> Line:
        stretches = (read(glyphs, [glyph.box for glyph in glyphs]) for glyphs in _stretches(line.glyphs))
        return replace(line, glyphs=tuple(chain.from_iterable(stretches)))

    if strip := lone_column(scan, [glyph.box for line in lines for glyph in line.glyphs]):
        glyphs = sorted((g for line in lines if line.role != Role.RUBY for g in line.glyphs), key=lambda g: g.box.y)
        return (Line(read(glyphs, [strip])),)
    return tuple(read_line(line) if line.role == Role.MAIN and line.glyphs else line for line in lines)


def _stretches(glyphs: Sequence[Glyph]) -> Iterator[Sequence[Glyph]]:
    """A name far below its amount often stands to one side, and would pull the amount's band off its centre."""
    widest = max(glyph.box.width for glyph in glyphs)
    gaps = [n for n, (above, below) in enumerate(pairwise(glyphs), 1) if below.box.y - above.box.bottom > 2 * widest]
    return (glyphs[start:stop] for start, stop in pairwise([0, *gaps, len(glyphs)]))


def _read(glyphs: Sequence[Glyph], band: Band, network: ColumnNetwork, opinion: SecondOpinion) -> tuple[Glyph, ...]:
    for spans in find_entries(network, band.ink):
        outside = [glyph for glyph in glyphs if _has_other_ink(band, glyph.box, spans)]
        place = sum(band.rows_of(glyph.box).start < spans[0].top for glyph in outside)
        glyphs = [*outside[:place], *_glyphs(band, spans, opinion), *outside[place:]]
    return tuple(glyphs)


def _has_other_ink(band: Band, box: Box, spans: Sequence[Span]) -> bool:
    """Whether a box holds a character of its own, rather than a part of the amount or bare paper beside it."""
    rows = np.array(band.rows_of(box), int)
    strokes = (band.ink[rows] > STROKE_LEVEL).sum(axis=1)
    other = strokes[(rows < spans[0].top - _SLACK) | (rows > spans[-1].bottom + _SLACK)].sum()
    return bool(other > max(strokes.sum() / 2, _LEAST_STROKES))


def _glyphs(band: Band, spans: Sequence[Span], opinion: SecondOpinion) -> Iterator[Glyph]:
    cuts = [spans[0].top - _SLACK, *(span.bottom for span in spans[:-1]), spans[-1].bottom + _SLACK]
    regions = cut_near(band.ink, cuts)[1:-1]
    scores = np.array([span.log_probabilities for span in spans]) + _PRIORS
    if inked := [index for index, region in enumerate(regions) if region]:
        scores[inked] += opinion([region.crop(band.ink) for region in regions if region])
    scores -= scores.max(axis=1, keepdims=True)
    for span, region, row, text in zip(spans, regions, scores, _grammatical(scores, spans), strict=True):
        straight = Box(0, round(span.top), band.ink.shape[1], round(span.bottom - span.top))
        box, outline = band.place(region.box, region.outline) if region else (band.box(straight), None)
        candidates = _candidates(row, text)
        yield Glyph(box, text, candidates[0].confidence, candidates, outline, inferred=region is None)


def _grammatical(scores: Floats, spans: Sequence[Span]) -> str:
    """The first reading stays among the candidates, so that there is always a path through every character."""
    readings = (
        (*likely_readings(-row, _WORST_CANDIDATE), Reading(span.text, -row[AMOUNT_CHARACTERS.index(span.text)]))
        for row, span in zip(scores, spans, strict=True)
    )
    lattice = Lattice(tuple(Segment(index, 1, candidates) for index, candidates in enumerate(readings)))
    return search(lattice, amount_grammar(), _EVERY_CHARACTER, count=1)[0].text


def _candidates(scores: Floats, text: str) -> tuple[Candidate, ...]:
    chances = np.exp(scores) / np.exp(scores).sum()
    ranked = sorted(map(Candidate, AMOUNT_CHARACTERS, chances.tolist()), key=lambda c: (c.text != text, -c.confidence))
    return tuple(Candidate(c.text, min(c.confidence, ranked[0].confidence)) for c in ranked[:OFFERED])
