"""Shows how a catalogue's columns were understood, and what importing it would do, before anything changes."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from fudeato.accounts.requests import SignedInRequest
from fudeato.intake.catalogue.columns import IGNORED, OTHER, guess_fields, read_catalogue
from fudeato.intake.catalogue.describe import describe
from fudeato.intake.models import Catalogue
from fudeato.intake.names import storable
from fudeato.library.access import Right, get_collection
from fudeato.library.models import Collection
from fudeato.library.selection_form import field_choices
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import Row, Table

LARGEST_MB = 50


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def catalogue(request: SignedInRequest, collection_id: int) -> HttpResponse:
    collection = get_collection(request.user, collection_id, Right.ADMINISTER)
    context: dict[str, Any] = {"collection": collection}
    waiting = Catalogue.objects.filter(collection=collection, created_by=request.user).first()
    try:
        if upload := request.FILES.get("file"):
            if (upload.size or 0) > LARGEST_MB * 2**20:
                raise InputError(
                    _("A catalogue may have %(size)d MB. Save it without pictures.") % {"size": LARGEST_MB}
                )
            _keep(request, collection, storable(upload.name or ""), read_catalogue(upload.read(), upload.name or ""))
            return redirect("intake:catalogue", collection.pk)
        if waiting:
            table = Table(tuple(waiting.header), [Row(line, tuple(cells)) for line, cells in waiting.rows])
            fields = _chosen(request, waiting) or guess_fields(table.header)
            context |= {"waiting": waiting, "choices": _choices(), "columns": _columns(table, fields)}
            is_final = "import" in request.POST and bool(_chosen(request, waiting))
            context["outcome"] = outcome = describe(collection, table, fields, save=is_final)
            if is_final:
                waiting.delete()
                messages.success(request, outcome.summary)
                context["waiting"] = None
    except InputError as error:
        context["error"] = str(error)
    return render(request, "intake/catalogue.html", context)


def _keep(request: SignedInRequest, collection: Collection, name: str, table: Table) -> None:
    Catalogue.objects.filter(collection=collection, created_by=request.user).delete()
    Catalogue.objects.create(
        collection=collection, created_by=request.user, name=name, header=table.header, rows=table.rows
    )


def _choices() -> list[tuple[str, str]]:
    others = [("folder", _("Folder of its scans")), (OTHER, _("Keep as a field of its own")), (IGNORED, _("Leave out"))]
    return [*field_choices(), *others]


def _chosen(request: SignedInRequest, waiting: Catalogue) -> list[str]:
    """Nothing, if the form was made for another file."""
    fields = request.POST.getlist("fields")
    fits = request.POST.get("for") == str(waiting.pk) and len(fields) == len(waiting.header)
    return fields if fits and set(fields) <= set(dict(_choices())) else []


def _columns(table: Table, fields: list[str]) -> list[tuple[str, str, list[str]]]:
    examples = ([row.cells[n] for row in table.rows[:200] if row.cells[n]][:3] for n in range(len(fields)))
    return list(zip(table.header, fields, examples, strict=True))
