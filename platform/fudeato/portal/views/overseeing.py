"""The dashboard and the lists of jobs."""

from typing import Any

from django.contrib.auth.decorators import login_required
from django.db.models import Count, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fudeato.accounts.requests import SignedInRequest
from fudeato.jobs import presence, queueing
from fudeato.jobs.models import Job, JobState
from fudeato.library.access import Right, can, get_collection, require_site_admin
from fudeato.library.models import Collection
from fudeato.portal.plots import plots_of
from fudeato.portal.views.helpers import button, listing
from fudeato.transcription.figures import Progress, hit_rate, progress_by_collection, volunteers


@login_required
@require_safe
def dashboard(request: SignedInRequest, pk: int) -> HttpResponse:
    collection = get_collection(request.user, pk, Right.CURATE)
    progress = progress_by_collection(Collection.objects.filter(pk=pk)).get(pk, Progress())
    context = _job_list(request, Job.objects.filter(collection_id=pk), 10) | {
        "collection": collection,
        "progress": progress,
        "hit_rate": hit_rate(collection),
        "charts": plots_of(collection, progress),
        "volunteers": volunteers(collection),
        "can_administer": can(request.user, Right.ADMINISTER, collection),
    }
    return render(request, "portal/dashboard.html", context)


@login_required
@require_safe
def site_jobs(request: SignedInRequest) -> HttpResponse:
    require_site_admin(request.user)
    context = _job_list(request, Job.objects.all(), 50) | {"can_administer": True}
    context["absent"] = [part for part in presence.PARTS if not presence.is_up(part)]
    return render(request, "portal/site_jobs.html", context)


@button
def change_job(request: SignedInRequest, pk: int) -> str:
    job = get_object_or_404(Job, pk=pk)
    if job.collection_id:
        get_collection(request.user, job.collection_id, Right.ADMINISTER)
    else:
        require_site_admin(request.user)
    if request.POST.get("action") == "cancel":
        queueing.cancel(job)
        return _("The job was cancelled.")
    queueing.retry(job)
    return _("The job will run again.")


def _job_list(request: SignedInRequest, jobs: QuerySet[Job], size: int) -> dict[str, Any]:
    counts = dict(jobs.values_list("state").annotate(Count("pk")))
    state = request.GET.get("state")
    shown = listing(request, (jobs.filter(state=state) if state in JobState.values else jobs).order_by("-pk"), size)
    return {
        "listing": shown,
        "jobs": [(job, queueing.label_of(job)) for job in shown],
        "job_states": [(value, label, counts[value]) for value, label in JobState.choices if value in counts],
    }
