"""A collection's own model, the gate's votes, and the plot of what volunteers had to correct."""

from dataclasses import replace

import pytest
from django.core.files.storage import default_storage
from django.urls import reverse
from PIL import Image

from fudeato.learning import runs, tasks
from fudeato.learning.error_plot import corrections_chart
from fudeato.learning.models import Embedding, ModelVersion, PageUse, Schedule, TrainingRun, Verdict
from fudeato.learning.similar import similar_to_glyph
from fudeato.learning.suggest import queue_suggestions
from fudeato.learning.versions import activate, active_version, version_for
from fudeato.learning.workers import training
from fudeato.library.models import Collection, Visibility
from fudeato.portal.erasing import erase
from fudeato.transcription.importing import import_transcription
from fudeato.transcription.models import Glyph, PageProgress, Region
from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box
from fudeato_ocr.window import Window
from tests.support.factories import make_document, make_page, run_jobs
from tests.support.learning import SAMPLES, keep_up, sample_page, snapshot_now, truth, verified_page, with_unknown_no
from tests.support.transcribing import Desk, labelled, suggest


@pytest.fixture(autouse=True)
def no_training(settings, monkeypatch):
    """These tests are about what surrounds the training, so the new model is the old one under another name."""
    settings.RETRAIN_EFFORT, settings.RETRAIN_MIN_GLYPHS, settings.RETRAIN_CHECK_SECONDS = 0.01, 200, 0
    monkeypatch.setattr(training, "adapt", lambda base, *_, **__: replace(base))


def training_and_test_pages(document, respell=lambda text: text):
    pages = [verified_page(document, number, respell) for number in (0, 1)]
    PageUse.objects.bulk_create([PageUse(pages[0].pk, False), PageUse(pages[1].pk, True)])
    return pages


def model_that_reads(document):
    queue_suggestions(page := sample_page(document, 2))
    run_jobs()
    return PageProgress.objects.get(page=page).model_name


def test_a_private_collection_gets_a_model_that_no_other_reads_with(
    collection, document, owner, site_admin, client, monkeypatch
):
    Collection.objects.update(visibility=Visibility.PRIVATE)
    pages, public = training_and_test_pages(document), verified_page(make_document(), 2)
    monkeypatch.setattr(training.Comparison, "verdict", Verdict.BETTER)
    assert set((snapshot := snapshot_now(collection)).training | snapshot.test) == set(pages)
    site_model, address = active_version(), reverse("learning:collection_model", args=[collection.pk])
    client.force_login(owner)
    client.post(address, {"action": "train"})
    run_jobs()
    own = TrainingRun.objects.get(collection=collection).version
    assert (version_for(collection.pk), active_version()) == (own, site_model)
    assert [model_that_reads(each) for each in (document, public.document)] == [own.name, site_model.name]
    assert own.name in client.get(address).text
    with pytest.raises(InputError, match="belongs to one collection"):
        activate(site_admin, own)

    keep_up()
    assert set(Embedding.objects.filter(collection=collection).values_list("model", flat=True)) == {own.pk}
    found = similar_to_glyph(owner, Glyph.objects.filter(page=pages[0], text="の").first())
    assert {each.glyph.page for each in found} == {*pages, public}

    client.post(address, {"action": "use_site_model"})
    assert version_for(collection.pk) == site_model
    erase(collection.pk, lambda *_: None)
    assert list(ModelVersion.objects.all()) == [site_model]
    assert not default_storage.exists(str(own.file))


def test_only_a_collection_that_asked_for_a_model_is_trained_on_schedule(collection, document, owner):
    Collection.objects.update(visibility=Visibility.PRIVATE)
    training_and_test_pages(document)
    Schedule.objects.create()
    tasks.train_when_due()
    assert not runs.training_jobs(collection).exists()
    runs.start_run(owner, collection)
    runs.cancel_run(owner, collection)
    tasks.train_when_due()
    assert [job.state for job in runs.training_jobs(collection).order_by("pk")] == ["cancelled", "queued"]
    assert not runs.training_jobs().exists()


def test_the_gate_lets_training_pages_vote_for_both_models_and_held_out_pages_for_neither(document, site_admin):
    _taught, held_out = training_and_test_pages(document, with_unknown_no)
    Glyph.objects.filter(page=held_out, text="に").update(text="𛂌")
    runs.start_run(site_admin)
    run_jobs()
    comparison = TrainingRun.objects.get().comparison
    misread = {true for true, _read, _count in comparison["confusions"]}
    assert comparison["old"] == comparison["new"]
    assert "𛂌" in misread
    assert sum(count for true, _read, count in comparison["confusions"] if true == with_unknown_no("の")) <= 1


@pytest.mark.parametrize("first_line", ["confirmed", "verified"])
def test_a_run_places_typed_text_that_has_no_sure_box(document, site_admin, monkeypatch, first_line):
    typed, _held_out = training_and_test_pages(document)
    glyphs = Glyph.objects.filter(page=typed)
    glyphs.update(x=None, y=None, width=None, height=None, placed_by="", box_confidence=0)
    glyphs.filter(line=glyphs.first().line).update(state=first_line)
    unverified = glyphs.filter(state="confirmed").count()
    monkeypatch.setattr(training, "FEWEST_TEST_GLYPHS", 10**6)  # The run may end once it has its snapshot.
    runs.start_run(site_admin)
    run_jobs()
    counts, verified = TrainingRun.objects.get().counts, glyphs.count() - unverified
    assert 0.8 * verified < counts["boxes_found"] == counts["training_glyphs"] <= verified
    assert counts["complete_pages"] == (not unverified)


def test_a_sideways_page_is_embedded_and_learned_upright(document, tmp_path):
    Image.open(SAMPLES[0]).rotate(90, expand=True).save(tmp_path / "turned.png")
    upright, turned = verified_page(document, 0), make_page(document, tmp_path / "turned.png")
    window = Window(Scan.open(tmp_path / "turned.png"), Box(0, 0, turned.width, turned.height), 90)
    import_transcription(turned, labelled(*window.reading_on_page(truth(0)).lines), None, "verified")
    Region.objects.filter(page=turned).update(turn=90)
    PageUse.objects.bulk_create(PageUse(page.pk, held_out=False) for page in (upright, turned))
    keep_up()
    first, second = (Glyph.objects.all().filter(page=page).in_reading_order() for page in (upright, turned))
    likeness = [
        sum(a * b for a, b in zip(x.embedding.vector, y.embedding.vector, strict=True))
        for x, y in zip(first, second, strict=True)
    ]
    assert min(likeness) > 0.9
    known = snapshot_now().training
    assert known[turned].glyphs == known[upright].glyphs
    assert Scan.open(known[turned].image).width == upright.width


def test_the_plot_counts_corrections_page_by_page_and_marks_each_model(collection, document, volunteer):
    assert corrections_chart(collection) is None
    for model, typed in (("first", "乍恐以書面"), ("first", "乍恐書付"), ("second", "乍恐以書付"), ("third", "")):
        page = suggest(make_page(document), "乍恐以書付")
        PageProgress.objects.filter(page=page).update(model_name=model)
        if typed:
            Desk(volunteer, page).type(0, typed)
    chart = corrections_chart(collection)
    assert (chart.series[0].values, chart.marks) == ([20, 25, 0], {0: "first", 2: "second"})
