import math
from datetime import timedelta

from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import Count, F, QuerySet, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from fudeato.accounts.models import User
from fudeato.accounts.requests import SignedInRequest
from fudeato.library.access import Right, collections_for, pages_for
from fudeato.library.models import Page
from fudeato.transcription.comments import notices_for
from fudeato.transcription.figures import days_of
from fudeato.transcription.models import Activity, Decision, Notice

NOTICES_A_PAGE = 30
LEADERS = 50
WEEKS_SHOWN = 26
PERIODS = {"week": (_("Last 7 days"), 7), "month": (_("Last 30 days"), 30), "all": (_("All time"), None)}
_SUMS = {"glyphs_transcribed": Sum("transcribed", default=0), "glyphs_reviewed": Sum("reviewed", default=0)}


@require_safe
@login_required
def notices(request: SignedInRequest) -> HttpResponse:
    mine = notices_for(request.user).select_related("comment__user", "comment__glyph", "comment__page__document")
    listed = Paginator(mine.order_by("-comment__created_at", "-pk"), NOTICES_A_PAGE).get_page(request.GET.get("page"))
    Notice.objects.filter(pk__in=[notice.pk for notice in listed if not notice.seen]).update(seen=True)
    curated = set(collections_for(request.user, Right.CURATE).values_list("pk", flat=True))
    return render(request, "transcription/notices.html", {"listing": listed, "curated": curated})


@require_safe
def leaderboard(request: HttpRequest) -> HttpResponse:
    """Counts only collections that the visitor may read."""
    period = request.GET.get("period", "")
    period = period if period in PERIODS else "month"
    activity = Activity.objects.filter(collection__in=collections_for(request.user), user__on_leaderboard=True)
    if days := PERIODS[period][1]:
        activity = activity.filter(day__gt=timezone.localdate() - timedelta(days=days))
    totals = activity.values("user").annotate(total=Sum(F("transcribed") + F("reviewed")), **_SUMS)
    rows = list(totals.filter(total__gt=0, user__is_active=True).order_by("-total", "user")[:LEADERS])
    people = User.objects.in_bulk([row["user"] for row in rows])
    context = {
        "leaders": [{**row, "person": people[row["user"]]} for row in rows],
        "periods": [(name, label) for name, (label, _days) in PERIODS.items()],
        "period": period,
    }
    return render(request, "transcription/leaderboard.html", context)


@require_safe
def profile(request: HttpRequest, user_id: int) -> HttpResponse:
    """Others see it only if the person is on the leaderboard, and has worked where they can see."""
    person = get_object_or_404(User, pk=user_id, deleted_at=None)
    own = person == request.user
    activity = Activity.objects.filter(user=person, collection__in=collections_for(request.user))
    if not (own or request.user.is_superuser or (person.on_leaderboard and activity.exists())):
        raise Http404
    context = {
        "person": person,
        "own": own,
        "totals": activity.aggregate(days=Count("day", distinct=True), **_SUMS),
        "collections": activity.values("collection", "collection__name").annotate(**_SUMS).order_by("collection__name"),
        "calendar": _calendar(activity),
        "recent_pages": _recent_pages(request, person),
    }
    return render(request, "transcription/profile.html", context)


def _calendar(activity: QuerySet[Activity]) -> list[dict[str, object]]:
    """A column a week, from Monday down, each day shaded against the person's busiest."""
    days = days_of(activity, (WEEKS_SHOWN - 1) * 7 + timezone.localdate().isoweekday())
    counts = [max(0, day.transcribed + day.reviewed) for day in days]
    busiest = max(*counts, 1)
    return [
        {"day": day.day, "count": count, "x": index // 7, "y": index % 7, "shade": math.ceil(3 * count / busiest)}
        for index, (day, count) in enumerate(zip(days, counts, strict=True))
    ]


def _recent_pages(request: HttpRequest, person: User) -> list[Page]:
    latest = Decision.objects.filter(user=person).order_by("-created_at").values_list("page", flat=True)[:2000]
    page_ids = list(dict.fromkeys(latest))
    pages = pages_for(request.user).select_related("document", "progress").in_bulk(page_ids[:100])
    return [pages[pk] for pk in page_ids if pk in pages][:12]
