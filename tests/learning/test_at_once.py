"""Verified glyphs help their collection without a training run."""

from datetime import timedelta

import pytest
from django.utils import timezone

from fudeato.jobs.broker import app
from fudeato.jobs.models import Job
from fudeato.learning import backlog, tasks, work
from fudeato.learning.models import Adaptation, Embedding, ModelVersion, PageStamp
from fudeato.learning.stamps import current_stamp
from fudeato.learning.suggest import queue_suggestions
from fudeato.learning.versions import activate, active_version
from fudeato.library.models import Page
from fudeato.transcription.leases import release_lease, take_lease
from fudeato.transcription.models import Glyph, PageProgress, State, Status
from tests.support.corpora import import_koji
from tests.support.factories import make_document, make_page, run_jobs
from tests.support.learning import (
    UNKNOWN_NO,
    another_version,
    decide,
    keep_up,
    sample_page,
    sample_text,
    text_of,
    verified_page,
    with_unknown_no,
)
from tests.support.transcribing import suggest


def read(page):
    queue_suggestions(page)
    run_jobs()
    return page


def offers(page, text):
    return sum(text in dict(glyph.candidates[:3]) for glyph in Glyph.objects.filter(page=page))


@pytest.fixture
def waiting(document):
    return read(sample_page(document, 1))


def test_a_character_that_no_model_knows_is_offered_in_its_own_collection_only(document, waiting):
    verified_page(document, 0, with_unknown_no)
    keep_up()
    assert offers(waiting, UNKNOWN_NO) >= 0.8 * sample_text(1).count("の")
    assert offers(read(sample_page(make_document(), 1)), UNKNOWN_NO) == 0


def test_a_collections_convention_is_followed_there_only(document, waiting):
    assert "ニ" not in text_of(waiting)
    verified_page(document, 0, lambda text: text.replace("に", "ニ"))
    keep_up()
    assert text_of(waiting).count("ニ") >= 0.7 * sample_text(1).count("に")
    assert "ニ" not in text_of(read(sample_page(make_document(), 1)))


def test_an_open_page_waits_and_a_decision_stays(document, waiting, volunteer):
    decided = Glyph.objects.filter(page=waiting, text="の").first()
    decide(volunteer, decided, state=State.CONFIRMED, text="乃")
    take_lease(volunteer, waiting)
    before = text_of(waiting)
    verified_page(document, 0, with_unknown_no)
    keep_up()
    assert (text_of(waiting), offers(waiting, UNKNOWN_NO)) == (before, 0)

    release_lease(volunteer, waiting.pk)
    keep_up()
    assert offers(waiting, UNKNOWN_NO) > 0
    assert Glyph.objects.values_list("text", "state").get(pk=decided.pk) == ("乃", State.CONFIRMED)


def test_a_removed_page_takes_its_lessons_with_it(document, waiting):
    teacher = verified_page(document, 0, with_unknown_no)
    keep_up()
    Page.objects.filter(pk=teacher.pk).update(removed_at=timezone.now())
    keep_up()
    assert offers(waiting, UNKNOWN_NO) == 0
    assert Adaptation.objects.get().examples == 0


def test_a_round_does_nothing_once_the_machine_has_caught_up(document, waiting):
    verified_page(document, 0)
    keep_up()
    keep_up()
    busy, idle = Job.objects.filter(kind=work.refresh.name).order_by("pk")
    assert (busy.result, idle.result) == ({"embedded": 1, "read": 1}, {})


def test_rounds_rest_in_between_but_typed_text_starts_one_at_once(page):
    tasks.refresh_when_due()
    run_jobs()
    tasks.refresh_when_due()
    assert Job.objects.get().state == "done"
    import_koji(page, "乍恐")
    tasks.refresh_when_due()
    assert Job.objects.get().state == "queued"


def test_one_collections_lost_model_does_not_stop_the_others(collection, document):
    lost = ModelVersion.objects.create(name="lost", file="models/lost.zip", collection=collection)
    Adaptation.objects.create(collection=collection, own_model=lost)
    pages = [suggest(make_page(each), "山") for each in (document, make_document())]
    tasks.refresh_when_due()
    run_jobs()
    assert "lost.zip is missing" in Job.objects.get(state="failed").error
    assert [embedding.page for embedding in Embedding.objects.all()] == pages[1:]


def test_embeddings_and_suggestions_follow_the_model(document, waiting, site_admin):
    verified_page(document, 0)
    keep_up()
    examples, version = Adaptation.objects.get().examples, another_version()
    activate(site_admin, version)
    keep_up()
    assert set(Embedding.objects.values_list("model", flat=True)) == {version.pk}
    assert Embedding.objects.exclude(text="").count() == examples == Adaptation.objects.get().examples
    assert set(Glyph.objects.filter(page=waiting).values_list("model_name", flat=True)) == {version.name}


def test_a_moved_box_is_embedded_again(waiting, volunteer):
    first, second = Glyph.objects.filter(page=waiting).order_by("pk")[:2]
    decide(volunteer, first, box=list(second.box))
    keep_up()
    assert Embedding.objects.get(glyph=first).vector == pytest.approx(
        Embedding.objects.get(glyph=second).vector, abs=0.06
    )


def test_a_lesson_does_not_wait_behind_an_import(document):
    queue_suggestions(first := sample_page(document, 1))
    verified_page(document, 0, with_unknown_no)
    tasks.refresh_when_due()
    app.tasks[work.read_page.name].run(Job.objects.get(kind=work.read_page.name).pk)
    assert offers(first, UNKNOWN_NO) > 0


def test_an_open_page_is_embedded_only_for_a_lesson_which_goes_first(document, volunteer):
    def waiting_pages():
        to_embed = backlog.pages_to_embed(document.collection_id, active_version())
        return [list(backlog.just_verified(to_embed)), list(backlog.at_rest(to_embed))]

    taught, worked_on, left = (suggest(make_page(document), "山") for _ in range(3))
    for page in (taught, worked_on):
        take_lease(volunteer, page)
    assert waiting_pages() == [[], [left]]
    decide(volunteer, taught.glyphs.get(), state=State.VERIFIED)
    for page in (worked_on, left):
        decide(volunteer, page.glyphs.get(), state=State.CONFIRMED)
    assert waiting_pages() == [[taught], [left]]


def test_a_round_skips_old_pages_but_none_that_waits_or_changes(document, volunteer):
    def to_embed():
        return [progress.page for progress in backlog.pages_to_embed(document.collection_id, active_version())]

    page, long_ago = suggest(make_page(document), "山"), timezone.now() - timedelta(days=1)
    for rows in (Page.objects, PageProgress.objects):
        rows.update(changed_at=long_ago)
    assert to_embed() == to_embed() == [page]
    keep_up()
    assert not to_embed()
    PageStamp.objects.update(embedded_version=0)
    assert not to_embed(), "It read a page that has not changed."
    decide(volunteer, page.glyphs.get(), state=State.CONFIRMED)
    assert to_embed()


def test_a_small_lesson_in_a_large_collection_refreshes_only_pages_near_the_work(collection, page):
    def stale(which):
        return list(dict.fromkeys(which(collection.pk, current_stamp(collection))))

    pages = Page.objects.bulk_create(
        Page(document=page.document, position=n, width=1, height=1, import_key=n) for n in range(2, 62)
    )
    PageProgress.objects.bulk_create(PageProgress(p.pk, collection.pk, Status.OPEN, suggested=1) for p in pages)
    Adaptation.objects.create(collection=collection, examples=1020)
    stamp = str(current_stamp(collection))
    PageStamp.objects.bulk_create(PageStamp(p.pk, collection.pk, suggested_with=stamp) for p in pages)
    PageProgress.objects.filter(page=pages[30]).update(status=Status.VERIFIED, verified=10)
    assert not stale(backlog.stale_pages_near_the_work)

    Adaptation.objects.update(examples=1030, version=1)
    near = backlog.PAGES_NEAR_THE_WORK
    assert stale(backlog.stale_pages_near_the_work) == pages[31 : 31 + near] + pages[:near]
    assert not stale(backlog.other_stale_pages)

    Adaptation.objects.update(examples=1300, version=2)
    assert len(stale(backlog.other_stale_pages)) == len(pages) - 1


@pytest.mark.parametrize("classifier", ["frequency", "autoassociative"])
def test_per_class_models_learn_a_new_character(collection, document, classifier, volunteer):
    collection.classifier = classifier
    collection.save()
    teacher = read(sample_page(document, 0))
    boxes = [glyph.box for glyph in Glyph.objects.filter(page=verified_page(make_document(), 0), text="の")]
    for glyph, box in zip(Glyph.objects.filter(page=teacher), boxes, strict=False):
        decide(volunteer, glyph, box=list(box), text=UNKNOWN_NO, state=State.VERIFIED)
    keep_up()
    assert offers(read(sample_page(document, 1)), UNKNOWN_NO) >= sample_text(1).count("の") / 2
    assert Adaptation.objects.get(collection=collection).characters_to_teach == []
