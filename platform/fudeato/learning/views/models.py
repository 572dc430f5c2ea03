"""The site admins' pages of models and training runs."""

import gzip
import io
from collections.abc import Callable
from functools import wraps
from typing import IO, Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from fudeato.accounts.requests import SignedInRequest
from fudeato.jobs.models import Job, JobState
from fudeato.learning import reports, runs, versions, work
from fudeato.learning.models import ModelVersion, TrainingRun
from fudeato.library.access import require_site_admin
from fudeato_ocr.errors import InputError

View = Callable[..., HttpResponseBase]
RUNS_SHOWN, VERSIONS_SHOWN = 15, 30


class UploadForm(forms.Form):
    file = forms.FileField(label=gettext_lazy("Model file (ZIP)"))


def for_site_admins(view: View) -> View:
    """An `InputError` is shown on the page of models."""

    @wraps(view)
    def checked(request: SignedInRequest, **arguments: Any) -> HttpResponseBase:
        require_site_admin(request.user)
        try:
            return view(request, **arguments)
        except InputError as error:
            messages.error(request, str(error))
            return redirect("learning:models")

    return login_required(checked)


@for_site_admins
def models(request: SignedInRequest) -> HttpResponse:
    history = TrainingRun.objects.filter(collection=None).select_related("job", "version").order_by("-started_at")
    usable = ModelVersion.objects.filter(collection=None).exclude(file="")
    upload = Job.objects.filter(kind=work.check_upload.name).order_by("pk").last()
    context = {
        "active": versions.active_version(),
        "previous": versions.previous_version(),
        "versions": usable.order_by("-is_active", "-pk")[:VERSIONS_SHOWN],
        "job": runs.training_jobs().order_by("queued_at").last(),
        "upload": upload if upload and upload.state != JobState.DONE else None,
        "newly_verified": runs.newly_verified(),
        "threshold": settings.RETRAIN_MIN_GLYPHS,
        "listing": Paginator(history, RUNS_SHOWN).get_page(request.GET.get("page")),
        "curve": reports.learning_curve(),
        "form": UploadForm(),
    }
    return render(request, "learning/models.html", context)


@for_site_admins
def version(request: SignedInRequest, version_id: int) -> HttpResponse:
    shown = get_object_or_404(ModelVersion, pk=version_id)
    context = {"version": shown, "card_figures": reports.card_figures(shown)}
    return render(request, "learning/version.html", context | _report(shown.runs.order_by("pk").last()))


@for_site_admins
def run(request: SignedInRequest, run_id: int) -> HttpResponse:
    return render(request, "learning/run.html", _report(get_object_or_404(TrainingRun, pk=run_id)))


@require_POST
@for_site_admins
def start(request: SignedInRequest) -> HttpResponse:
    runs.start_run(request.user)
    return redirect("learning:models")


@require_POST
@for_site_admins
def cancel(request: SignedInRequest) -> HttpResponse:
    runs.cancel_run(request.user)
    return redirect("learning:models")


@require_POST
@for_site_admins
def activate(request: SignedInRequest, version_id: int) -> HttpResponse:
    chosen = get_object_or_404(ModelVersion, pk=version_id)
    versions.activate(request.user, chosen)
    messages.success(request, _("%s is now in use.") % chosen.name)
    return redirect("learning:models")


@require_POST
@for_site_admins
def upload(request: SignedInRequest) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES)
    if not form.is_valid():
        raise InputError(form.errors["file"][0])
    runs.upload_model(request.user, form.cleaned_data["file"])
    return redirect("learning:models")


@for_site_admins
def download(request: SignedInRequest, version_id: int) -> FileResponse:
    chosen = get_object_or_404(ModelVersion, pk=version_id)
    return FileResponse(_opened(chosen.file), as_attachment=True, filename=f"{chosen.name}.zip")


@for_site_admins
def snapshot(request: SignedInRequest, run_id: int) -> FileResponse:
    training = get_object_or_404(TrainingRun, pk=run_id)
    with _opened(training.snapshot) as stored, gzip.open(stored) as lines:
        shareable = runs.shareable_snapshot(training, lines)
    return FileResponse(io.BytesIO(shareable), as_attachment=True, filename=f"run-{run_id}.jsonl.gz")


def _report(training: TrainingRun | None) -> dict[str, Any]:
    if not training:
        return {}
    return {"run": training, "figures": reports.figures(training), "curve": reports.learning_curve(until=training)}


def _opened(file: FieldFile) -> IO[bytes]:
    try:
        return file.open("rb")
    except (ValueError, FileNotFoundError) as error:
        raise Http404 from error
