import gzip
import json
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils import timezone

from fudeato.jobs import recovery
from fudeato.jobs.models import Job, JobState
from fudeato.jobs.running import Run
from fudeato.learning import runs, tasks
from fudeato.learning.models import ModelVersion, PageUse, Schedule, TrainingRun, Verdict
from fudeato.learning.suggest import queue_suggestions
from fudeato.learning.versions import activate, active_version
from fudeato.learning.workers import training
from fudeato.learning.workers.disputes import dispute_verified_glyphs
from fudeato.library.models import Collection, Page, Visibility
from fudeato.transcription.models import Flag, Glyph, State
from fudeato.transcription.revert_work import revert_work
from fudeato_ocr.page import Box
from fudeato_ocr.training.adapt.teach import adapt
from tests.support.corpora import import_koji
from tests.support.factories import make_collection, make_document, run_jobs
from tests.support.learning import (
    SPELLING,
    UNKNOWN_NO,
    another_version,
    decide,
    keep_up,
    sample_page,
    sample_text,
    shipped_reader,
    snapshot_now,
    text_of,
    verified_page,
)
from tests.support.transcribing import Desk, addition, deletion


@pytest.fixture(autouse=True)
def short_runs(settings):
    settings.RETRAIN_EFFORT, settings.RETRAIN_MIN_GLYPHS = 0.01, 200


@pytest.fixture
def pages(document):
    return [verified_page(document, number) for number in (0, 1)]


@pytest.fixture
def no_training(monkeypatch):
    """For tests of what surrounds the training."""

    def report_and_keep(base, *_, progress):
        progress(1, 1)
        return base

    monkeypatch.setattr(training, "adapt", report_and_keep)


def in_two_collections(document, taught, tested):
    """So that no vote reaches the held-out page, and only training can change how it is read."""
    pages = [verified_page(document, 0, taught), verified_page(make_document(), 1, tested)]
    PageUse.objects.bulk_create([PageUse(pages[0].pk, False), PageUse(pages[1].pk, True)])
    return pages


def an_hour_passes():
    Schedule.objects.update_or_create(pk=1, defaults={"counted_at": timezone.now() - timedelta(hours=1)})
    tasks.train_when_due()


def downloaded_pages(client, run):
    download = b"".join(client.get(reverse("learning:snapshot", args=[run.pk])).streaming_content)
    header, *recorded = map(json.loads, gzip.decompress(download).splitlines())
    assert header["format"] == "fudeato-snapshot"
    return {row["page"]: "".join(glyph["text"] for glyph in row["glyphs"]) for row in recorded}


def during_training(monkeypatch, happening):
    """Has something happen once, at a run's first report of progress."""
    report, pending = Run.progress, [happening]

    def progress(run, done, total):
        if pending:
            pending.pop()()
        report(run, done, total)

    monkeypatch.setattr(Run, "progress", progress)


def test_a_scheduled_run_learns_a_projects_spelling_and_is_promoted(document, settings, site_admin, client):
    settings.RETRAIN_EFFORT, settings.RETRAIN_MIN_GLYPHS = 0.3, 100
    pages = in_two_collections(document, *[lambda text: SPELLING.get(text, text)] * 2)
    shipped = active_version()
    an_hour_passes()
    run_jobs()
    run = TrainingRun.objects.get()
    assert (run.verdict, run.rival, run.version, run.version.base) == (
        Verdict.BETTER,
        shipped,
        active_version(),
        shipped,
    )
    assert run.comparison["new"]["f1"] > run.comparison["old"]["f1"]

    queue_suggestions(new := sample_page(make_document(), 2))
    run_jobs()
    assert UNKNOWN_NO in text_of(new)
    assert set(Glyph.objects.filter(page=new).values_list("model_name", flat=True)) == {run.version.name}

    client.force_login(site_admin)
    for address in (reverse("learning:models"), reverse("learning:run", args=[run.pk]), run.version.get_absolute_url()):
        shown = client.get(address).text
        assert str(Verdict.BETTER.label) in shown
        assert f"{run.comparison['new']['f1']:.1%}" in shown
        assert "<polyline" in shown
    assert downloaded_pages(client, run) == {page.pk: text_of(page) for page in pages}

    client.post(reverse("learning:activate", args=[client.get(reverse("learning:models")).context["previous"].pk]))
    assert active_version() == shipped


def test_a_model_trained_on_wrong_labels_is_refused(document, settings, site_admin):
    settings.RETRAIN_EFFORT = 0.05
    in_two_collections(document, lambda text: "ぬ" if text in "のにをてしはもか" else text, lambda text: text)
    shipped = active_version()
    runs.start_run(site_admin)
    run_jobs()
    assert (TrainingRun.objects.get().verdict, active_version()) == (Verdict.WORSE, shipped)


def test_too_little_data_trains_nothing_and_says_so(document, site_admin, client):
    verified_page(document, 0)
    client.force_login(site_admin)
    client.post(reverse("learning:start"))
    run_jobs()
    assert ModelVersion.objects.count() == 1
    assert "too few verified pages" in client.get(reverse("learning:models")).text


def test_a_run_is_due_only_after_enough_new_glyphs(document):
    verified_page(document, 0)
    an_hour_passes()
    assert not runs.training_jobs().exists()
    verified_page(document, 1)
    assert runs.newly_verified() == 200
    TrainingRun.objects.create()
    assert runs.newly_verified() == 0


def test_the_hour_between_counts_is_kept_in_the_database(pages):
    tasks.train_when_due()
    Schedule.objects.update(counted_at=timezone.now() - timedelta(minutes=59))
    tasks.train_when_due()
    assert not runs.training_jobs().exists()
    Schedule.objects.update(counted_at=timezone.now() - timedelta(minutes=61))
    tasks.train_when_due()
    assert runs.training_jobs().count() == 1
    assert timezone.now() - Schedule.objects.get().counted_at < timedelta(minutes=1)


def test_a_closed_collection_teaches_the_site_only_if_it_opts_in(pages):
    for visibility, opts_in, teaches in (
        (Visibility.READABLE, False, True),
        (Visibility.MEMBERS, False, False),
        (Visibility.PRIVATE, False, False),
        (Visibility.PRIVATE, True, True),
    ):
        Collection.objects.update(visibility=visibility, teaches_site_model=opts_in)
        snapshot = snapshot_now()
        assert set(snapshot.training | snapshot.test) == (set(pages) if teaches else set())
        assert runs.newly_verified() == (200 if teaches else 0)


def test_a_snapshots_download_leaves_out_a_collection_that_has_closed_since(document, site_admin, client):
    public, closing = verified_page(document, 0), verified_page(make_document(make_collection()), 1)
    run = TrainingRun.objects.create(snapshot=snapshot_now().record("snapshots/closing.jsonl.gz"))
    client.force_login(site_admin)
    assert set(downloaded_pages(client, run)) == {public.pk, closing.pk}
    Collection.objects.filter(documents__pages=closing).update(visibility=Visibility.PRIVATE)
    assert downloaded_pages(client, run) == {public.pk: text_of(public)}


def test_typed_text_trains_where_its_box_is_sure(document):
    page = import_koji(sample_page(document, 0), sample_text(0), "verified")
    keep_up()
    doubtful = Glyph.objects.all().with_sure_boxes().first()
    Glyph.objects.filter(pk=doubtful.pk).update(box_confidence=0.8)
    known, sure = snapshot_now().training[page], Glyph.objects.all().with_sure_boxes()
    assert {(glyph.box, glyph.text) for glyph in known.glyphs} == {(glyph.box, glyph.text) for glyph in sure}
    assert len(known.glyphs) > 0.85 * len(sample_text(0))
    assert (doubtful.box in known.unsure, known.text) == (True, sample_text(0))


def test_two_runs_never_overlap(pages, site_admin):
    first = runs.start_run(site_admin)
    an_hour_passes()
    assert runs.start_run(site_admin) == first == runs.training_jobs().get()


def test_a_cancelled_run_leaves_no_model(pages, site_admin, monkeypatch):
    during_training(monkeypatch, lambda: runs.cancel_run(site_admin))
    runs.start_run(site_admin)
    run_jobs()
    assert (runs.training_jobs().get().state, TrainingRun.objects.get().verdict) == (JobState.CANCELLED, "")
    assert ModelVersion.objects.count() == 1


def test_a_run_whose_worker_died_is_shown_and_tried_again(no_training, pages, site_admin, monkeypatch, client):
    def die():
        raise SystemExit

    during_training(monkeypatch, die)
    job, shipped = runs.start_run(site_admin), active_version()
    with pytest.raises(SystemExit):
        run_jobs()
    Job.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=1))
    recovery.requeue_abandoned()
    client.force_login(site_admin)
    assert "was interrupted" in client.get(reverse("learning:models")).text
    assert active_version() == shipped
    run_jobs()
    assert TrainingRun.objects.get(job=job, job__state=JobState.DONE, job__attempt=2).version


def test_an_admins_choice_during_a_run_stands(no_training, pages, site_admin, monkeypatch):
    chosen = another_version()
    monkeypatch.setattr(training.Comparison, "verdict", Verdict.BETTER)
    during_training(monkeypatch, lambda: activate(site_admin, chosen))
    runs.start_run(site_admin)
    run_jobs()
    assert (TrainingRun.objects.get().verdict, active_version()) == (Verdict.SUPERSEDED, chosen)


def test_faults_are_skipped_and_counted(document, pages):
    no_image, removed = verified_page(document, 2), verified_page(document, 2)
    default_storage.delete(str(no_image.pyramid))
    Page.objects.filter(pk=removed.pk).update(removed_at=timezone.now())
    Glyph.objects.filter(pk=Glyph.objects.filter(page=pages[0]).first().pk).update(width=0)
    counts = snapshot_now().counts()
    assert (counts["empty_boxes"], counts["missing_images"], counts["removed_pages"]) == (1, 1, 1)
    assert counts["training_glyphs"] + counts["test_glyphs"] == Glyph.objects.filter(page__in=pages).count() - 1


def test_only_verified_glyphs_train_and_only_whole_pages_train_the_detector(pages, volunteer):
    PageUse.objects.bulk_create(PageUse(page.pk, held_out=False) for page in pages)
    unverified = Glyph.objects.filter(page=pages[0]).first()
    decide(volunteer, unverified, state=State.CONFIRMED)
    partial, whole = (snapshot_now().training[page] for page in pages)
    assert (partial.complete, partial.unsure, partial.text) == (False, (unverified.box,), "")
    assert unverified.box not in [glyph.box for glyph in partial.glyphs]
    assert (whole.complete, whole.text) == (True, text_of(pages[1]))


def test_verified_splits_and_merges_refit_the_reliability(pages, volunteer, reviewer):
    PageUse.objects.bulk_create(PageUse(page.pk, held_out=False) for page in pages)
    first, second = Desk(volunteer, pages[0]), Desk(reviewer, pages[0])
    upper, lower, whole = first.glyphs()[:3]
    merged = Box(*upper["box"]).union(Box(*lower["box"]))
    first.save(deletion(upper), deletion(lower), addition(upper, box=list(merged)), kind="merge")
    x, y, width, height = whole["box"]
    halves = [Box(x, y + side * (height // 2), width, height // 2) for side in (0, 1)]
    first.save(deletion(whole), *(addition(whole, box=list(half)) for half in halves), kind="split")
    assert not snapshot_now().training_set().corrections

    second.confirm_all()
    lesson, base = snapshot_now().training_set(), shipped_reader().model
    assert {(join.first, join.second, join.joined) for join in lesson.corrections} == {
        (Box(*upper["box"]), Box(*lower["box"]), True),
        (*halves, False),
    }
    one_unfinished_page = replace(lesson, pages=[replace(lesson.pages[0], complete=False)])
    before, after = (model.parts["reliability"] for model in (base, adapt(base, one_unfinished_page, 0.001)))
    assert {name.rpartition(".")[2] for name in after if not np.array_equal(after[name], before.get(name))} == {
        "joined",
        "apart",
    }


def test_a_vandals_reverted_work_is_not_in_the_next_snapshot(pages, collection, owner, volunteer):
    def labels():
        snapshot = snapshot_now()
        return [glyph.text for page in (snapshot.training | snapshot.test).values() for glyph in page.glyphs]

    honest = labels()
    for glyph in Glyph.objects.filter(text="の"):
        decide(volunteer, glyph, text="糞")
    assert "糞" in labels()
    revert_work(owner, collection, volunteer)
    assert labels() == honest


def test_a_slip_returns_to_review_but_a_convention_does_not(document, volunteer):
    for number in range(3):
        verified_page(document, number, lambda text: "ニ" if text == "に" else text)
    slip = Glyph.objects.filter(text="の").order_by("pk").first()
    decide(volunteer, slip, text="山")
    keep_up()
    assert dispute_verified_glyphs(active_version(), since=None) == 1
    slip.refresh_from_db()
    assert (slip.state, slip.flag, slip.text, slip.candidates[0][0]) == (State.CONFIRMED, Flag.MODEL, "山", "の")
