"""Reads a verified page in two ways, and compares each with what people made of it."""

import time
import unicodedata
from collections.abc import Iterator
from typing import TypedDict

from rapidfuzz.distance import Levenshtein

from fudeato.jobs.running import Result
from fudeato.learning.versions import version_for
from fudeato.learning.workers.readers import options_for, plain_reader
from fudeato.library.models import Collection, Page
from fudeato.library.pictures import scan_of
from fudeato.transcription.from_rows import transcriptions_of
from fudeato_ocr.spans import IN_THE_COLUMN


class Stretch(TypedDict):
    verified: str
    read: str


class Outcome(TypedDict):
    errors: int
    characters: int
    seconds: float
    stretches: list[Stretch]


def try_methods(page: Page, profile: str, segmenter: str, classifier: str) -> Result:
    """Neither way has the collection's verified glyphs or names to vote: this page's own would give it away."""
    collection = page.document.collection
    verified = _letters(transcriptions_of([page.pk])[page.pk].text)
    tried = Collection(profile=profile, segmenter=segmenter, classifier=classifier)
    return {"present": _outcome(page, collection, verified), "tried": _outcome(page, tried, verified)}


def _outcome(page: Page, settings: Collection, verified: str) -> Outcome:
    reader, start = plain_reader(version_for(page.document.collection_id)), time.monotonic()
    reading = reader.read(scan_of(page), options_for(settings, with_lexicons=False))
    read = _letters("".join(line.text for line in reading.lines if line.role in IN_THE_COLUMN))
    return {
        "errors": Levenshtein.distance(verified, read),
        "characters": len(verified),
        "seconds": round(time.monotonic() - start, 1),
        "stretches": list(_stretches(verified, read)),
    }


def _letters(text: str) -> str:
    """Punctuation is mostly the transcriber's."""
    return "".join(each for each in text if not each.isspace() and not unicodedata.category(each).startswith("P"))


def _stretches(verified: str, read: str) -> Iterator[Stretch]:
    for edit in Levenshtein.opcodes(verified, read):
        yield {"verified": verified[edit.src_start : edit.src_end], "read": read[edit.dest_start : edit.dest_end]}
