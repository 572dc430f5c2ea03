"""Chooses among several transcriptions of one page, and says so."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from fudeato.intake.label_files import TranscriptionFile
from fudeato.intake.tally import Tally
from fudeato_ocr.transcription import Transcription


def choose(files: Sequence[TranscriptionFile], tally: Tally) -> tuple[TranscriptionFile, Transcription] | None:
    """None if all are empty."""
    loaded = {file: file.load() for file in files}
    # NDL's OCR writes its reading as plain text too, which must not pass for a person's.
    by_machine = {_letters(text) for text in loaded.values() if text.by_machine}
    filled = [file for file, text in loaded.items() if text.characters or text.layers]
    best = max(filled, key=lambda file: _rank(file, loaded[file], by_machine), default=None)
    others = [file for file in files if file is not best]
    for file in others:
        if not file.is_table:
            tally.pass_over(str(file.path))
    if best is None:
        return None
    if differing := [file for file in others if file in filled and _letters(loaded[file]) != _letters(loaded[best])]:
        message = _(
            "%(taken)s was taken, and not %(others)s, whose text differs. Boxes for each character come first, then "
            "PAGE or ALTO, then text, then machine output. To use another file, import it by itself."
        )
        remark = message % {"taken": best.path.name, "others": ", ".join(file.path.name for file in differing)}
        return best, replace(loaded[best], remarks=(*loaded[best].remarks, remark))
    return best, loaded[best]


def _rank(file: TranscriptionFile, text: Transcription, by_machine: set[str]) -> tuple[bool, ...]:
    is_peoples = not text.by_machine and not (file.is_text and _letters(text) in by_machine)
    is_boxed = 2 * sum(bool(each.box) for each in text.characters) > len(text.characters)
    has_marks = any(each.spans for each in text.characters)
    return bool(text.characters), is_peoples, text.complete, is_boxed, not file.is_text, has_marks


def _letters(text: Transcription) -> str:
    return "".join(text.text.split())
