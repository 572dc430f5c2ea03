import numpy as np
import pytest
from django.urls import reverse
from PIL import Image

from fudeato.jobs.models import Job
from fudeato.library.pictures import scan_of
from fudeato.transcription.importing import import_transcription
from fudeato.transcription.models import Glyph
from fudeato_ocr import page as ocr
from tests.support.factories import make_page, run_jobs
from tests.support.transcribing import labelled


@pytest.fixture
def act(client, owner, document):
    client.force_login(owner)

    def press(action, *pages, **fields):
        data = {"action": action, "pages": [page.pk for page in pages], **fields}
        answer = client.post(reverse("portal:change_pages", args=[document.pk]), data, follow=True)
        run_jobs()
        assert not Job.objects.filter(state="failed").exists()
        return answer

    return press


@pytest.fixture
def pages(document):
    return [make_page(document, name=f"{name}.png") for name in "abcd"]


@pytest.fixture
def spread(document, owner, tmp_path):
    """A verified glyph on the right side, and its ink."""
    pixels = np.full((400, 600, 3), 255, np.uint8)
    pixels[40:100, 450:490] = 0
    Image.fromarray(pixels).save(tmp_path / "spread.png")
    page = make_page(document, tmp_path / "spread.png")
    line = ocr.Line((ocr.Glyph(ocr.Box(450, 40, 40, 60), "右"),))
    import_transcription(page, labelled(line), owner, "verified")
    return page


def order(document):
    return " ".join(page.stem for page in document.pages.all())


def assert_glyph_lies_on_its_ink(page):
    glyph = Glyph.objects.get(page=page, text="右", state="verified")
    assert scan_of(page).pixels(box=glyph.box).mean() < 20


def test_pages_are_moved_together(act, document, pages):
    act("move", pages[2], pages[3], number=2)
    assert order(document) == "a c d b"
    act("move", pages[0], number=99)
    assert order(document) == "c d b a"


def test_the_order_is_reversed(act, client, document, pages):
    client.post(reverse("portal:reverse_order", args=[document.pk]))
    assert order(document) == "d c b a"


def test_a_removed_page_comes_back_in_its_place(act, document, pages):
    act("remove", pages[1])
    act("move", pages[3], number=3)
    assert order(document) == "a c d"
    act("restore", pages[1])
    assert order(document) == "a b c d"


def test_another_documents_page_and_no_page_are_refused(act, document, pages):
    other = make_page()
    assert "not one of the available choices" in act("remove", other).text
    assert "Tick at least one" in act("remove").text


@pytest.mark.parametrize(
    ("action", "size"), [("turn-right", (400, 600)), ("turn-left", (400, 600)), ("turn-over", (600, 400))]
)
def test_a_turned_page_keeps_its_name_and_transcription(act, document, spread, action, size):
    act(action, spread)
    turned = document.pages.get()
    assert (turned.name, turned.original, (turned.width, turned.height)) == ("spread.png", spread.original, size)
    assert_glyph_lies_on_its_ink(turned)


def test_a_spread_is_split_right_side_first_and_can_be_put_back(act, client, document, spread, pages):
    client.post(reverse("portal:split", args=[spread.pk]), {"percent": 40})
    run_jobs()
    right, left = document.pages.all()[:2]
    assert (order(document), right.width, left.width) == ("spread_1 spread_2 a b c d", 360, 240)
    act("turn-right", right)
    assert_glyph_lies_on_its_ink(document.pages.first())
    act("restore", spread)
    assert order(document) == "spread a b c d"
