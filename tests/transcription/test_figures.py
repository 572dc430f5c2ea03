from django.utils import timezone

from fudeato.transcription import figures
from tests.support.factories import make_document, make_page
from tests.support.transcribing import change, suggest


def test_progress_counts_unread_pages_and_not_removed_ones(
    first, second, collection, document, django_assert_num_queries
):
    make_page(document)
    removed = suggest(make_page(document), "雪")
    removed.removed_at = timezone.now()
    removed.save()
    first.confirm_all()
    second.save(*map(change, second.glyphs()[:4]))
    empty = make_document(collection)
    with django_assert_num_queries(1):
        by_document = figures.progress_by_document([document, empty])
    found = by_document[document.pk]
    assert (found.pages, found.unread, found.review, found.glyphs) == (2, 1, 1, 5)
    assert (found.verified_glyphs, found.confirmed_glyphs, by_document[empty.pk].glyphs) == (4, 1, 0)
    assert figures.progress_by_collection([collection])[collection.pk] == found


def test_activity_hit_rate_and_agreement(first, second, judge, collection):
    assert figures.hit_rate(collection) is None
    first.fix(0, "秋")
    first.confirm_all()
    second.fix(1, "乃")
    second.save(*map(change, second.glyphs()[:4]))

    yesterday, today = figures.activity_by_day(collection, days=2)
    assert (yesterday.transcribed, today.transcribed, today.reviewed) == (0, 6, 3)
    assert figures.hit_rate(collection) == today.hit_rate == 0.8
    assert [(v.user, v.checked, v.agreement) for v in figures.volunteers(collection)] == [
        (first.user, 4, 0.75),
        (second.user, 0, None),
    ]
    assert list(figures.contributors(collection)) == [first.user, second.user]
