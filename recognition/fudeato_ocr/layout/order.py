"""Puts the detector's boxes into regions and lines, and those into reading order."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fudeato_ocr.ink import Floats, typical_size
from fudeato_ocr.layout.blocks import sides, stacks, straightened, tiers
from fudeato_ocr.layout.columns import columns, half_lines, upright
from fudeato_ocr.layout.ruby import particles_in_line, ruby_runs
from fudeato_ocr.layout.rules import Rule, cells
from fudeato_ocr.neighbours import nearest
from fudeato_ocr.page import Cell, Role, RubyBase
from fudeato_ocr.segment.detector import DetectedBox

_WEAK = 0.33
_FEWEST_ROWS = 3
"""One rule parts a page's notes from its text. It takes two to make a table."""


class DetectedLine(NamedTuple):
    found: tuple[DetectedBox, ...]
    role: Role = Role.MAIN
    region: int = 0
    cell: Cell | None = None
    base: RubyBase | None = None
    """It counts the detected lines and their boxes."""


class _Block(NamedTuple):
    members: Floats
    region: int
    cell: Cell | None = None


def order(
    found: Sequence[DetectedBox],
    horizontal: bool = False,
    with_tiers: bool = True,
    rules: Sequence[Rule] = (),
    with_particles: bool = False,
) -> list[DetectedLine]:
    """Each run of ruby follows the line that it stands beside. Ruby beside no line is dropped."""
    main, ruby = ([each for each in found if each.ruby == wanted] for wanted in (False, True))
    if not main:
        return []
    text = list(_main_lines(main, horizontal, with_tiers, rules))
    if with_particles:
        columns_of_text, ruby = particles_in_line(ruby, [line.found for line in text])
        text = [line._replace(found=column) for line, column in zip(text, columns_of_text, strict=True)]
    lines: list[DetectedLine] = []
    for line, beside in zip(text, ruby_runs(ruby, [line.found for line in text], horizontal), strict=True):
        runs = [line._replace(found=run, role=Role.RUBY, base=base._replace(line=len(lines))) for run, base in beside]
        lines += [line, *runs]
    return lines


def _main_lines(
    found: Sequence[DetectedBox], horizontal: bool, with_tiers: bool, rules: Sequence[Rule]
) -> Iterator[DetectedLine]:
    boxes = upright([each.box for each in found], horizontal)
    firm = np.array([each.score >= _WEAK for each in found])
    firm |= not firm.any()
    size = max(typical_size(boxes[firm]), 1.0)
    straight = straightened(boxes, size)
    # A speck must not close the gap between two blocks, so weak boxes only follow their nearest firm one.
    anchor = nearest(straight[:, :2], straight[firm, :2])[1][:, 0]
    for firm_members, region, cell in _blocks(boxes[firm], straight[firm], size, with_tiers, rules):
        members = np.flatnonzero(np.isin(anchor, firm_members))
        if not len(members):
            continue
        level = straightened(boxes[members], size)
        for column in columns(level, size):
            for part, is_half in half_lines(column, level, size):
                role = Role.HALF_LINE if is_half else Role.MAIN
                yield DetectedLine(tuple(found[members[index]] for index in part), role, region, cell)


def _blocks(boxes: Floats, level: Floats, size: float, with_tiers: bool, rules: Sequence[Rule]) -> list[_Block]:
    blocks: list[_Block] = []
    for side in map(np.array, sides(level, size)):
        for stack in stacks([side[cell] for cell in cells(boxes[side], rules)], level):
            region = blocks[-1].region + 1 if blocks else 0
            if len(stack) >= _FEWEST_ROWS:
                blocks += [_Block(row, region, Cell(number, 0)) for number, row in enumerate(stack)]
            else:
                parts = [cell[tier] for cell in stack for tier in tiers(level[cell], size)] if with_tiers else stack
                blocks += [_Block(part, number) for number, part in enumerate(parts, region)]
    return blocks
