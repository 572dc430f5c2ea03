from django.utils.translation import gettext_lazy as _

from fudeato.jobs.broker import Queue, periodic
from fudeato.jobs.queueing import job
from fudeato.jobs.running import Run
from fudeato.library.reshape_page import Edit
from fudeato.portal import erasing, plots, reshaping


@job("portal.reshape_page", Queue.PAGES, _("Turn or split a page"), urgent=True)
def reshape_page(run: Run, page_id: int, edits: list[Edit]) -> None:
    reshaping.reshape(page_id, edits)


@job("portal.erase_collection", Queue.TRANSFERS, _("Delete a collection"))
def erase_collection(run: Run, pk: int) -> None:
    erasing.erase(pk, run.progress)


@periodic("portal.record_progress", seconds=900)
def record_progress() -> None:
    plots.record_progress()
