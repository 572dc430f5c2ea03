"""A text of a whole document is divided among its pages. An admin sees the division before any of it is stored."""

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fudeato.accounts.models import User
from fudeato.intake.finish_page import store_on_page
from fudeato.intake.models import Division, Import
from fudeato.jobs.broker import Queue
from fudeato.jobs.queueing import job
from fudeato.jobs.running import Result, Run
from fudeato.library.access import Right, require
from fudeato.library.models import Document, Page
from fudeato.transcription.from_rows import transcriptions_of
from fudeato.transcription.models import PageProgress
from fudeato_ocr.errors import ImageError, InputError
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.formats.long_text import divide_by_marks, divide_by_readings, leaves_of


def propose_division(batch: Import, document: Document, name: str, koji: str, remarks: list[str]) -> None:
    division, is_new = Division.objects.get_or_create(
        {"text": koji, "remarks": remarks}, batch=batch, document=document, name=name
    )
    pages = list(document.pages.all())
    if not is_new:
        return
    if parts := divide_by_marks(leaves_of(koji), [(page.label, page.stem) for page in pages]):
        _propose(division, pages, parts, Division.Method.MARKS)
    else:
        division.job = divide_by_reading.enqueue(
            {"division_id": division.pk}, title=name, collection_id=batch.collection_id, user=batch.created_by
        )
        division.save(update_fields=["job"])


@job("intake.divide_by_reading", Queue.PAGES, gettext_lazy("Dividing a text among its pages"))
def divide_by_reading(run: Run, division_id: int) -> None:
    from fudeato.learning.workers.pages import read_page  # Loads the networks, which only this queue's workers may.

    if not (division := Division.objects.filter(pk=division_id).first()):
        return
    pages = list(division.document.pages.select_related("document__collection"))
    readings: list[str] = []
    for page in pages:
        run.progress(len(readings), len(pages))
        try:
            if not PageProgress.objects.filter(page=page, version__gt=0).exists():
                read_page(page)
            readings.append(transcriptions_of([page.pk])[page.pk].text)
        except ImageError:
            readings.append("")
    if parts := divide_by_readings(leaves_of(division.text), readings):
        _propose(division, pages, parts, Division.Method.READING)
    else:
        _propose(division, pages, [division.text, *[""] * len(pages)], Division.Method.NONE)


@transaction.atomic
def accept_division(user: User | None, division: Division) -> None:
    """Without a user, it is the site's operator who accepts."""
    _leave_proposal(user, division, Division.State.ACCEPTED)
    division.job = store_division.enqueue(
        {"division_id": division.pk}, title=division.name, collection_id=division.batch.collection_id, user=user
    )
    division.save(update_fields=["job"])


def discard_division(user: User, division: Division) -> None:
    _leave_proposal(user, division, Division.State.DISCARDED)


@transaction.atomic
def amend_division(user: User, division: Division, texts: dict[int, str]) -> None:
    """`texts` are by page id."""
    _leave_proposal(user, division, Division.State.PROPOSED)
    division.refresh_from_db(fields=["parts"])
    division.parts = [[page, texts.get(page, text)] for page, text in division.parts]
    division.save(update_fields=["parts"])


@job("intake.store_division", Queue.PAGES, gettext_lazy("Storing a divided text"), urgent=True)
def store_division(run: Run, division_id: int) -> Result:
    division = Division.objects.filter(pk=division_id).first()
    parts = [(page, text) for page, text in division.parts if text.strip()] if division else []
    gone = []
    for done, (page_id, text) in enumerate(parts):
        run.progress(done, len(parts))
        page = Page.with_removed.select_related("document__collection").get(pk=page_id)
        if page.removed_at:
            gone.append(page.name)
        elif division:
            store_on_page(page, read_koji(text), division.batch)
    if gone:
        message = _(
            "These pages were removed, turned or split, so their text was not stored: %(names)s. Import it again."
        )
        raise InputError(message % {"names": ", ".join(gone)})
    return {"pages": len(parts)}


def _propose(division: Division, pages: list[Page], parts: list[str], method: str) -> None:
    division.parts = [[page.pk, text] for page, text in zip(pages, parts, strict=False)]
    division.method, division.state = method, Division.State.PROPOSED
    division.save(update_fields=["parts", "method", "state"])


def _leave_proposal(user: User | None, division: Division, state: str) -> None:
    if user:
        require(user, Right.ADMINISTER, division.batch.collection)
    if not Division.objects.filter(pk=division.pk, state=Division.State.PROPOSED).update(state=state):
        raise InputError(_("This division is not waiting for an answer."))
    division.state = state
