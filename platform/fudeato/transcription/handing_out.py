"""Give me a page."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Q, QuerySet, Sum
from django.utils import timezone

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.models import Collection, Page
from fudeato.transcription.leases import live_leases, release_lease, take_lease
from fudeato.transcription.models import Activity, ChosenLevel, Difficulty, Lease, Status
from fudeato.transcription.models.pages import EASY_BELOW, HARD_FROM
from fudeato.transcription.review import may_review_own_work

PASSED_OVER_FOR = timedelta(hours=1)
BEGINNER_BELOW, EXPERIENCED_FROM = 1000, 5000
"""Glyphs transcribed."""


def suited_to(level: Difficulty) -> tuple[Q, Q]:
    """The pages to offer first and second."""
    easy, not_hard = Q(progress__doubt__lt=EASY_BELOW), Q(progress__doubt__lt=HARD_FROM)
    return {
        Difficulty.EASY: (easy, not_hard),
        Difficulty.MEDIUM: (not_hard & ~easy, easy),
        Difficulty.HARD: (Q(progress__doubt__gte=HARD_FROM), ~easy),
    }[level]


def level_of(user: User) -> Difficulty:
    if chosen := ChosenLevel.objects.filter(user=user).first():
        return Difficulty(chosen.level)
    done = Activity.objects.filter(user=user).aggregate(glyphs=Sum("transcribed", default=0))["glyphs"]
    return (
        Difficulty.EASY if done < BEGINNER_BELOW else Difficulty.MEDIUM if done < EXPERIENCED_FROM else Difficulty.HARD
    )


def hand_out(user: User, collection: Collection, review: bool, after: int | None = None) -> Page | None:
    """Leases a page that nobody else holds. Someone moving on from the page `after` gets one they have not just had."""
    require(user, Right.TRANSCRIBE, collection)
    pages = Page.objects.filter(document__collection=collection).select_related("document__collection")
    pages = pages.exclude(pk__in=live_leases().exclude(user=user).values("page"))
    if after:
        release_lease(user, after)
        pages = pages.exclude(pk=after)
    just_had = Lease.objects.filter(user=user, expires_at__gt=timezone.now() - PASSED_OVER_FOR).values("page")
    for choice in (pages.exclude(pk__in=just_had), pages) if after else (pages,):
        for queue in _queues(user, choice, collection, review):
            # A lost race leaves a lease that the next query sees.
            while page := queue.first():
                if take_lease(user, page).user_id == user.pk:
                    return page
    return None


def _queues(user: User, pages: QuerySet[Page], collection: Collection, review: bool) -> Iterator[QuerySet[Page]]:
    read = pages.filter(progress__collection=collection).order_by("-progress__priority", "pk")
    if review:
        waiting = read.filter(progress__status=Status.REVIEW)
        yield waiting if may_review_own_work(collection) else waiting.exclude(progress__awaiting=[user.pk])
    else:
        yield read.filter(progress__status=Status.OPEN, progress__returned_to__contains=[user.pk])
        to_do = read.filter(progress__status=Status.OPEN).exclude(progress__returned_by=[user.pk])
        yield from (to_do.filter(suited) for suited in suited_to(level_of(user)))
        yield to_do
        yield pages.filter(Q(progress=None) | Q(progress__status=Status.UNREAD))
