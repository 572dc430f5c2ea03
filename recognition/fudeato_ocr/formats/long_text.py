"""Divides the text of a whole document among its pages: by its page marks, or by what the machine read on each."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import LCSseq

from fudeato_ocr.formats.koji import read_koji, write_koji
from fudeato_ocr.kana import unvoiced
from fudeato_ocr.spans import IN_THE_COLUMN
from fudeato_ocr.text import with_digits
from fudeato_ocr.transcription import Line, Transcription

_MARK = re.compile(r"[（(【［\[〔]\s*第?([\d〇一二三四五六七八九十百廿]{1,6}\s*(?:丁\s*)?[オウ表裏])\s*[）)】］\]〕]")
_SEED = 3
"""So many characters in a row seldom agree by chance, and often survive a poor reading."""
_LEAST_FOUND = 0.03
_LEAST_ON_A_PAGE = 12
"""A line runs on into the next page only if it has so many characters on both."""


class Leaf(NamedTuple):
    label: str
    """Such as 3オ. Empty for text before the first mark, or after the last."""
    koji: str


def leaves_of(koji: str) -> list[Leaf]:
    """Editions put a mark either before its page's text or after it, often behind a 」."""
    parts = _MARK.split(koji)
    texts, labels = parts[::2], [leaf_key(label) for label in parts[1::2]]
    closes = bool(texts[0].strip()) and (
        not texts[-1].strip() or 2 * sum(map(_runs_up_to_a_mark, texts[:-1])) > len(labels)
    )
    leaves = zip([*labels, ""] if closes else ["", *labels], texts, strict=True)
    bare = (Leaf(label, _trimmed(text, closes and bool(label))) for label, text in leaves)
    return [leaf for leaf in bare if leaf.label or leaf.koji]


def leaf_key(name: str) -> str:
    """１丁表, 一オ and 001r all give 1オ. Empty for a name that is no leaf's."""
    found = re.search(r"(\d+)\s*丁?[\s_-]*([オウ表裏rvab])$", with_digits(unicodedata.normalize("NFKC", name)).lower())
    return f"{int(found[1][:9])}{'オ' if found[2] in 'オ表ra' else 'ウ'}" if found else ""


def divide_by_marks(leaves: Sequence[Leaf], names: Sequence[Sequence[str]]) -> list[str] | None:
    """A text for each page, whose names are given. None unless the names, or else the count, settle it."""
    marked = [leaf for leaf in leaves if leaf.label]
    page_of = {leaf_key(name): page for page, its in reversed(list(enumerate(names))) for name in its}
    if len(marked) < 2:
        return None
    if all(leaf.label in page_of for leaf in marked) and len({leaf.label for leaf in marked}) == len(marked):
        places = [page_of[leaf.label] for leaf in marked]
    elif len(marked) == len(names):
        places = list(range(len(names)))
    else:
        return None
    before, after = [max(places[0] - 1, 0)], [min(places[-1] + 1, len(names) - 1)]
    return _gathered(leaves, before * (not leaves[0].label) + places + after * (not leaves[-1].label), len(names))


def divide_by_readings(leaves: Sequence[Leaf], readings: Sequence[str]) -> list[str] | None:
    """A text for each page, whose rough reading is given. None if too little of the text was read on any."""
    texts = [read_koji(leaf.koji) for leaf in leaves]
    columns = [_letters(text.text) for text in texts]
    if (pages := _pages_of_letters("".join(columns), [_letters(each) for each in readings])) is None:
        return None
    if len(leaves) > 1:
        ends = list(accumulate(map(len, columns)))
        middles = [min(end - (len(column) + 1) // 2, len(pages) - 1) for end, column in zip(ends, columns, strict=True)]
        return _gathered(leaves, [pages[middle] for middle in middles], len(readings))
    return _divided(texts[0], pages, len(readings))


def _runs_up_to_a_mark(text: str) -> bool:
    return bool(text.rpartition("\n")[2].strip())


def _trimmed(text: str, is_closed: bool) -> str:
    text = re.sub(r"\A\s*\n", "", text).rstrip()
    return text[:-1].rstrip() if is_closed and text.endswith("」") and text.count("」") > text.count("「") else text


def _gathered(leaves: Sequence[Leaf], places: Sequence[int], count: int) -> list[str]:
    """Each keeps its mark, as the label of the leaf that begins there."""
    pages = [""] * count
    for leaf, place in zip(leaves, places, strict=True):
        if leaf.koji:
            pages[place] += (f"【{leaf.label}】\n" if leaf.label else "") + leaf.koji + "\n"
    return pages


def _letters(text: str) -> str:
    return unvoiced("".join(text.split()))


def _pages_of_letters(text: str, readings: Sequence[str]) -> list[int] | None:
    def seeds(letters: str) -> list[str]:
        return [letters[start : start + _SEED] for start in range(len(letters) - _SEED + 1)]

    blocks = LCSseq.editops(seeds(text), seeds("".join(readings))).as_matching_blocks()
    anchors = [(block.a + step, block.b + step) for block in blocks for step in range(block.size)]
    if not anchors or len(anchors) < _LEAST_FOUND * len(text):
        return None
    places = np.interp(np.arange(len(text)), [a for a, _ in anchors], [b for _, b in anchors])
    return [int(page) for page in np.searchsorted(np.cumsum([len(each) for each in readings]), places, side="right")]


def _divided(text: Transcription, pages: list[int], count: int) -> list[str]:
    regions: list[list[Transcription]] = [[] for _ in range(count)]
    done = 0
    for region in text.regions:
        placed: list[tuple[int, Line]] = []
        for line in region.lines:
            size = len(_letters(line.text))
            placed += _pieces_of(line, pages[done : done + size] or pages[min(done, len(pages) - 1) :][:1])
            done += size
        for page, group in groupby(placed, lambda each: each[0]):
            regions[page].append(Transcription((replace(region, lines=tuple(line for _, line in group)),)))
    return ["\n".join(map(write_koji, page)) for page in regions]


def _pieces_of(line: Line, pages: list[int]) -> Iterator[tuple[int, Line]]:
    """A paragraph that was typed without the original's line breaks may cover several pages."""
    long_runs = [page for page, run in groupby(pages) if len(list(run)) >= _LEAST_ON_A_PAGE]
    page, start, done = long_runs[0] if long_runs else pages[len(pages) // 2], 0, 0
    for index, each in enumerate(line.characters):
        if not each.spans and done < len(pages) and pages[done] > page and pages[done] in long_runs:
            yield page, replace(line, characters=line.characters[start:index])
            line, page, start = Line(line.characters), pages[done], index
        done += len(_letters(each.text)) if each.role in IN_THE_COLUMN else 0
    yield page, replace(line, characters=line.characters[start:])
