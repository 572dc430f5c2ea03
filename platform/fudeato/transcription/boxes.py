from collections import defaultdict
from collections.abc import Iterator, Sequence

from fudeato.library.models import Page
from fudeato_ocr.page import Box

Boxes = Sequence[Box | None]
"""None stands for a glyph without a box, which overlaps nothing."""
SAME_GLYPH = 0.5
"""The share of two boxes' union that they must have in common."""


def on_page(box: Box, page: Page) -> Box:
    return Box(0, 0, page.width, page.height).intersection(box)


def twins(firsts: Boxes, seconds: Boxes) -> dict[int, int]:
    """Pairs boxes of the same glyph, each at most once: an index in `firsts` gives one in `seconds`."""
    pairs = [
        (shared / (sum(areas) - shared), first, second) for first, second, shared, areas in _overlaps(firsts, seconds)
    ]
    paired: dict[int, int] = {}
    taken: set[int] = set()
    for share, first, second in sorted(pairs, reverse=True):
        if share >= SAME_GLYPH and first not in paired and second not in taken:
            paired[first] = second
            taken.add(second)
    return paired


def covered(firsts: Boxes, seconds: Boxes) -> set[int]:
    """The indexes of those in `firsts` that lie mostly in one of `seconds`, or hold most of one."""
    return {first for first, _, shared, areas in _overlaps(firsts, seconds) if shared > min(areas) / 2}


def box_around(outline: Sequence[Sequence[int]] | None) -> Box | None:
    return Box.around(tuple((x, y) for x, y in outline)) if outline else None


def lies_in(box: Box | None, area: Box | None) -> bool:
    if not box or not area:
        return False
    x, y = box.centre
    return area.x <= x <= area.right and area.y <= y <= area.bottom


def _overlaps(firsts: Boxes, seconds: Boxes) -> Iterator[tuple[int, int, int, tuple[int, int]]]:
    """Through a grid, since comparing every pair on a scroll would take minutes."""
    if not (others := {index: box for index, box in enumerate(seconds) if box}):
        return
    side = max(32, 2 * sorted(max(box.width, box.height) for box in others.values())[len(others) // 2])
    cells = defaultdict(list)
    for index, box in others.items():
        for cell in _cells(box, side):
            cells[cell].append(index)
    for first, box in ((index, box) for index, box in enumerate(firsts) if box):
        for second in {index for cell in _cells(box, side) for index in cells.get(cell, ())}:
            if shared := box.intersection(others[second]).area:
                yield first, second, shared, (box.area, others[second].area)


def _cells(box: Box, side: int) -> Iterator[tuple[int, int]]:
    for across in range(box.x // side, box.right // side + 1):
        for down in range(box.y // side, box.bottom // side + 1):
            yield across, down
