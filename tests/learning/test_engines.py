import pytest
from django.urls import reverse
from rapidfuzz.distance import LCSseq, Levenshtein

from fudeato.jobs.models import JobState
from fudeato.learning.engines import MOST_FAILURES, choices_of, choose_engines, record_of
from fudeato.learning.models import EngineReading
from fudeato.learning.suggest import queue_suggestions, reading_jobs
from fudeato.learning.versions import active_version
from fudeato.transcription.models import Glyph, State
from fudeato_ocr.engines import Record, declared_engine
from tests.recognition.reading_support import columns
from tests.support.engines import TESSERACT, needs_tesseract, printing, script
from tests.support.factories import make_page, run_jobs
from tests.support.learning import decide, keep_up, sample_page, sample_text, text_of


@pytest.fixture
def use(settings, owner, collection):
    def declare_and_choose(declaration):
        settings.ENGINES = [declared_engine("ndl", declaration, 30)]
        choose_engines(owner, collection, ["ndl"])

    return declare_and_choose


@pytest.fixture
def address(collection):
    return reverse("learning:engines", args=[collection.pk])


def read(page):
    queue_suggestions(page)
    run_jobs()
    return reading_jobs([page.pk]).get(state=JobState.DONE).result


def model_names(page):
    return set(Glyph.objects.filter(page=page).values_list("model_name", flat=True))


def test_choosing_an_engine_has_the_pages_read_again_and_each_suggestion_names_its_readers(
    client, settings, owner, document, address
):
    settings.ENGINES = [declared_engine("ndl", printing(columns()), 30)]
    read(page := sample_page(document, 0))
    assert model_names(page) == {active_version().name}
    client.force_login(owner)
    client.post(address, {"engines": ["ndl"]})
    keep_up()
    assert model_names(page) >= {f"{active_version().name}+ndl", "ndl"}
    assert sample_text(0)[:40] in text_of(page)
    client.post(address, {})
    keep_up()
    assert model_names(page) == {active_version().name}


@needs_tesseract
def test_tesseract_reads_a_page_badly_and_does_it_no_harm(use, document, monkeypatch):
    monkeypatch.setenv("OMP_THREAD_LIMIT", "1")
    read(page := sample_page(document, 0))
    alone = Levenshtein.distance(text_of(page), sample_text(0))
    use(TESSERACT)
    assert read(page)["engines"] == ["ndl"]
    assert LCSseq.similarity("".join(EngineReading.objects.get(page=page).lines), sample_text(0)) > 20
    assert Levenshtein.distance(text_of(page), sample_text(0)) <= alone


def test_only_a_declared_name_can_be_chosen(client, owner, collection, address, tmp_path):
    client.force_login(owner)
    answer = client.post(address, {"engines": [f"touch {tmp_path}/made {{image}}"]}, follow=True)
    assert "no engine of that name" in answer.text
    assert choices_of(collection.pk) == []


def test_an_engine_is_asked_once_for_a_page(use, document, tmp_path):
    use(script("open(sys.argv[2], 'a').write('x')", str(tmp_path / "calls")))
    page = make_page(document)
    assert [read(page)["engines"] for _ in range(2)] == [["ndl"]] * 2
    assert (tmp_path / "calls").read_text() == "x"


def test_verified_text_teaches_whom_to_trust_and_taking_it_back_unteaches(use, document, reviewer, collection):
    use(printing([line.replace("代", "伐").replace("旅", "族") for line in columns()]))
    read(page := sample_page(document, 0))
    disputed = {text: [] for text in "代旅"}
    for glyph in Glyph.objects.filter(page=page):
        for text in disputed.keys() & {candidate for candidate, _ in glyph.candidates[:2]}:
            disputed[text].append(glyph)
    verdicts = [(disputed["代"][0], "代"), (disputed["旅"][0], "族"), (disputed["旅"][1], "族")]
    for glyph, text in verdicts:
        decide(reviewer, glyph, text=text, state=State.VERIFIED)
    keep_up()
    assert record_of(collection.pk, "ndl") == Record(theirs=2, ours=1)
    decide(reviewer, disputed["代"][0], state=State.CONFIRMED)
    keep_up()
    assert record_of(collection.pk, "ndl") == Record(theirs=2, ours=0)


def test_a_failing_engine_is_named_then_left_out_and_can_be_tried_again(use, client, owner, document, address):
    use(script("sys.exit('<b>no weights')"))
    page = sample_page(document, 0)
    assert read(page)["engine_errors"] == ["The engine ndl failed with status 1. <b>no weights"]
    assert model_names(page) == {active_version().name}
    errors = [read(make_page(document, name=f"{n}.png"))["engine_errors"][0] for n in range(MOST_FAILURES)]
    assert ["left out" in error for error in errors] == [False, False, True]
    client.force_login(owner)
    assert "status 1. &lt;b&gt;no weights" in client.get(address).text
    use(printing(columns()))
    client.post(address, {"action": "retry"})
    keep_up()
    assert f"{active_version().name}+ndl" in model_names(page)
    assert "no weights" not in client.get(address).text
