"""The dashboard's plots."""

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from fudeato.charts import Chart, Series
from fudeato.library.models import Collection
from fudeato.portal.models import DailyProgress
from fudeato.transcription.figures import Progress, activity_by_day, progress_by_collection


def record_progress() -> None:
    today = timezone.localdate()
    for pk, progress in progress_by_collection(Collection.objects.all()).items():
        counts = {"verified_glyphs": progress.verified_glyphs, "confirmed_glyphs": progress.confirmed_glyphs}
        DailyProgress.objects.update_or_create(counts, collection_id=pk, day=today)


def plots_of(collection: Collection, now: Progress) -> list[Chart]:
    days = activity_by_day(collection)
    recorded = {row.day: row for row in DailyProgress.objects.filter(collection=collection, day__gte=days[0].day)}
    standings = [*(recorded.get(day.day) for day in days[:-1]), now]
    labels = [date_format(day.day, "MONTH_DAY_FORMAT") for day in days]
    verified = Series(_("Verified"), [row.verified_glyphs if row else None for row in standings])
    waiting = Series(_("To review"), [row.confirmed_glyphs if row else None for row in standings])
    transcribed = Series(_("Transcribed"), [day.transcribed for day in days])
    reviewed = Series(_("Reviewed"), [day.reviewed for day in days])
    hits = Series(_("Accepted"), [None if day.hit_rate is None else 100 * day.hit_rate for day in days])
    return [
        Chart(_("Verified glyphs"), labels, [verified]),
        Chart(_("Glyphs waiting for review"), labels, [waiting]),
        Chart(_("Glyphs a day"), labels, [transcribed, reviewed]),
        Chart(_("Suggestions accepted unchanged"), labels, [hits], unit="%"),
    ]
