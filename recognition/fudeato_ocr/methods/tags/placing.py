"""Gives each character of an answer a box and a cost: those that were seen, and those that the lexicon supplied."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import groupby
from typing import NamedTuple

from fudeato_ocr.lattice import Segment
from fudeato_ocr.methods.tags.line_lattice import NEW_CUT, WORST_READING, LineLattice, Option, cost_of_losing, reread
from fudeato_ocr.methods.tags.search import Answer
from fudeato_ocr.page import Box, Candidate, Glyph, transposed

Check = Callable[[Box, str], float]
"""How much less likely the image makes a character in a box than its best reading."""


class Placed(NamedTuple):
    glyph: Glyph
    start: int
    end: int
    """Positions in the lattice. Characters that are cut anew from the same glyphs share theirs."""
    cost: float


@dataclass(frozen=True)
class Placer:
    lattice: LineLattice
    check: Check | None
    """Without it, no character is supplied."""
    horizontal: bool

    def place(self, answer: Answer, options: Mapping[Segment, Option]) -> Iterator[Placed]:
        runs = [list(steps) for _, steps in groupby(answer.steps, key=lambda step: step.segment is None)]
        position = None
        for steps, after in zip(runs, [*runs[1:], None], strict=True):
            if not steps[0].segment:
                end = after[0].segment.start if after and after[0].segment else None
                yield from self._supply([step.text for step in steps], position, end)
                position = end
            for text, segment, cost in ((s.text, s.segment, s.cost) for s in steps if s.segment):
                # A glyph that the words pass over would be deleted, which is for a person to do.
                passed_over = math.inf if position not in (None, segment.start) else 0.0
                yield Placed(reread(options[segment].glyph, text), segment.start, segment.end, cost + passed_over)
                position = segment.end

    def _supply(self, texts: Sequence[str], start: int | None, end: int | None) -> Iterator[Placed]:
        plain, room = self.lattice.plain, self._room(len(texts), start, end)
        if not self.check or room is None or room.start < 0 or room.stop > len(plain):
            yield from (Placed(Glyph(Box(0, 0, 0, 0), text), -1, -1, math.inf) for text in texts)
        elif len(room) == len(texts):
            for option, text in zip(plain[room.start : room.stop], texts, strict=True):
                glyph = replace(reread(option.glyph, text), inferred=True)
                yield Placed(glyph, option.start, option.end, option.cost + self._checked(glyph))
        else:
            glyphs = [option.glyph for option in plain]
            lost = cost_of_losing(glyphs[room.start : room.stop]) / len(texts)
            for box, text in zip(_divided(glyphs, room, len(texts), self.horizontal), texts, strict=True):
                glyph = Glyph(box, text, candidates=(Candidate(text, 1.0),), inferred=True, doubtful_cut=True)
                yield Placed(glyph, start or 0, end or 0, NEW_CUT + lost + self._checked(glyph))

    def _room(self, count: int, start: int | None, end: int | None) -> range | None:
        """The plain glyphs that stand where the characters would. At a word's end, one is taken for each."""
        room = self.lattice.covered((end or 0) if start is None else start, (start or 0) if end is None else end)
        if room is None or (
            not room and start is not None and end is not None and not 0 < room.start < len(self.lattice.plain)
        ):
            return None
        return range(room.start - count * (start is None), room.stop + count * (end is None))

    def _checked(self, glyph: Glyph) -> float:
        fits = min(glyph.box[2:]) > 0.2 * max(glyph.box[2:]) or glyph.text == "一"
        cost = self.check(glyph.box, glyph.text) if self.check and glyph.box.area and fits else math.inf
        return cost if cost <= WORST_READING else math.inf


def _divided(glyphs: Sequence[Glyph], room: range, count: int, horizontal: bool) -> list[Box]:
    """Equal parts of the room's glyphs, or of the gap between its neighbours when it has none."""
    turn: Callable[[Box], Box] = transposed if horizontal else lambda box: box
    around = [turn(glyph.box) for glyph in (glyphs[room.start : room.stop] or glyphs[room.start - 1 : room.stop + 1])]
    whole = reduce(Box.union, around)
    top, bottom = (whole.y, whole.bottom) if room else (around[0].bottom, around[-1].y)
    height = max(bottom - top, 0) // count
    return [turn(Box(whole.x, top + height * n, whole.width, height)) for n in range(count)]
