"""What another reader made of a page, and how far it has earned trust."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from fudeato_ocr.errors import InputError

OWN_ENGINE = "fudeato"
SUFFIXES = (".xml", ".txt", ".json")
"""Where a reader wrote several files for a page, the first of these is taken. Only NDL's JSON is known."""
MOST_CHARACTERS = 20_000
_JAPANESE = re.compile("[^\x00-\u2e7f\ue000-\uf8ff\uff00-\uffff]")
_LEAST_JAPANESE = 0.2
_DOUBT = 10
"""Disagreements that each side is taken to have won beforehand, so that the first few count for little."""


@dataclass(frozen=True)
class Record:
    """How often each reader turned out right, where the two had read a glyph differently."""

    theirs: int = 0
    ours: int = 0

    @property
    def log_odds(self) -> float:
        return math.log((self.theirs + _DOUBT) / (self.ours + _DOUBT))


@dataclass(frozen=True)
class Opinion:
    engine: str
    lines: Sequence[str]
    """In any order."""
    record: Record = field(default_factory=Record)


def lines_in(data: bytes, name: str) -> list[str]:
    """Of plain text, PAGE, ALTO, or NDL's XML or JSON. `name` is the file's."""
    # Loading the formats would add a twentieth to every start of `fudeato read`.
    from fudeato_ocr.formats.files import read_transcription

    lines = ["".join(filter(str.isprintable, line.text)) for line in read_transcription(data, name).lines]
    text = "".join("".join(lines).split())
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"It has more than {MOST_CHARACTERS:,} characters, which is too many for one page.")
    if len(_JAPANESE.findall(text)) < _LEAST_JAPANESE * len(text):
        raise InputError(f"It is no Japanese text: {text[:40]!r}")
    return lines
