"""Gives an imported page its transcription, or has the machine read it."""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fudeato.intake.label_files import TranscriptionFile
from fudeato.intake.limits import MAX_CHARACTERS_A_PAGE
from fudeato.intake.models import Import
from fudeato.intake.rivals import choose
from fudeato.intake.tally import Tally
from fudeato.jobs.broker import Queue
from fudeato.jobs.models import Job
from fudeato.jobs.queueing import job
from fudeato.jobs.running import Result, Run
from fudeato.learning.suggest import queue_suggestions
from fudeato.library.models import Page
from fudeato.library.storage import local_path
from fudeato.transcription import importing
from fudeato.transcription.models import PageProgress, State
from fudeato.transcription.suggestions import wants_suggestions
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.codh import with_lines_found_again
from fudeato_ocr.formats.fitting import fitted
from fudeato_ocr.formats.orientation import with_upright_boxes
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box, Role
from fudeato_ocr.spans import spans_for
from fudeato_ocr.transcription import Character, Line, Transcription


class QueuedGlyph(TypedDict):
    text: str
    box: Sequence[int] | None
    role: NotRequired[str]
    state: NotRequired[str]
    inferred: NotRequired[bool]
    """Only in jobs that version 1.0 queued, where it stood for the state `suggested`."""


class QueuedLine(TypedDict):
    role: str
    """Of the glyphs that name none, as in version 1.0."""
    glyphs: list[QueuedGlyph]


@transaction.atomic
def finish_page(page: Page, files: Sequence[TranscriptionFile], tally: Tally) -> None:
    """A transcription that cannot be used fails alone, and its page is read like any other."""
    batch = tally.batch
    earlier = batch.pages.filter(page=page).first()
    if earlier and earlier.is_labelled:
        return
    if chosen := choose(files, tally):
        with tally.alone(str(chosen[0].path)):
            store_on_page(page, _fitted(*chosen, page), batch)
            return
    if not earlier:
        _record(page, batch, _suggest(page), None)


@transaction.atomic
def store_on_page(page: Page, given: Transcription, batch: Import) -> None:
    if len(given.characters) > MAX_CHARACTERS_A_PAGE:
        message = _("It has more than %(limit)s characters for one page. Divide it among its pages.")
        raise InputError(message % {"limit": f"{MAX_CHARACTERS_A_PAGE:,}"})
    _record(page, batch, _store(page, given, batch), given)


@job("intake.read_around_labels", Queue.PAGES, gettext_lazy("Reading a partly transcribed page"))
def read_around_labels(run: Run, page_id: int, lines: list[QueuedLine], verified: bool, state: str = "") -> Result:
    """The machine gives the order and the glyphs that the labels lack, so it goes first."""
    from fudeato.learning.workers.pages import read_page  # Loads the networks, which only this queue's workers may.

    page = Page.objects.select_related("document__collection").filter(pk=page_id).first()
    if page is None:
        return {"skipped": "The page was removed."}
    result, given = read_page(page), Transcription.of_lines(map(_line_from, lines))
    importing.import_some_glyphs(
        page, given, run.job.created_by, state or (State.VERIFIED if verified else State.CONFIRMED)
    )
    return result


def _record(page: Page, batch: Import, reading: Job | None, given: Transcription | None) -> None:
    fields = {"is_new": page.created_at >= batch.created_at, "is_labelled": bool(given), "reading": reading}
    remarks = list(filter(None, [page.shortfall, *(given.remarks if given else ())]))
    counted = {"remarks": remarks, "characters": len(given.characters) if given else 0}
    batch.pages.update_or_create(page=page, defaults=fields | counted)


def _fitted(file: TranscriptionFile, given: Transcription, page: Page) -> Transcription:
    if page.removed_at:
        message = _("Its page %(name)s was removed, turned or split. Restore that page, and import the file again.")
        raise InputError(message % {"name": page.name})
    try:
        return fitted(given if file.is_text else _upright(file, given, page), page.width, page.height)
    except InputError as error:
        raise InputError(_("On %(name)s, %(cause)s") % {"name": page.name, "cause": error}) from error


def _upright(file: TranscriptionFile, given: Transcription, page: Page) -> Transcription:
    if page.edits or page.name.lower().endswith(".pdf"):
        return given
    try:
        turned = with_upright_boxes(given, Scan.open(local_path(str(page.original)), page.frame, page.name))
    except FileNotFoundError:
        return given
    return with_lines_found_again(turned) if file.is_table and turned is not given else turned


def _suggest(page: Page) -> Job | None:
    is_read = PageProgress.objects.filter(page=page).exists()
    return None if is_read or page.removed_at else queue_suggestions(page)


def _store(page: Page, given: Transcription, batch: Import) -> Job | None:
    """Returns the job that finishes the work, if there is one. The text waits for none, unless it is only a part."""
    state = (
        State.VERIFIED
        if batch.verified
        else State.SUGGESTED
        if batch.by_machine or given.by_machine
        else State.CONFIRMED
    )
    if given.complete:
        importing.import_transcription(page, given, batch.created_by, state)
        has_work = PageProgress.objects.get(page=page).unaligned or wants_suggestions(page)
        return queue_suggestions(page) if has_work else None
    lines = [QueuedLine(role="main", glyphs=[_as_json(each) for each in line.characters]) for line in given.lines]
    arguments = {"page_id": page.pk, "lines": lines, "verified": batch.verified, "state": state}
    return read_around_labels.enqueue(
        arguments, title=page.name, collection_id=batch.collection_id, user=batch.created_by
    )


def _as_json(character: Character) -> QueuedGlyph:
    return {"text": character.text, "box": character.box, "role": character.role, "state": character.state}


def _line_from(line: QueuedLine) -> Line:
    return Line(
        tuple(
            Character(
                glyph["text"],
                Box(*glyph["box"]) if glyph["box"] else None,
                spans_for(Role(glyph.get("role", line["role"]))),
                State.SUGGESTED if glyph.get("inferred") else glyph.get("state", ""),
            )
            for glyph in line["glyphs"]
        )
    )
