"""Puts the detector's boxes into lines, and the lines into reading order."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from fudeato_ocr.ink import Floats, typical_size
from fudeato_ocr.layout.blocks import sides, straightened, tiers
from fudeato_ocr.layout.columns import columns, half_lines, runs
from fudeato_ocr.layout.rules import Rule, cells
from fudeato_ocr.page import Role
from fudeato_ocr.segment.detector import DetectedBox

_WEAK = 0.33


class DetectedLine(NamedTuple):
    found: tuple[DetectedBox, ...]
    role: Role = Role.MAIN


def order(
    found: Sequence[DetectedBox], horizontal: bool = False, with_tiers: bool = True, rules: Sequence[Rule] = ()
) -> list[DetectedLine]:
    """Each run of ruby follows the line that it stands beside. Ruby beside no line is dropped."""
    main, ruby = ([each for each in found if each.ruby == wanted] for wanted in (False, True))
    if not main:
        return []
    lines = list(_main_lines(main, horizontal, with_tiers, rules))
    beside = _ruby_lines(ruby, lines, horizontal) if ruby else {}
    return [each for index, line in enumerate(lines) for each in (line, *beside.get(index, ()))]


def upright(found: Sequence[DetectedBox], horizontal: bool) -> Floats:
    """Rows read from the top are columns read from the right, turned a quarter."""
    boxes = np.array([(*each.box.centre, each.box.width, each.box.height) for each in found], float)
    return boxes[:, [1, 0, 3, 2]] * (-1, 1, 1, 1) if horizontal else boxes


def _main_lines(
    found: Sequence[DetectedBox], horizontal: bool, with_tiers: bool, rules: Sequence[Rule]
) -> Iterator[DetectedLine]:
    boxes = upright(found, horizontal)
    firm = np.array([each.score >= _WEAK for each in found])
    firm |= not firm.any()
    size = max(typical_size(boxes[firm]), 1.0)
    for block in _blocks(boxes, firm, size, with_tiers, rules):
        level = straightened(boxes[block], size)
        for column in columns(level, size):
            for part, is_half in half_lines(column, level, size):
                yield DetectedLine(
                    tuple(found[block[index]] for index in part), Role.HALF_LINE if is_half else Role.MAIN
                )


def _blocks(boxes: Floats, firm: Floats, size: float, with_tiers: bool, rules: Sequence[Rule]) -> list[Floats]:
    """A speck must not close the gap between two blocks, so weak boxes only follow their nearest firm one."""
    level = straightened(boxes, size)
    anchors = level[firm]
    blocks = [np.array(side) for side in sides(anchors, size)]
    if with_tiers:
        blocks = [side[cell] for side in blocks for cell in cells(boxes[firm][side], rules)]
        blocks = [cell[tier] for cell in blocks for tier in tiers(anchors[cell], size)]
    _, nearest = KDTree(anchors[:, :2]).query(level[:, :2])
    return [members for block in blocks if len(members := np.flatnonzero(np.isin(nearest, block)))]


def _ruby_lines(
    ruby: Sequence[DetectedBox], lines: Sequence[DetectedLine], horizontal: bool
) -> dict[int, list[DetectedLine]]:
    main = upright([each for line in lines for each in line.found], horizontal)
    line_of = [index for index, line in enumerate(lines) for _ in line.found]
    boxes, size, tree = upright(ruby, horizontal), typical_size(main), KDTree(main[:, :2])
    beside = defaultdict(list)
    for run in sorted(runs(boxes, typical_size(boxes)), key=lambda run: boxes[run[0], 1]):
        distance, nearest = tree.query(boxes[run[0], :2] - (0.5 * size, 0))
        if distance < 1.2 * size:
            beside[line_of[int(nearest)]].append(DetectedLine(tuple(ruby[index] for index in run), Role.RUBY))
    return beside
