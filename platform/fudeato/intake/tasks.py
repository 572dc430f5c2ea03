from django.utils.translation import gettext_lazy as _

from fudeato.intake.run_import import run_import
from fudeato.intake.uploads import imports_with_stale_uploads, remove_uploads
from fudeato.jobs.broker import Queue, periodic
from fudeato.jobs.queueing import job
from fudeato.jobs.running import Result, Run


@job("intake.import", Queue.TRANSFERS, _("Import"))
def import_job(run: Run, import_id: int) -> Result:
    return run_import(run, import_id)


@job("intake.remove_uploads", Queue.TRANSFERS, _("Remove old uploads"))
def remove_uploads_job(_run: Run) -> None:
    for import_id in imports_with_stale_uploads():
        remove_uploads(import_id)


@periodic("intake.find_stale_uploads", 3600)
def find_stale_uploads() -> None:
    if imports_with_stale_uploads():
        remove_uploads_job.enqueue({}, key="all")
