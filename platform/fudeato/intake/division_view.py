from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from fudeato.accounts.requests import SignedInRequest
from fudeato.intake.divisions import accept_division, amend_division, discard_division
from fudeato.intake.models import Division
from fudeato.intake.names import storable
from fudeato.library.access import Right, require
from fudeato.library.iiif import image_path
from fudeato.library.models import Page
from fudeato_ocr.errors import InputError

PAGES_SHOWN = 30
IMAGE_SIZE = (900, 900)


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def division(request: SignedInRequest, division_id: int) -> HttpResponse:
    found = get_object_or_404(Division, pk=division_id)
    require(request.user, Right.ADMINISTER, collection := found.batch.collection)
    if request.method == "POST":
        try:
            _answer(request, found)
        except InputError as error:
            messages.error(request, str(error))
        if further := request.POST.get("go"):
            return redirect(reverse("intake:division", args=[found.pk], query={"page": further}))
        return redirect(reverse("intake:import", args=[collection.pk], fragment="imports"))
    listing = Paginator(found.parts, PAGES_SHOWN).get_page(request.GET.get("page"))
    pages = Page.with_removed.in_bulk([pk for pk, _ in listing])
    parts = [(pages[pk], text, image_path(pk, fit=IMAGE_SIZE)) for pk, text in listing]
    context = {"collection": collection, "division": found, "listing": listing, "parts": parts}
    return render(request, "intake/division.html", context | {"is_open": found.state == Division.State.PROPOSED})


def _answer(request: SignedInRequest, found: Division) -> None:
    given = {pk: request.POST.get(str(pk)) for pk, _ in found.parts}
    amend_division(request.user, found, {pk: storable(text) for pk, text in given.items() if text is not None})
    if request.POST.get("action") == "accept":
        accept_division(request.user, found)
    elif request.POST.get("action") == "discard":
        discard_division(request.user, found)
