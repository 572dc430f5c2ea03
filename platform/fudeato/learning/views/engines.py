from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext

from fudeato.accounts.requests import SignedInRequest
from fudeato.learning.engines import MOST_FAILURES, choices_of, choose_engines, declared, record_of, try_again
from fudeato.learning.models import EngineReading
from fudeato.library.access import Right, get_collection
from fudeato.library.models import Collection
from fudeato_ocr.errors import InputError

FAILURES_SHOWN = 20


@login_required
def engines(request: SignedInRequest, collection_id: int) -> HttpResponse:
    collection = get_collection(request.user, collection_id, Right.ADMINISTER)
    if request.method != "POST":
        return render(request, "learning/engines.html", _standing(collection))
    try:
        if request.POST.get("action") == "retry":
            try_again(request.user, collection)
        else:
            choose_engines(request.user, collection, request.POST.getlist("engines"))
        messages.success(request, gettext("Untouched suggestions will be made again."))
    except InputError as error:
        messages.error(request, str(error))
    return redirect("learning:engines", collection.pk)


def _standing(collection: Collection) -> dict[str, Any]:
    chosen = {choice.engine: choice for choice in choices_of(collection.pk)}
    readings = EngineReading.objects.filter(collection=collection, page__removed_at=None)
    failed = readings.filter(engine__in=chosen).exclude(error="").select_related("page").order_by("pk")
    rows = [
        {
            "name": name,
            "is_chosen": name in chosen,
            "is_left_out": name in chosen and chosen[name].failures >= MOST_FAILURES,
            "pages": readings.filter(engine=name, error="").count(),
            "record": record_of(collection.pk, name),
        }
        for name in declared()
    ]
    return {"collection": collection, "engines": rows, "failures": failed.count(), "failed": failed[:FAILURES_SHOWN]}
