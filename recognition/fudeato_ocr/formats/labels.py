"""Existing transcriptions, as the readers of CODH tables, PAGE XML and ALTO give them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from fudeato_ocr.errors import InputError
from fudeato_ocr.image_formats import IMAGE_SUFFIXES
from fudeato_ocr.page import Box, Glyph, Line, Outline, Role
from fudeato_ocr.text import characters

GAP = "〓"
"""Stands for a glyph whose reading was left out."""
SUGGESTED, VERIFIED = "suggested", "verified"
STATES = (SUGGESTED, "confirmed", VERIFIED, "disputed")
MAX_COORDINATE = 10_000_000
SHAPE_TOLERANCE = 0.02


class Label(NamedTuple):
    box: Box
    text: str
    outline: Outline | None = None
    state: str = ""
    """One of `STATES`, where the file says."""


class LabelLine(NamedTuple):
    labels: tuple[Label, ...]
    role: Role = Role.MAIN


@dataclass(frozen=True)
class PageLabels:
    image: str
    """As the file names it: with or without folders and extension, or not at all."""
    lines: tuple[LabelLine, ...] = ()
    size: tuple[int, int] | None = None
    complete: bool = True
    """Every character of the main text is here."""
    ordered: bool = True
    """The file gave the reading order. Otherwise it was guessed from the boxes."""
    text: str = ""
    """In place of `lines`, when the file has no box for each character."""
    gaps: tuple[Box, ...] = ()
    """Glyphs whose reading was left out."""

    @property
    def labels(self) -> tuple[Label, ...]:
        return tuple(label for line in self.lines for label in line.labels)

    @property
    def glyph_lines(self) -> tuple[Line, ...]:
        return tuple(
            Line(tuple(Glyph(box, text, outline=outline) for box, text, outline, _ in labels), role)
            for labels, role in self.lines
        )

    def fitted(self, width: int, height: int) -> PageLabels:
        """For an image of this size, which may be a larger or smaller copy of the one that was labelled."""
        labelled_width, labelled_height = self.size or (width, height)
        across, down = width / labelled_width, height / labelled_height
        if self.lines and abs(across / down - 1) > SHAPE_TOLERANCE:
            sizes = f"{labelled_width} x {labelled_height}, but the image is {width} x {height}"
            raise InputError(f"the boxes were made for a page of {sizes}.")
        page = Box(0, 0, width, height)
        lines = (
            line._replace(labels=tuple(_fit(label, across, down, page) for label in line.labels)) for line in self.lines
        )
        return replace(self, lines=tuple(lines), size=(width, height))


class Stretch(NamedTuple):
    """Text that shares one box: a glyph, a word or a whole line."""

    label: Label
    is_glyph: bool
    role: Role | None = None
    """Where it differs from its line's."""


def page_of_stretches(page: PageLabels, lines: Sequence[tuple[Role, Sequence[Stretch]]]) -> PageLabels:
    """Gives the page boxes where most characters have their own, and otherwise text that is still to be aligned."""
    stretches = [stretch for _, line in lines for stretch in line]
    boxed = sum(len(stretch.label.text) for stretch in stretches if stretch.is_glyph)
    if 2 * boxed < sum(len(stretch.label.text) for stretch in stretches):
        written = (line for role, line in lines if line and role not in (Role.RUBY, Role.RETURN_MARK))
        return replace(page, text="\n".join("".join(stretch.label.text for stretch in line) for line in written))
    labelled = [
        LabelLine(tuple(label for stretch in part for label in _glyphs(stretch)), own_role or role)
        for role, line in lines
        for own_role, part in groupby(line, key=lambda stretch: stretch.role)
    ]
    return replace(page, lines=tuple(labelled))


def stretch_of(label: Label, is_glyph: bool = False, role: Role | None = None) -> list[Stretch]:
    """Nothing for white space and gaps."""
    text = "".join(label.text.replace(GAP, "").split())
    has_own_box = (is_glyph or len(characters(text)) == 1) and label.box.area > 0
    return [Stretch(label._replace(text=text), has_own_box, role)] if text else []


def role_named(names: Iterable[str]) -> Role | None:
    roles = {role.value: role for role in Role}
    return next((roles[name.lower()] for name in names if name.lower() in roles), None)


def state_named(names: Iterable[str]) -> str:
    return next((name.lower() for name in names if name.lower() in STATES), "")


def coordinate(text: str) -> int:
    """Raises `InputError` for anything but a number of a page's magnitude."""
    try:
        number = float(text)
    except ValueError:
        number = float("nan")
    if not abs(number) <= MAX_COORDINATE:
        raise InputError(f'"{text[:40]}" is not a number of pixels.')
    return round(number)


def image_key(name: str) -> str:
    """What an image's file and its mention in a transcription have in common."""
    stem, dot, suffix = re.split(r"[/\\]", name)[-1].rpartition(".")
    kept = stem if f".{suffix.lower()}" in IMAGE_SUFFIXES and dot else stem + dot + suffix
    return unicodedata.normalize("NFC", kept).casefold()


def _glyphs(stretch: Stretch) -> list[Label]:
    """A word among glyphs is cut into equal parts. Those boxes are guesses, so they count as suggested."""
    if stretch.is_glyph:
        return [stretch.label]
    (x, y, width, height), texts = stretch.label.box, characters(stretch.label.text)
    if height >= width:
        step = height / len(texts)
        boxes = [Box(x, y + int(index * step), max(1, width), max(1, int(step))) for index in range(len(texts))]
    else:
        step = width / len(texts)
        boxes = [Box(x + int(index * step), y, max(1, int(step)), max(1, height)) for index in range(len(texts))]
    return [Label(box, text, state=SUGGESTED) for box, text in zip(boxes, texts, strict=True)]


def _fit(label: Label, across: float, down: float, page: Box) -> Label:
    x, y, width, height = label.box
    if label.box.area == 0:
        raise InputError(f"the box of {label.text} at {x}, {y} has no width or no height.")
    scaled = Box(int(x * across), int(y * down), max(1, round(width * across)), max(1, round(height * down)))
    box = page.intersection(scaled)
    if box.area == 0:
        raise InputError(f"the box of {label.text} at {x}, {y} is outside the image of {page.width} x {page.height}.")
    outline = label.outline and tuple(
        (min(max(round(x * across), 0), page.width), min(max(round(y * down), 0), page.height))
        for x, y in label.outline
    )
    return label._replace(box=box, outline=outline)
