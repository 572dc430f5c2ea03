"""How many of the machine's errors volunteers had to fix, page by page."""

from django.db.models import Count, Exists, F, Min, OuterRef, Q
from django.utils.translation import gettext as _

from fudeato.charts import Chart, Series
from fudeato.learning.teaching import MAIN_TEXT
from fudeato.library.models import Collection
from fudeato.transcription.models import Decision, Glyph, Kind, PageProgress

PAGES_PLOTTED = 100


def corrections_chart(collection: Collection) -> Chart | None:
    """For the pages that people finished last, in the order in which they began them."""
    pages = _finished_pages(collection)
    errors = _errors_in_a_hundred([progress.pk for progress in pages])
    pages = [progress for progress in pages if progress.pk in errors]
    if not pages:
        return None
    # A page that was left open may have been read by an earlier model, so only a model's first page is marked.
    first_pages = {progress.model_name: index for index, progress in reversed(list(enumerate(pages)))}
    marks = {first_pages[name]: name for name in sorted(first_pages, key=first_pages.__getitem__)}
    series = Series(_("Corrected"), [errors[progress.pk] for progress in pages])
    labels = [str(progress.page) for progress in pages]
    return Chart(_("Corrections for each 100 characters, page by page"), labels, [series], marks=marks)


def _finished_pages(collection: Collection) -> list[PageProgress]:
    imported = Decision.objects.filter(page=OuterRef("page"), kind=Kind.IMPORT)
    read = PageProgress.objects.filter(collection=collection, page__removed_at=None).exclude(model_name="")
    finished = read.filter(~Exists(imported), Q(confirmed__gt=0) | Q(verified__gt=0), suggested=0)
    latest = PageProgress.objects.filter(pk__in=finished.order_by("-changed_at").values("pk")[:PAGES_PLOTTED])
    return list(latest.select_related("page").alias(begun=Min("page__decisions__created_at")).order_by("begun", "pk"))


def _errors_in_a_hundred(page_ids: list[int]) -> dict[int, float]:
    """A suggestion that was deleted and a character that was added count together as one wrong reading."""
    present, suggested = Q(deleted_at=None), ~Q(model_name="")
    glyphs = Glyph.with_deleted.filter(page__in=page_ids, role__in=MAIN_TEXT, version__gt=0).values_list("page")
    counts = glyphs.annotate(
        characters=Count("pk", filter=present),
        changed=Count("pk", filter=present & suggested & ~Q(text=F("suggested_text"))),
        added=Count("pk", filter=present & ~suggested),
        removed=Count("pk", filter=~present & suggested),
    )
    return {
        page: 100 * (changed + max(added, removed)) / characters
        for page, characters, changed, added, removed in counts
        if characters
    }
