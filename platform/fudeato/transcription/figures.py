"""Figures for lists and dashboards. Callers check who may see them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db import connection
from django.db.models import Count, Q, QuerySet, Sum
from django.utils import timezone

from fudeato.accounts.models import User
from fudeato.library.models import Collection, Document, Page
from fudeato.transcription.activity import COUNTS
from fudeato.transcription.models import Activity, Glyph, PageProgress, State, Status, Vote

RECENT_VOTES = 2000


@dataclass(frozen=True)
class Progress:
    pages: int = 0
    open: int = 0
    review: int = 0
    disputed: int = 0
    verified: int = 0
    suggested_glyphs: int = 0
    confirmed_glyphs: int = 0
    verified_glyphs: int = 0
    disputed_glyphs: int = 0

    @property
    def unread(self) -> int:
        return self.pages - self.open - self.review - self.disputed - self.verified

    @property
    def glyphs(self) -> int:
        return self.suggested_glyphs + self.confirmed_glyphs + self.verified_glyphs + self.disputed_glyphs


def progress_by_collection(collections: Iterable[Collection]) -> dict[int, Progress]:
    return _progress(Page.objects.filter(document__collection__in=collections), "document__collection")


def progress_by_document(documents: Iterable[Document]) -> dict[int, Progress]:
    return _progress(Page.objects.filter(document__in=documents), "document")


def progress_of(page: Page) -> PageProgress:
    return getattr(page, "progress", None) or PageProgress(page_id=page.pk)


def _progress(pages: QuerySet[Page], group: str) -> dict[int, Progress]:
    figures: dict[str, Any] = {"pages": Count("pk")}
    figures |= {s.value: Count("pk", filter=Q(progress__status=s)) for s in Status if s != Status.UNREAD}
    figures |= {f"{state.value}_glyphs": Sum(f"progress__{state.value}", default=0) for state in State}
    rows = pages.order_by().values(group).annotate(**figures)
    return defaultdict(Progress, {row[group]: Progress(**{name: row[name] for name in figures}) for row in rows})


@dataclass(frozen=True)
class Day:
    day: date
    transcribed: int = 0
    reviewed: int = 0
    accepted: int = 0
    changed: int = 0

    @property
    def hit_rate(self) -> float | None:
        return _share(self.accepted, self.accepted + self.changed)


def activity_by_day(collection: Collection, days: int = 30) -> list[Day]:
    return days_of(Activity.objects.filter(collection=collection), days)


def days_of(activity: QuerySet[Activity], days: int) -> list[Day]:
    """Every one of the last days, oldest first."""
    dates = [timezone.localdate() - timedelta(days=ago) for ago in reversed(range(days))]
    rows = activity.filter(day__gte=dates[0]).values_list("day").annotate(*(Sum(name) for name in COUNTS))
    found = {row[0]: Day(*row) for row in rows}
    return [found.get(day, Day(day)) for day in dates]


def hit_rate(collection: Collection) -> float | None:
    """The share of suggestions that the first person to judge them left as they were."""
    sums = Activity.objects.filter(collection=collection).aggregate(
        hits=Sum("accepted", default=0), misses=Sum("changed", default=0)
    )
    return _share(sums["hits"], sums["hits"] + sums["misses"])


@dataclass(frozen=True)
class Volunteer:
    user: User
    transcribed: int
    reviewed: int
    checked: int
    """Of their latest votes, those that another person has since had the last word on."""
    upheld: int

    @property
    def agreement(self) -> float | None:
        return _share(self.upheld, self.checked)


_AGREEMENT = f"""
    SELECT person, count(*), count(*) FILTER (WHERE glyph.text = vote.text)
    FROM unnest(%(people)s::bigint[]) AS person
    CROSS JOIN LATERAL (
        SELECT glyph_id, text FROM {Vote._meta.db_table}
        WHERE collection_id = %(collection)s AND user_id = person ORDER BY id DESC LIMIT {RECENT_VOTES}
    ) AS vote
    JOIN {Glyph._meta.db_table} AS glyph ON glyph.id = vote.glyph_id
    WHERE glyph.deleted_at IS NULL AND glyph.state IN ('confirmed', 'verified')
        AND coalesce(glyph.reviewer_id, glyph.author_id) <> person
    GROUP BY person
"""


def volunteers(collection: Collection) -> list[Volunteer]:
    """The busiest first."""
    work = (
        Activity.objects.filter(collection=collection).values_list("user").annotate(Sum("transcribed"), Sum("reviewed"))
    )
    users = User.objects.in_bulk([row[0] for row in work])
    with connection.cursor() as cursor:
        cursor.execute(_AGREEMENT, {"people": list(users), "collection": collection.pk})
        checks = {person: counts for person, *counts in cursor.fetchall()}
    people = [
        Volunteer(users[pk], transcribed, reviewed, *checks.get(pk, (0, 0))) for pk, transcribed, reviewed in work
    ]
    return sorted(people, key=lambda person: (-person.transcribed - person.reviewed, person.user.pk))


def contributors(collection: Collection) -> QuerySet[User]:
    worked = Activity.objects.filter(Q(transcribed__gt=0) | Q(reviewed__gt=0), collection=collection)
    return User.objects.filter(pk__in=worked.values("user")).order_by("pk")


def _share(part: int, whole: int) -> float | None:
    return part / whole if whole > 0 else None
