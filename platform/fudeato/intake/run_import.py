"""The work of an import's job. Run again, it skips what is done."""

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fudeato.intake.documents import Documents
from fudeato.intake.iiif.import_iiif import import_iiif
from fudeato.intake.import_files import import_files
from fudeato.intake.label_files import is_transcription
from fudeato.intake.later_files import place_later_files
from fudeato.intake.limits import TooMuchError
from fudeato.intake.models import Import
from fudeato.intake.source_files import source_files
from fudeato.intake.status import counts_of
from fudeato.intake.tally import Tally
from fudeato.intake.uploads import remove_uploads
from fudeato.jobs.running import Result, Run
from fudeato_ocr.errors import InputError

FAILURES_IN_A_RESULT = 1000


def run_import(run: Run, import_id: int) -> Result:
    batch = Import.objects.filter(pk=import_id).first()
    if batch is None:
        raise InputError(_("The collection was deleted."))
    with translation.override(batch.language):
        if batch.address or batch.uploads.exists():
            _bring_in(batch, run)
        return _result(batch)


def _bring_in(batch: Import, run: Run) -> None:
    Import.objects.filter(pk=batch.pk).update(is_paused=False)
    tally, documents = Tally(batch, run), Documents(batch)
    try:
        with source_files(tally) as files:
            manifests = [file for file in files if file.suffix == ".json" and not is_transcription(file)]
            if batch.address or manifests:
                import_iiif(batch.address, manifests, tally, documents)
            if others := import_files([file for file in files if file not in manifests], tally, documents):
                place_later_files(others, tally, documents.chosen())
    except TooMuchError:
        remove_uploads(batch.pk)
        raise
    finally:
        documents.remove_empty()
    tally.forgive()
    remove_uploads(batch.pk)


def _result(batch: Import) -> Result:
    """The job fails when nothing came in, or when a server's faults make a retry worth offering."""
    [counts] = counts_of([batch])
    first, failed = batch.failures.first(), batch.failures.count()
    has_come = counts.pages or batch.divisions.exists()
    if first and (batch.address or not has_come):
        others = ngettext("%(count)d other failed too.", "%(count)d others failed too.", failed - 1)
        raise InputError(f"{first} {others % {'count': failed - 1}}" if failed > 1 else str(first))
    if not has_come:
        raise InputError(_("No page was found. Files must be uploaded again for another try."))
    failures = list(batch.failures.values("name", "cause")[:FAILURES_IN_A_RESULT])
    return {
        "pages": counts.pages,
        "new_pages": counts.new_pages,
        "labelled_pages": counts.labelled_pages,
        "characters": counts.characters,
        "passed_over": batch.passed_over.count(),
        "texts_to_divide": batch.divisions.count(),
        "failures": failures,
    }
