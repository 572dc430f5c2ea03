"""`/healthz` for supervisors and `/metrics` for Prometheus."""

from collections.abc import Iterator
from contextlib import suppress

from django import db
from django.conf import settings
from django.db.models import Count, Min
from django.http import HttpRequest, HttpResponse, HttpResponseForbidden, JsonResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from redis import RedisError

from fudeato.jobs import broker, presence
from fudeato.jobs.models import ACTIVE_STATES, Job, JobState


@require_safe
@never_cache
def healthz(request: HttpRequest) -> HttpResponse:
    """`?part=database` asks about one part alone, as a web container's own check does."""
    parts = {"database": _database_answers(), "broker": _broker_answers()}
    stuck = _stuck_queues() if parts["database"] else set()
    parts |= {part: presence.is_up(part) and part not in stuck for part in presence.PARTS}
    asked = [parts.get(name, False) for name in request.GET.getlist("part") or parts]
    return JsonResponse(parts, status=200 if all(asked) else 503)


@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    given = request.headers.get("Authorization", "").removeprefix("Bearer ")
    if not (request.user.is_superuser or (given and constant_time_compare(given, settings.METRICS_TOKEN))):
        return HttpResponseForbidden("Send FUDEATO_METRICS_TOKEN as a bearer token.\n", content_type="text/plain")
    return HttpResponse("".join(f"{line}\n" for line in _metric_lines()), content_type="text/plain; version=0.0.4")


def _metric_lines() -> Iterator[str]:
    now = timezone.now()
    active = Job.objects.filter(state__in=ACTIVE_STATES).values_list("queue", "state")
    found = {(queue, state): rest for queue, state, *rest in active.annotate(Count("pk"), Min("queued_at"))}
    groups = {
        f'queue="{queue}",state="{state}"': found.get((queue, state), [0, now])
        for queue in broker.Queue
        for state in ACTIVE_STATES
    }
    yield from _gauge("jobs", {labels: count for labels, (count, _) in groups.items()})
    yield from _gauge("oldest_job_seconds", {labels: (now - at).total_seconds() for labels, (_, at) in groups.items()})
    yield from _gauge("up", {f'part="{part}"': int(presence.is_up(part)) for part in presence.PARTS})
    stuck = _stuck_queues()
    yield from _gauge("stuck", {f'queue="{queue}"': int(queue in stuck) for queue in broker.Queue})
    with suppress(RedisError):
        yield from _gauge("queue_depth", {f'queue="{queue}"': broker.queue_depth(queue) for queue in broker.Queue})


def _stuck_queues() -> set[str]:
    return {job.queue for job in Job.objects.filter(state=JobState.RUNNING) if job.is_stuck}


def _gauge(name: str, values: dict[str, float]) -> Iterator[str]:
    yield f"# TYPE fudeato_{name} gauge"
    yield from (f"fudeato_{name}{{{labels}}} {value}" for labels, value in values.items())


def _database_answers() -> bool:
    try:
        with db.connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except db.Error:
        return False
    return True


def _broker_answers() -> bool:
    try:
        return bool(broker.connection().ping())
    except RedisError:
        return False
