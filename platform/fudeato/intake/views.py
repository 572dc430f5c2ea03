from typing import Any

from django.contrib.auth.decorators import login_required
from django.db.models import Count, Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from fudeato.accounts.requests import SignedInRequest, posted
from fudeato.intake import limits
from fudeato.intake.forms import ImportForm
from fudeato.intake.models import Division, Failure, Import
from fudeato.intake.start_import import begin_import, queue_import, start_import
from fudeato.intake.status import account_of, counts_of, pages_to_check
from fudeato.intake.uploads import add_upload, refuse_upload
from fudeato.jobs import presence, queueing
from fudeato.jobs.broker import Queue
from fudeato.jobs.models import ACTIVE_STATES, JobState
from fudeato.library.access import Right, get_collection, require
from fudeato.library.models import Collection, Document
from fudeato.transcription.views.json_view import json_view, signed_in
from fudeato_ocr.errors import InputError

IMPORTS_SHOWN = 10
FAILURES_SHOWN = 100
DOCUMENTS_SHOWN = 5


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def import_page(request: SignedInRequest, collection_id: int) -> HttpResponse:
    collection = get_collection(request.user, collection_id, Right.ADMINISTER)
    form = ImportForm(collection, posted(request), initial={"document": request.GET.get("document")})
    if form.is_valid():
        try:
            start_import(request.user, collection, request.FILES.getlist("files"), **form.cleaned_data)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            return redirect(reverse("intake:import", args=[collection.pk], fragment="imports"))
    return render(
        request, "intake/import.html", {"collection": collection, "form": form, "limits": limits} | _recent(collection)
    )


@require_POST
@json_view
def begin(request: HttpRequest, collection_id: int) -> dict[str, Any]:
    collection = get_collection(signed_in(request), collection_id, Right.ADMINISTER)
    form = ImportForm(collection, request.POST)
    if not form.is_valid():
        raise InputError(" ".join(str(message) for messages in form.errors.values() for message in messages))
    batch = begin_import(signed_in(request), collection, **form.cleaned_data)
    return {"files": reverse("intake:upload", args=[batch.pk]), "start": reverse("intake:start", args=[batch.pk])}


@require_http_methods(["PUT"])
@json_view
def upload(request: HttpRequest, import_id: int) -> dict[str, Any]:
    """The body is the file. A refused one is listed among the import's failures, and the others go on."""
    batch, name = _own(request, import_id), request.GET.get("name", "")
    if batch.job_id:
        raise InputError(_("This import has started, and takes no more files."))
    try:
        number, size = int(request.GET["number"]), int(request.GET["size"])
    except (KeyError, ValueError):
        number = size = -1
    if number < 0 or size < 0:
        raise InputError(_("An upload needs its number and size."))
    limits.check_file_count(number + 1)
    try:
        add_upload(batch, number, name, request, size)
    except InputError as error:
        refuse_upload(batch, number, name, str(error))
        return {"refusal": str(error)}
    return {}


@require_POST
@json_view
def start(request: HttpRequest, import_id: int) -> dict[str, Any]:
    return {"job": queue_import(_own(request, import_id)).job_id}


@login_required
@require_POST
def stop(request: SignedInRequest, import_id: int) -> HttpResponse:
    batch = _administered(request, import_id)
    if batch.job:
        queueing.cancel(batch.job)
    return redirect("intake:import", batch.collection_id)


@login_required
@require_POST
def retry(request: SignedInRequest, import_id: int) -> HttpResponse:
    batch = _administered(request, import_id)
    if batch.job:
        queueing.retry(batch.job)
    return redirect("intake:import", batch.collection_id)


def _administered(request: HttpRequest, import_id: int) -> Import:
    batch = get_object_or_404(Import, pk=import_id)
    require(request.user, Right.ADMINISTER, batch.collection)
    return batch


def _own(request: HttpRequest, import_id: int) -> Import:
    batch = get_object_or_404(Import, pk=import_id, created_by=signed_in(request))
    require(request.user, Right.ADMINISTER, batch.collection)
    return batch


def _recent(collection: Collection) -> dict[str, Any]:
    failures = Prefetch("failures", Failure.objects.all()[:FAILURES_SHOWN], to_attr="first_failures")
    started = collection.imports.exclude(job=None).select_related("job").prefetch_related(failures)
    batches = list(started.annotate(failure_count=Count("failures")).order_by("-pk")[:IMPORTS_SHOWN])
    all_counts = counts_of(batches)
    rows = [
        {"batch": batch, "counts": counts, "documents": _documents(batch), "can_retry": _can_retry(batch)}
        | {"loose": pages_to_check(batch)[:FAILURES_SHOWN]}
        | {"account": account_of(batch, counts), "passed_over": batch.passed_over.all()[:FAILURES_SHOWN]}
        | {"divisions": batch.divisions.defer("text", "parts").select_related("job")}
        for batch, counts in zip(batches, all_counts, strict=True)
    ]
    is_importing = any(batch.job and batch.job.is_active for batch in batches)
    is_reading = any(counts.unread_pages for counts in all_counts)
    is_reading |= Division.objects.filter(batch__in=batches, job__state__in=ACTIVE_STATES).exists()
    worker_is_away = (is_importing and not presence.is_up(Queue.TRANSFERS)) or (
        is_reading and not presence.is_up(Queue.PAGES)
    )
    return {"imports": rows, "is_live": is_importing or is_reading, "worker_is_away": worker_is_away}


def _documents(batch: Import) -> list[Document]:
    return list(Document.objects.filter(pk__in=batch.pages.values("page__document")).order_by("pk")[:DOCUMENTS_SHOWN])


def _can_retry(batch: Import) -> bool:
    has_ended_early = batch.job is not None and batch.job.state in (JobState.FAILED, JobState.CANCELLED)
    return has_ended_early and (bool(batch.address) or batch.uploads.exists())
