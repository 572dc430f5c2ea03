"""Boxes follow typed text, and a drawn region or line is read."""

from uuid import uuid4

import pytest
from django.core.files.storage import default_storage
from PIL import Image

from fudeato.learning.models import Embedding
from fudeato.learning.suggest import queue_suggestions
from fudeato.learning.workers import aligning, answers
from fudeato.transcription.boxes import twins
from fudeato.transcription.reading import lines_of
from fudeato_ocr.errors import InputError
from fudeato_ocr.page import Box
from tests.support.corpora import import_koji
from tests.support.factories import make_page, run_jobs
from tests.support.learning import SAMPLES, keep_up, sample_page, truth
from tests.support.transcribing import Desk, change, progress, states_of, text_of


def read(page):
    queue_suggestions(page)
    run_jobs()
    return page


def share_in_place(glyphs, line):
    return len(twins([glyph.sure_box for glyph in glyphs], [each.box for each in line.glyphs])) / len(line.glyphs)


def test_a_typed_line_finds_its_boxes_and_teaches(document, volunteer, collection):
    type(collection).objects.update(review_policy="one_person")
    page, line = read(sample_page(document, 0)), truth(0).lines[2]
    desk = Desk(volunteer, page)
    desk.type(2, "")
    desk.type(2, line.text)
    before = text_of(page)
    keep_up()
    assert (text_of(page), progress(page).unaligned) == (before, 0)
    assert share_in_place(lines_of(page.pk)[2], line) > 0.85
    assert Embedding.objects.exclude(text="").count() == sum(bool(glyph.sure_box) for glyph in lines_of(page.pk)[2])


@pytest.mark.parametrize("machine_first", [False, True])
def test_a_line_typed_before_its_suggestion_came_is_there_once(document, volunteer, machine_first):
    page, lines = sample_page(document, 0), truth(0).lines
    desk = Desk(volunteer, page)
    typed = desk.typing(0, lines[1].text)
    if machine_first:
        read(page)
    desk.send(typed)
    keep_up() if machine_first else read(page)
    assert (len(text_of(page)), text_of(page).count(lines[1].text)) == (len(lines), 1)
    assert states_of(page).count("c") == len(lines[1].text)


def test_text_on_a_blank_or_missing_image_stays_whole(document):
    blank, missing = (import_koji(make_page(document), "乍恐（おそれながら）\n以書付") for _ in range(2))
    keep_up()
    default_storage.delete(str(missing.pyramid))
    import_koji(missing, "乍恐（おそれながら）\n以書付", "confirmed")
    keep_up()
    for page in (blank, missing):
        assert (text_of(page), progress(page).unaligned) == (["乍恐おそれながら", "以書付"], 0)


def test_alignment_leaves_a_persons_box_and_a_line_that_was_typed_on_meanwhile(document, volunteer, monkeypatch):
    first, second = truth(0).lines[:2]
    page = import_koji(sample_page(document, 0), f"{first.text}\n{second.text}", "confirmed")
    desk, store = Desk(volunteer, page), aligning.store_placements
    desk.save(change(desk.glyphs()[0], confirm=False, box=[1, 2, 30, 40]))
    monkeypatch.setattr(aligning, "store_placements", lambda *given: (desk.type(1, second.text + "也"), store(*given)))
    aligning.align_page(page)
    placed, waiting = lines_of(page.pk)
    assert (placed[0].box, share_in_place(placed, first) > 0.8) == ((1, 2, 30, 40), True)
    assert progress(page).unaligned == len(waiting)


@pytest.mark.parametrize("turn", [90, 180])
def test_a_turned_region_is_read_and_aligned_in_the_pages_pixels(document, volunteer, tmp_path, turn):
    Image.open(SAMPLES[0]).rotate(turn, expand=True).save(tmp_path / "turned.png")
    page, line = read(make_page(document, tmp_path / "turned.png")), truth(0).lines[0]
    desk, region = Desk(volunteer, page), str(uuid4())
    desk.save(
        regions=[{"id": region, "position": 0, "turn": turn, "outline": Box(0, 0, page.width, page.height).corners}]
    )
    answers.read_part(page.pk, region)
    assert (len(text_of(page)), len(desk.get("transcription")["regions"])) == (len(truth(0).lines), 1)
    suggested = [glyph.box for glyph in lines_of(page.pk)[0]]
    x, y = line.glyphs[0].box.centre
    start = {90: (y, page.height - x), 180: (page.width - x, page.height - y)}[turn]
    assert suggested[0].centre == pytest.approx(start, abs=10)
    desk.type(0, "")
    desk.type(0, line.text)
    keep_up()
    assert len(twins([glyph.sure_box for glyph in lines_of(page.pk)[0]], suggested)) > 0.8 * len(suggested)


def test_a_drawn_line_is_read_alone_and_never_over_a_persons_text(document, volunteer):
    page, line = sample_page(document, 0), truth(0).lines[3]
    desk, drawn = Desk(volunteer, page), str(uuid4())
    desk.save(
        lines=[{"id": drawn, "position": 1, "outline": Box.enclosing([each.box for each in line.glyphs]).corners}]
    )
    answers.read_part(page.pk, drawn)
    [glyphs] = lines_of(page.pk)
    assert share_in_place(glyphs, line) > 0.8
    desk.type(0, line.text)
    with pytest.raises(InputError, match="worked on this line"):
        answers.read_part(page.pk, drawn)
