from datetime import timedelta

from django.core.files.storage import default_storage
from django.utils import timezone
from rapidfuzz.distance import Levenshtein

from fudeato.jobs.models import Job, JobState
from fudeato.learning.models import Embedding, GivenText
from fudeato.learning.suggest import queue_suggestions, reading_jobs
from fudeato.learning.versions import active_version
from fudeato.library.models import Page
from fudeato.library.pictures import scan_of
from fudeato.transcription.models import Glyph, PageProgress, State
from fudeato_ocr.page import Box
from fudeato_ocr.pipeline import Reader
from tests.support.corpora import import_koji
from tests.support.factories import make_page, run_jobs
from tests.support.learning import keep_up, sample_page, sample_text, shipped_reader, text_of


def test_a_page_gets_suggestions_that_name_their_model(document):
    page = sample_page(document, 0)
    queue_suggestions(page)
    run_jobs()
    glyphs = Glyph.objects.filter(page=page)
    assert Levenshtein.normalized_distance(text_of(page), sample_text(0)) < 0.25
    assert set(glyphs.values_list("state", "model_name")) == {(State.SUGGESTED, active_version().name)}
    assert Embedding.objects.filter(page=page).count() == glyphs.count()


def test_reading_a_page_gives_its_embeddings_without_a_second_look(document, monkeypatch):
    page, embed = sample_page(document, 0), Reader.embed
    monkeypatch.delattr(Reader, "embed")
    queue_suggestions(page)
    run_jobs()
    stored = list(Embedding.objects.filter(page=page))
    again = embed(shipped_reader(), scan_of(page), [Box(*each.box) for each in stored])
    assert len(stored) > 50
    assert min(vector @ each.vector for each, vector in zip(stored, again, strict=True)) > 0.9


def test_a_page_with_doubts_is_handed_out_before_a_blank_one(document):
    written, blank = sample_page(document, 0), make_page(document)
    for page in (written, blank):
        queue_suggestions(page)
    run_jobs()
    assert [job.state for job in reading_jobs([written.pk, blank.pk])] == [JobState.DONE] * 2
    assert PageProgress.objects.get(page=written).priority > PageProgress.objects.get(page=blank).priority == 0


def test_a_missing_image_fails_its_job_with_the_cause(page):
    default_storage.delete(str(page.pyramid))
    queue_suggestions(page)
    run_jobs()
    assert page.name in reading_jobs([page.pk]).get(state=JobState.FAILED).error


def test_a_removed_page_is_skipped(page):
    queue_suggestions(page)
    Page.objects.filter(pk=page.pk).update(removed_at=timezone.now())
    run_jobs()
    assert "skipped" in reading_jobs([page.pk]).get(state=JobState.DONE).result


def test_a_page_that_nobody_queued_is_read_once_its_importer_has_had_time(page):
    keep_up()
    assert not reading_jobs([page.pk]).exists()
    Page.objects.update(created_at=timezone.now() - timedelta(minutes=2))
    keep_up()
    keep_up()
    assert Job.objects.get(kind="learning.read_page").state == JobState.DONE


def test_a_text_that_the_first_release_left_waiting_is_imported_once(page):
    GivenText.objects.create(page=page, text="月日", verified=True)
    for _ in range(2):
        keep_up()
    assert reading_jobs([page.pk]).get().result["unplaced_text"] == text_of(page) == "月日"
    assert (page.decisions.count(), PageProgress.objects.get(page=page).verified) == (1, 2)


def test_another_pages_text_is_kept_and_reported_and_trains_nothing(document):
    page = import_koji(sample_page(document, 0), text := "国鉄道電信局長官房会計課報告書" * 8)
    queue_suggestions(page)
    run_jobs()
    assert (reading_jobs([page.pk]).get().result["fits"], text_of(page)) == (False, text)
    assert Embedding.objects.exclude(text="").count() <= 2
