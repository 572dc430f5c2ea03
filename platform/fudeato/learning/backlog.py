"""What the machine has not kept up with: pages never read, embeddings out of date, suggestions worth making again."""

from datetime import datetime, timedelta

from django.db.models import Exists, F, Min, OuterRef, Q, QuerySet
from django.db.models.functions import Greatest
from django.utils import timezone

from fudeato.jobs.bookmarks import Bookmark
from fudeato.learning.engines import choices_of
from fudeato.learning.lexicons import lexicons_in_use
from fudeato.learning.models import Embedding, Knowledge, ModelVersion, PageStudy, Urgency
from fudeato.library.models import Collection, Page
from fudeato.transcription.models import Glyph, PageProgress, Status

IMPORTERS_TURN = timedelta(minutes=1)
"""An importer may still be about to store a new page's labels."""
PAUSE = timedelta(minutes=2)
PAGES_NEAR_THE_WORK = 10
GROWTH_WORTH_A_REFRESH = 1.25


def pages_never_queued(most: int) -> list[Page]:
    bookmark = Bookmark("reading")
    unread = Q(progress=None) | Q(progress__status=Status.UNREAD)
    unqueued = Page.objects.filter(unread, study=None, changed_at__gte=bookmark.since)
    bookmark.move_to(unqueued.aggregate(oldest=Min("changed_at"))["oldest"])
    forgotten = unqueued.filter(created_at__lt=timezone.now() - IMPORTERS_TURN)
    with_new_text = Page.objects.filter(given_text__is_new=True)
    return [page for pages in (forgotten, with_new_text) for page in pages.select_related("document").order_by()[:most]]


def pages_to_align() -> QuerySet[PageProgress]:
    """First those that somebody has open, and so is waiting for."""
    waiting = PageProgress.objects.filter(unaligned__gt=0, page__removed_at=None)
    by_urgency = waiting.order_by(F("page__lease__expires_at").desc(nulls_last=True), "changed_at")
    return by_urgency.select_related("page__document__collection")


def collections_to_embed(version: ModelVersion) -> set[int]:
    bookmark = _bookmark(version)
    behind = _behind(version, bookmark.since).values_list("collection")
    oldest = dict(behind.annotate(oldest=Min(Greatest("changed_at", "page__changed_at"))))
    bookmark.move_to(min(oldest.values(), default=None))
    return set(oldest)


def pages_with_lessons(collection_id: int, version: ModelVersion, most: int) -> list[Page]:
    """Those to embed where a glyph was just verified."""
    verified = Glyph.objects.all().verified().filter(_changed_lately(), page=OuterRef("page"))
    behind = _behind_in(collection_id, version).filter(_changed_lately(), Exists(verified))
    return [progress.page for progress in behind[:most]]


def pages_at_rest(collection_id: int, version: ModelVersion, most: int) -> list[Page]:
    """Those to embed that nobody is working on. After a change of model that is all, so verified glyphs go first."""
    behind = _behind_in(collection_id, version).exclude(_changed_lately() & _is_open())
    queues = (behind.filter(verified__gt=0), behind.filter(verified=0))
    return [progress.page for queue in queues for progress in queue[:most]][:most]


def pages_to_refresh() -> QuerySet[PageStudy]:
    return _refreshable().filter(urgency__gt=Urgency.NONE).exclude(_is_open())


def note_setup(collection: Collection, version: ModelVersion) -> None:
    """Another model, profile, lexicon or engine makes all of a collection's suggestions out of date."""
    choices = (collection.profile, collection.segmenter, collection.classifier, lexicons_in_use(collection.pk))
    setup = " ".join(map(str, (version.pk, *choices, *choices_of(collection.pk))))
    knowledge = Knowledge.objects.only("setup").get_or_create(collection=collection)[0]
    if knowledge.setup != setup:
        if knowledge.setup:
            _raise_urgency(_refreshable().filter(collection=collection), Urgency.EVENTUALLY)
            start_class_models_over(collection.pk)
        Knowledge.objects.filter(pk=knowledge.pk).update(setup=setup)


def note_lessons(collection_id: int, taught_on: list[Page]) -> None:
    """Pages that people will open next are read again at once. The others wait until there is much more to go on."""
    pages = _refreshable().filter(collection_id=collection_id)
    near = [pages.order_by("-page__progress__priority", "pk")]
    for page in {page.document_id: page for page in taught_on}.values():
        in_document = pages.filter(page__document=page.document_id)
        near.append(in_document.filter(page__position__gte=page.position).order_by("page__position"))
    for some in near:
        _raise_urgency(pages.filter(pk__in=some.values("pk")[:PAGES_NEAR_THE_WORK]), Urgency.SOON)
    examples = Knowledge.objects.only("examples").get(pk=collection_id).examples
    fewer = Q(read_with_examples__lt=examples / GROWTH_WORTH_A_REFRESH)
    _raise_urgency(
        pages.filter(fewer | Q(read_with_examples__gt=examples * GROWTH_WORTH_A_REFRESH)), Urgency.EVENTUALLY
    )


def start_class_models_over(collection_id: int) -> None:
    examples = Embedding.objects.filter(collection_id=collection_id).exclude(text="")
    texts = list(examples.order_by("text").values_list("text", flat=True).distinct())
    Knowledge.objects.filter(pk=collection_id).update(class_models=b"", unlearned=texts, generation=F("generation") + 1)


def _behind(version: ModelVersion, since: datetime) -> QuerySet[PageProgress]:
    """A removed page is here until its embeddings are gone."""
    edited = PageProgress.objects.filter(changed_at__gte=since).values("pk")
    removed_or_restored = Page.with_removed.filter(changed_at__gte=since).order_by().values("pk")
    changed = PageProgress.objects.filter(pk__in=edited.union(removed_or_restored)).exclude(status=Status.UNREAD)
    never = Q(page__study__embedded_version=None)
    outdated = Q(page__study__embedded_version__lt=F("version")) | ~Q(page__study__embedded_by=version)
    is_present = Q(page__removed_at=None)
    return changed.filter(is_present & (never | outdated) | ~is_present & ~never)


def _behind_in(collection_id: int, version: ModelVersion) -> QuerySet[PageProgress]:
    behind = _behind(version, _bookmark(version).since).filter(collection_id=collection_id)
    return behind.select_related("page__document").order_by("-changed_at")


def _bookmark(version: ModelVersion) -> Bookmark:
    return Bookmark(f"embedding-{version.pk}")


def _changed_lately() -> Q:
    return Q(changed_at__gt=timezone.now() - PAUSE)


def _is_open() -> Q:
    return Q(page__lease__expires_at__gt=timezone.now())


def _refreshable() -> QuerySet[PageStudy]:
    """With untouched suggestions, or with no glyph at all."""
    has_suggestions = Q(page__progress__suggested__gt=0) | Q(page__progress__status=Status.OPEN)
    return PageStudy.objects.filter(has_suggestions, read_with_examples__isnull=False, page__removed_at=None)


def _raise_urgency(pages: QuerySet[PageStudy], urgency: Urgency) -> None:
    pages.filter(urgency__lt=urgency).update(urgency=urgency)
