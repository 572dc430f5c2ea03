"""A corpus as plain values. The export formats, the search and the API read these, never the database's rows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from pathlib import PurePosixPath
from typing import NamedTuple

from fudeato.corpus.flat_lines import FlatLine, flat_lines, is_glyph
from fudeato.library.models import Page
from fudeato.tags.tagger import Tagger
from fudeato_ocr.page import Box
from fudeato_ocr.transcription import LEFT_OUT, Character, Transcription


@dataclass(frozen=True)
class PageRecord:
    page: Page
    stem: str
    """The file name without its ending, made safe, and unique in the export."""
    text: Transcription
    lacks_glyphs: bool = False
    """An import labelled only part of the page, and the rest has no boxes yet."""

    @property
    def file_name(self) -> str:
        return self.stem + PurePosixPath(self.page.name).suffix

    @cached_property
    def lines(self) -> list[FlatLine]:
        return [line for line in flat_lines(self.text) if line.characters]

    @cached_property
    def glyphs(self) -> list[tuple[Character, Box]]:
        """What a glyph data set holds of the page."""
        return [(each, each.box) for line in self.lines for each in line.glyphs if each.box]

    @property
    def gaps(self) -> list[Character]:
        """The writing that it lacks: characters that were left out, or have no sure box."""
        return [each for line in self.lines for each in line.characters if not is_glyph(each) and each.text.strip()]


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
            "Glyph states": f"{', '.join(self.states)}. {LEFT_OUT} stands for a glyph that was left out.",
            "Pages": f"{self.pages}, of which {self.verified_pages} wholly verified",
            "Software": self.software,
            "Models": ", ".join(self.models),
        }
        return {name: value for name, value in statements.items() if value}


class EditionOptions(NamedTuple):
    run_on: bool = False
    modern_forms: bool = False
    scans: bool = False


@dataclass(frozen=True)
class Corpus:
    provenance: Provenance
    pages: Callable[[], Iterator[PageRecord]]
    """In reading order, document by document, a few in memory at a time."""
    site: str
    """The site's address, without a closing slash."""
    tagger: Tagger
    horizontal: bool = False
    edition: EditionOptions = EditionOptions()  # noqa: RUF009

    @property
    def shows_states(self) -> bool:
        return len(self.provenance.states) > 1
