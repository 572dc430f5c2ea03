"""A collection admin's page: how well the machine reads this collection, and a model of its own."""

from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render

from fudeato.accounts.requests import SignedInRequest
from fudeato.learning import runs, versions
from fudeato.learning.error_plot import corrections_chart
from fudeato.learning.models import Adaptation, TrainingRun
from fudeato.learning.views.models import RUNS_SHOWN
from fudeato.library.access import Right, get_collection


@login_required
def collection_model(request: SignedInRequest, collection_id: int) -> HttpResponse:
    collection = get_collection(request.user, collection_id, Right.ADMINISTER)
    if request.method == "POST":
        if (action := request.POST.get("action")) == "train":
            runs.start_run(request.user, collection)
        elif action in ("cancel", "use_site_model"):
            runs.cancel_run(request.user, collection)
        if action == "use_site_model":
            versions.use_site_model(request.user, collection)
        return redirect("learning:collection_model", collection.pk)
    history = TrainingRun.objects.filter(collection=collection).select_related("job").order_by("-started_at")
    context = {
        "collection": collection,
        "version": versions.version_for(collection.pk),
        "trains_own_model": Adaptation.objects.filter(collection=collection, trains_own_model=True).exists(),
        "job": runs.training_jobs(collection).order_by("queued_at").last(),
        "newly_verified": runs.newly_verified(collection),
        "threshold": settings.RETRAIN_MIN_GLYPHS,
        "listing": Paginator(history, RUNS_SHOWN).get_page(request.GET.get("page")),
        "corrections": corrections_chart(collection),
    }
    return render(request, "learning/collection_model.html", context)
