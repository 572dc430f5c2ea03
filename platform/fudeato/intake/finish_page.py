"""Gives an imported page its transcription, or has the machine read it."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fudeato.intake.label_files import Transcription
from fudeato.intake.limits import MAX_CHARACTERS_A_PAGE
from fudeato.intake.models import Import
from fudeato.intake.tally import Tally
from fudeato.jobs.broker import Queue
from fudeato.jobs.models import Job
from fudeato.jobs.queueing import job
from fudeato.jobs.running import Run
from fudeato.learning.suggest import queue_alignment, queue_suggestions
from fudeato.library.models import Page
from fudeato.transcription import importing
from fudeato.transcription.models import PageProgress
from fudeato_ocr import page as ocr
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.labels import STATES, SUGGESTED, VERIFIED, Label, PageLabels


@transaction.atomic
def finish_page(page: Page, transcription: Transcription | None, tally: Tally) -> None:
    """A transcription that cannot be used fails alone, and its page is read like any other."""
    batch, labels = tally.batch, None
    if transcription and transcription.worth:
        with tally.alone(str(transcription.path)):
            labels = _fitted(transcription, page)
    earlier = batch.pages.filter(page=page).first()
    if earlier and (earlier.is_labelled or not labels):
        return
    reading = _lay(page, labels, batch) if labels else _suggest(page)
    fields = {"is_new": page.created_at >= batch.created_at, "is_labelled": bool(labels), "reading": reading}
    batch.pages.update_or_create(page=page, defaults=fields)


@job("intake.read_around_labels", Queue.PAGES, gettext_lazy("Reading a partly transcribed page"))
def read_around_labels(run: Run, page_id: int, lines: list[Any], verified: bool) -> dict[str, Any]:
    """The machine gives the order and the glyphs that the labels lack, so it goes first."""
    from fudeato.learning.workers.pages import read_page  # Loads torch, which only this queue's workers may.

    page = Page.objects.select_related("document__collection").filter(pk=page_id).first()
    if page is None:
        return {"skipped": "The page was removed."}
    result = read_page(page)
    importing.import_some_glyphs(page, [_line_from(line) for line in lines], run.job.created_by, verified)
    return result


def _fitted(transcription: Transcription, page: Page) -> PageLabels:
    if page.removed_at:
        raise InputError(_("Its page %(name)s was removed, turned or split.") % {"name": page.name})
    labels = transcription.load()
    if len(labels.labels) + len(labels.text) > MAX_CHARACTERS_A_PAGE:
        raise InputError(
            _("It has more than %(limit)s characters for one page.") % {"limit": f"{MAX_CHARACTERS_A_PAGE:,}"}
        )
    try:
        return labels.fitted(page.width, page.height)
    except InputError as error:
        raise InputError(_("On %(name)s, %(cause)s") % {"name": page.name, "cause": error}) from error


def _suggest(page: Page) -> Job | None:
    is_read = PageProgress.objects.filter(page=page).exists()
    return None if is_read or page.removed_at else queue_suggestions(page)


def _lay(page: Page, labels: PageLabels, batch: Import) -> Job | None:
    """Returns the job that finishes the work, if there is one."""
    if not labels.lines:
        return queue_alignment(page, labels.text, verified=batch.verified, user=batch.created_by)
    lines = _lines_of(labels, batch.verified)
    if labels.complete:
        importing.import_transcription(page, ocr.Page(page.width, page.height, lines), batch.created_by, batch.verified)
        return None
    arguments = {"page_id": page.pk, "lines": [line.to_json() for line in lines], "verified": batch.verified}
    return read_around_labels.enqueue(
        arguments, title=page.name, collection_id=batch.collection_id, user=batch.created_by
    )


def _lines_of(labels: PageLabels, verified: bool) -> tuple[ocr.Line, ...]:
    """A glyph is never raised above the state that its file gives it. Being `inferred` keeps it a suggestion."""
    unsettled = set(STATES) - {VERIFIED} if verified else {SUGGESTED}

    def glyph(label: Label) -> ocr.Glyph:
        return ocr.Glyph(label.box, label.text, outline=label.outline, inferred=label.state in unsettled)

    return tuple(ocr.Line(tuple(map(glyph, line.labels)), line.role) for line in labels.lines)


def _line_from(line: dict[str, Any]) -> ocr.Line:
    glyphs = (
        ocr.Glyph(
            ocr.Box(*glyph["box"]),
            glyph["text"],
            outline=tuple((x, y) for x, y in glyph.get("outline", ())) or None,
            inferred=glyph.get("inferred", False),
        )
        for glyph in line["glyphs"]
    )
    return ocr.Line(tuple(glyphs), ocr.Role(line["role"]))
