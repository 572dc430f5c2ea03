from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.forms import Form
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from fudeato.accounts.requests import SignedInRequest
from fudeato.corpus import start_export as operations
from fudeato.corpus.formats.catalogue import FORMATS
from fudeato.corpus.forms import ExportForm, ReleaseForm
from fudeato.corpus.start_export import exports_for, releases_for, site_address
from fudeato.jobs.models import ACTIVE_STATES
from fudeato.library.access import Right, can, get_collection
from fudeato.transcription.figures import Progress, progress_by_collection
from fudeato_ocr.errors import InputError

EXPORTS_SHOWN = 20


@require_safe
def downloads(request: HttpRequest, pk: int) -> HttpResponse:
    collection = get_collection(request.user, pk)
    recent = exports_for(request.user).filter(collection=collection, release=None).select_related("document")
    exports = list(recent.order_by("-pk")[:EXPORTS_SHOWN])
    context = {
        "collection": collection,
        "progress": progress_by_collection([collection]).get(collection.pk, Progress()),
        "exports": exports,
        "is_working": any(export.state in ACTIVE_STATES for export in exports),
        "releases": releases_for(request.user).filter(collection=collection).order_by("-number"),
        "formats": FORMATS,
        "export_form": ExportForm(None, collection),
        "release_form": ReleaseForm() if can(request.user, Right.ADMINISTER, collection) else None,
    }
    return render(request, "corpus/downloads.html", context)


@login_required
@require_POST
def new_export(request: SignedInRequest, pk: int) -> HttpResponse:
    collection = get_collection(request.user, pk)
    try:
        wanted = _checked(ExportForm(request.POST, collection))
        operations.start_export(request.user, collection, site=site_address(request), **wanted)
    except InputError as error:
        messages.error(request, str(error))
        return redirect("corpus:downloads", pk)
    return redirect(f"{reverse('corpus:downloads', args=[pk])}#exports")


@login_required
@require_POST
def new_release(request: SignedInRequest, pk: int) -> HttpResponse:
    collection = get_collection(request.user, pk, Right.ADMINISTER)
    try:
        wanted = _checked(ReleaseForm(request.POST))
        return redirect(operations.start_release(request.user, collection, site=site_address(request), **wanted))
    except InputError as error:
        messages.error(request, str(error))
        return redirect("corpus:downloads", pk)


def _checked(form: Form) -> dict[str, Any]:
    for name, errors in form.errors.items():
        raise InputError(f"{form[name].label}: {errors[0]}")
    return form.cleaned_data


@require_safe
def release(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    found = get_object_or_404(releases_for(request.user), collection=pk, number=number)
    return render(request, "corpus/release.html", {"collection": found.collection, "release": found})


@require_safe
def checksums(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    """In the form that `sha256sum --check` reads."""
    found = get_object_or_404(releases_for(request.user).exclude(frozen_at=None), collection=pk, number=number)
    lines = (f"{export.sha256}  {export.file_name}\n" for export in found.exports.all())
    return HttpResponse("".join(lines), "text/plain; charset=utf-8")


@require_safe
def download(request: HttpRequest, pk: int) -> FileResponse:
    return operations.download(get_object_or_404(exports_for(request.user), pk=pk))
