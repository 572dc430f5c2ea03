from collections import defaultdict
from collections.abc import Iterator, Sequence

from fudeato.library.models import Page
from fudeato_ocr.page import Box

SAME_GLYPH = 0.5
"""The share of two boxes' union that they must have in common."""


def on_page(box: Box, page: Page) -> Box:
    return Box(0, 0, page.width, page.height).intersection(box)


def twins(firsts: Sequence[Box], seconds: Sequence[Box]) -> dict[int, int]:
    """Pairs boxes of the same glyph, each at most once: an index in `firsts` gives one in `seconds`."""
    pairs = [
        (shared / (firsts[first].area + seconds[second].area - shared), first, second)
        for first, second, shared in _overlaps(firsts, seconds)
    ]
    paired: dict[int, int] = {}
    taken: set[int] = set()
    for share, first, second in sorted(pairs, reverse=True):
        if share >= SAME_GLYPH and first not in paired and second not in taken:
            paired[first] = second
            taken.add(second)
    return paired


def covered(firsts: Sequence[Box], seconds: Sequence[Box]) -> set[int]:
    """The indexes of those in `firsts` that lie mostly in one of `seconds`, or hold most of one."""
    return {
        first
        for first, second, shared in _overlaps(firsts, seconds)
        if shared > min(firsts[first].area, seconds[second].area) / 2
    }


def _overlaps(firsts: Sequence[Box], seconds: Sequence[Box]) -> Iterator[tuple[int, int, int]]:
    """Through a grid, since comparing every pair on a scroll would take minutes."""
    if not seconds:
        return
    side = max(32, 2 * sorted(max(box.width, box.height) for box in seconds)[len(seconds) // 2])
    cells = defaultdict(list)
    for index, box in enumerate(seconds):
        for cell in _cells(box, side):
            cells[cell].append(index)
    for first, box in enumerate(firsts):
        for second in {index for cell in _cells(box, side) for index in cells.get(cell, ())}:
            if shared := box.intersection(seconds[second]).area:
                yield first, second, shared


def _cells(box: Box, side: int) -> Iterator[tuple[int, int]]:
    for across in range(box.x // side, box.right // side + 1):
        for down in range(box.y // side, box.bottom // side + 1):
            yield across, down
