"""What the machine has not kept up with: pages never read, embeddings out of date, suggestions worth making again."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Exists, F, Min, OuterRef, Q, QuerySet
from django.db.models.functions import Greatest
from django.utils import timezone

from fudeato.jobs.bookmarks import Bookmark
from fudeato.learning.models import ModelVersion
from fudeato.learning.stamps import Stamp
from fudeato.library.models import Page
from fudeato.transcription.handing_out import suited_to
from fudeato.transcription.leases import live_leases
from fudeato.transcription.models import Difficulty, Glyph, PageProgress, Status

IMPORTERS_TURN = timedelta(minutes=1)
"""An importer may still be about to store a new page's labels."""
PAUSE, SITTING = timedelta(minutes=2), timedelta(hours=1)
PAGES_NEAR_THE_WORK, PLACES_OF_WORK = 5, 5
MOST_A_ROUND = 100


def pages_never_queued() -> list[Page]:
    bookmark = Bookmark("reading")
    unread = Q(progress=None) | Q(progress__status=Status.UNREAD)
    unqueued = Page.objects.filter(unread, stamp=None, changed_at__gte=bookmark.since)
    bookmark.move_to(unqueued.aggregate(oldest=Min("changed_at"))["oldest"])
    forgotten = unqueued.filter(created_at__lt=timezone.now() - IMPORTERS_TURN)
    with_new_text = Page.objects.filter(given_text__is_new=True)
    queues = (pages.select_related("document").order_by()[:MOST_A_ROUND] for pages in (forgotten, with_new_text))
    return [page for pages in queues for page in pages]


def pages_to_align() -> QuerySet[PageProgress]:
    return PageProgress.objects.filter(unaligned__gt=0, page__removed_at=None)


def typed_pages() -> Iterator[Page]:
    """Those to align. First those that somebody has open, and so is waiting for."""
    is_open = Exists(live_leases().filter(page=OuterRef("page")))
    waiting = pages_to_align().order_by(is_open.desc(), "changed_at")
    while progress := waiting.select_related("page__document__collection").first():
        yield progress.page


def pages_to_embed(collection_id: int, version: ModelVersion) -> QuerySet[PageProgress]:
    """The latest changes first. A removed page is here until its embeddings are gone."""
    bookmark = Bookmark(f"embedding-{collection_id}-{version.pk}")
    edited = PageProgress.objects.filter(changed_at__gte=bookmark.since).values("pk")
    removed_or_restored = Page.with_removed.filter(changed_at__gte=bookmark.since).order_by().values("pk")
    changed = PageProgress.objects.filter(collection=collection_id, pk__in=edited.union(removed_or_restored))
    never = Q(page__stamp__embedded_version=None)
    outdated = Q(page__stamp__embedded_version__lt=F("version")) | ~Q(page__stamp__embedded_by=version)
    is_present = Q(page__removed_at=None)
    behind = changed.exclude(status=Status.UNREAD).filter(is_present & (never | outdated) | ~is_present & ~never)
    oldest = behind.aggregate(oldest=Min(Greatest("changed_at", "page__changed_at")))["oldest"]
    bookmark.move_to(oldest)
    return behind.select_related("page__document").order_by("-changed_at") if oldest else behind.none()


def just_verified(to_embed: QuerySet[PageProgress]) -> Iterator[Page]:
    verified = Glyph.objects.all().verified().filter(_changed_lately(), page=OuterRef("page"))
    yield from (progress.page for progress in to_embed.filter(_changed_lately(), Exists(verified))[:MOST_A_ROUND])


def at_rest(to_embed: QuerySet[PageProgress]) -> Iterator[Page]:
    """Those that nobody is working on. After a change of model that is all, so verified glyphs go first."""
    resting = to_embed.exclude(_changed_lately() & _is_open())
    for pages in (resting.filter(verified__gt=0), resting.filter(verified=0)):
        yield from (progress.page for progress in pages[:MOST_A_ROUND])


def stale_pages_near_the_work(collection_id: int, stamp: Stamp) -> Iterator[Page]:
    """Those that people will open next: after the pages that they are working on, and first to be handed out."""
    pages = _refreshable(collection_id)
    near = [
        pages.filter(document=document, position__gte=position).order_by("position")
        for document, position in _places_of_work(collection_id).items()
    ]
    near += [_as_handed_out(pages.filter(suited_to(level)[0])) for level in Difficulty] + [_as_handed_out(pages)]
    for some in near:
        first = pages.filter(pk__in=some.values("pk")[:PAGES_NEAR_THE_WORK])
        yield from _as_handed_out(first.exclude(stamp__suggested_with=str(stamp)))


def other_stale_pages(collection_id: int, stamp: Stamp) -> Iterator[Page]:
    stale = _refreshable(collection_id).exclude(stamp__suggested_with__startswith=stamp.major)
    yield from _as_handed_out(stale)[:MOST_A_ROUND]


def _places_of_work(collection_id: int) -> dict[int, int]:
    """For the documents that people last worked in, the position of the page."""
    lately = PageProgress.objects.filter(collection=collection_id, changed_at__gt=timezone.now() - SITTING)
    worked_on = lately.filter(Q(confirmed__gt=0) | Q(verified__gt=0)).order_by("-changed_at")
    return dict(reversed(list(worked_on.values_list("page__document", "page__position")[:PLACES_OF_WORK])))


def _as_handed_out(pages: QuerySet[Page]) -> QuerySet[Page]:
    return pages.select_related("document__collection").order_by("-progress__priority", "pk")


def _changed_lately() -> Q:
    return Q(changed_at__gt=timezone.now() - PAUSE)


def _is_open() -> Q:
    return Q(page__lease__expires_at__gt=timezone.now())


def _refreshable(collection_id: int) -> QuerySet[Page]:
    """Those that still have suggestions, or no glyph at all, and that nobody has open."""
    pages = Page.objects.filter(progress__collection=collection_id, progress__status=Status.OPEN)
    return pages.filter(stamp__suggested_with__gt="").exclude(pk__in=live_leases().values("page"))
