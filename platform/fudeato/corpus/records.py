"""A corpus as plain values. The export formats, the search and the API read these, never the database's rows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from pathlib import PurePosixPath
from typing import NamedTuple

from fudeato.library.models import Page
from fudeato_ocr.page import Box, Outline, Role

GAP = "〓"
"""Stands for one glyph that was left out. Printers have long set this mark where they lacked the type."""
READING_AIDS = (Role.RUBY, Role.RETURN_MARK)
"""These stand beside the running text."""


class GlyphRecord(NamedTuple):
    id: str
    text: str
    role: str
    state: str
    box: Box
    outline: Outline | None = None
    legibility: str = "readable"
    unsure: bool = False
    is_gap: bool = False
    """The glyph's state was not asked for, and its text is `GAP`."""

    @property
    def polygon(self) -> Outline:
        return self.outline or corners(self.box)


class LineRecord(NamedTuple):
    id: str
    glyphs: list[GlyphRecord]
    """At least one."""

    @property
    def role(self) -> str:
        roles = {glyph.role for glyph in self.glyphs}
        return roles.pop() if len(roles) == 1 else Role.MAIN.value

    @property
    def text(self) -> str:
        return text_of(self.glyphs)

    @property
    def box(self) -> Box:
        return bounds(self.glyphs)


@dataclass(frozen=True)
class PageRecord:
    page: Page
    stem: str
    """The file name without its ending, made safe, and unique in the export."""
    lines: list[LineRecord]
    lacks_glyphs: bool = False
    """An import labelled only part of the page, and the rest has no boxes yet."""

    @property
    def file_name(self) -> str:
        return self.stem + PurePosixPath(self.page.name).suffix

    @property
    def lines_of_one_role(self) -> list[LineRecord]:
        """For formats that give a role to a line and none to a glyph."""
        return [
            LineRecord(f"{line.id}_{index}" if index else line.id, list(glyphs))
            for line in self.lines
            for index, (_, glyphs) in enumerate(groupby(line.glyphs, lambda glyph: glyph.role))
        ]

    @property
    def glyphs(self) -> list[GlyphRecord]:
        return [glyph for line in self.lines for glyph in line.glyphs if not glyph.is_gap]

    @property
    def gaps(self) -> list[GlyphRecord]:
        return [glyph for line in self.lines for glyph in line.glyphs if glyph.is_gap]


class Source(NamedTuple):
    id: int
    title: str
    source: str
    licence: str
    credit: str


@dataclass(frozen=True)
class Provenance:
    collection: str
    address: str
    licence: str
    credit: str
    review_policy: str
    states: list[str]
    pages: int
    verified_pages: int
    volunteers: list[str]
    unnamed_volunteers: int
    documents: list[Source]
    software: str
    models: list[str]
    exported_at: datetime
    release: int | None = None

    @property
    def citation(self) -> str:
        edition = f"Release {self.release}" if self.release else f"As of {self.exported_at:%Y-%m-%d}"
        return f"{self.collection}: transcriptions ({self.exported_at.year}). {edition}. {self.address}"

    def statements(self) -> dict[str, str]:
        """For the header of a file, in words."""
        others = [f"{self.unnamed_volunteers} not named"] if self.unnamed_volunteers else []
        statements = {
            "Cite as": self.citation,
            "Licence of the transcriptions": self.licence or "not stated",
            "Credit": self.credit,
            "Volunteers": ", ".join(self.volunteers + others),
            "Review policy": self.review_policy,
            "Glyph states": f"{', '.join(self.states)}. {GAP} stands for a glyph that was left out.",
            "Pages": f"{self.pages}, of which {self.verified_pages} wholly verified",
            "Software": self.software,
            "Models": ", ".join(self.models),
        }
        return {name: value for name, value in statements.items() if value}


@dataclass(frozen=True)
class Corpus:
    provenance: Provenance
    pages: Callable[[], Iterator[PageRecord]]
    """In reading order, document by document, a few in memory at a time."""
    site: str
    """The site's address, without a closing slash."""
    horizontal: bool = False

    @property
    def shows_states(self) -> bool:
        return len(self.provenance.states) > 1


def text_of(glyphs: list[GlyphRecord]) -> str:
    return "".join(glyph.text for glyph in glyphs)


def bounds(glyphs: list[GlyphRecord]) -> Box:
    boxes = [glyph.box for glyph in glyphs]
    left, top = min(box.x for box in boxes), min(box.y for box in boxes)
    return Box(left, top, max(box.right for box in boxes) - left, max(box.bottom for box in boxes) - top)


def corners(box: Box) -> Outline:
    return (box.x, box.y), (box.right, box.y), (box.right, box.bottom), (box.x, box.bottom)


def stretches(glyphs: list[GlyphRecord]) -> Iterator[tuple[bool, list[GlyphRecord]]]:
    """Runs of gaps and runs of glyphs. The flag says which."""
    return ((is_gap, list(run)) for is_gap, run in groupby(glyphs, lambda glyph: glyph.is_gap))
