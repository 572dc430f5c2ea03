import cv2
import numpy as np
import pytest

from fudeato_ocr.classify.exemplars import Exemplars
from fudeato_ocr.decode.ruby import Ruby
from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box, Role
from fudeato_ocr.profiles import Profile, ReadOptions
from fudeato_ocr.segment import detector
from fudeato_ocr.segment.cuts import plain_cuts
from fudeato_ocr.training.data.sample_pages import on_paper
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import read_labelled_pages
from tests.recognition.reading_support import aligned, columns, error_rate, pixels, shipped_reader, text

PAPER = (238, 226, 198)


@pytest.mark.parametrize("scale", [0.4, 1.0, 3.3])
def test_a_page_reads_at_any_resolution(scale):
    image = pixels(scale=scale)
    page = shipped_reader().read(image)
    assert (page.height, page.width) == image.shape[:2]
    assert error_rate(page, text()) < 0.1
    assert [line.role for line in page.lines] == [Role.MAIN] * len(columns())


@pytest.mark.parametrize("degrees", [-5, 5])
def test_a_skewed_page_keeps_its_order(degrees):
    turn = cv2.getRotationMatrix2D((650, 900), degrees, 0.9)
    assert (
        error_rate(shipped_reader().read(cv2.warpAffine(pixels(), turn, (1300, 1800), borderValue=PAPER)), text()) < 0.1
    )


def test_a_spread_is_read_from_its_right_page():
    assert error_rate(shipped_reader().read(np.hstack([pixels(1), pixels(0)])), text(0) + text(1)) < 0.1


def test_a_single_strip_is_one_line():
    page = shipped_reader().read(pixels()[190:1660, 910:1042])
    assert len(page.lines) == 1
    assert error_rate(page, columns()[1]) < 0.15


def test_the_horizontal_profile_reads_rows():
    source, canvas = pixels(), np.full((600, 1800, 3), PAPER, np.uint8)
    for row, line in enumerate(aligned().lines[1:4]):
        for place, (x, y, width, height) in enumerate(glyph.box for glyph in line.glyphs):
            top, left = 130 + 160 * row - height // 2, 100 + 100 * place - width // 2
            canvas[top : top + height, left : left + width] = source[y : y + height, x : x + width]
    page = shipped_reader().read(canvas, ReadOptions(Profile.HORIZONTAL))
    assert error_rate(page, "".join(columns()[1:4])) < 0.2


def test_ruby_stays_out_of_the_main_text():
    image, small = pixels(), pixels(scale=0.38)
    kana = small[80:235, 405:440]
    for left in (883, 615):
        np.minimum(image[400:555, left : left + 35], kana, out=image[400:555, left : left + 35])
    page = shipped_reader().read(image)
    rubies = [line for line in page.lines if line.role == Role.RUBY]
    assert rubies
    for ruby in rubies:
        base = Box.enclosing(
            [glyph.box for glyph in page.lines[ruby.base.line].glyphs[ruby.base.start : ruby.base.end]]
        )
        beside = Box.around(ruby.outline)
        assert 0 < beside.centre[0] - base.centre[0] < 80
        assert base.y < beside.centre[1] < base.bottom
        assert ruby.to_json()["base"] == ruby.base._asdict()
    assert error_rate(page, text()) < 0.1


def test_ruby_speaks_for_a_kanji_beside_it():
    reader, scan = shipped_reader(), Scan.from_array(pixels())
    detection = reader.detector.detect(scan)
    box, twins = detection.clear[0].box, [reader.scorer.classes.index(text) for text in "し志"]
    logits = np.zeros((1, len(reader.scorer.classes)), np.float32)

    def kanji_odds(top):
        ruby = reader.scorer.score_ruby(plain_cuts([Box(box.right, top, 20, 20)]), logits, None)
        beside = Ruby.of(ruby, [ruby[0].cut.box], reader.scorer.sound_places)
        return np.diff(reader.scorer.score(plain_cuts([box]), logits, detection, beside)[0].log_probabilities[twins])[0]

    assert kanji_odds(box.y + box.height // 2 - 10) > kanji_odds(box.bottom + 100) + 1


def test_a_few_verified_samples_make_a_new_character_the_reading():
    reader, taught = shipped_reader(), aligned().glyphs
    texts = tuple(glyph.text.replace("の", "\U0001b099") for glyph in taught)
    voting = reader.with_exemplars(Exemplars(texts, reader.embed(pixels(), [glyph.box for glyph in taught])))
    read = "".join(glyph.text for glyph in voting.read(pixels(1)).glyphs)
    assert text(1).count("の") / 2 <= read.count("\U0001b099") <= text(1).count("の")


def test_tiles_give_what_one_piece_gives(monkeypatch):
    whole = shipped_reader().read(pixels())
    monkeypatch.setattr(detector, "_MAP_TILE", 256)
    monkeypatch.setattr(detector, "_INK_TILE", 500)
    assert error_rate(shipped_reader().read(pixels()), "".join(line.text for line in whole.lines)) < 0.03


@pytest.mark.parametrize(
    "image",
    [
        on_paper(np.zeros((900, 650), np.uint8)),
        np.zeros((500, 400, 3), np.uint8),
        np.full((800, 100, 3), 255, np.uint8),
        np.full((1, 1, 3), 255, np.uint8),
        np.full((1, 3000, 3), 255, np.uint8),
    ],
    ids=["paper", "black", "strip", "pixel", "row"],
)
def test_a_blank_page_has_no_glyphs(image):
    assert shipped_reader().read(image).lines == ()


def test_candidates_start_with_the_reading_and_their_confidences_are_probabilities():
    for glyph in shipped_reader().read(pixels()).glyphs:
        assert (glyph.candidates[0].text, glyph.candidates[0].confidence) == (glyph.text, glyph.confidence)
        assert 0 < sum(candidate.confidence for candidate in glyph.candidates) < 1.001


def test_given_boxes_are_classified_and_embedded():
    glyphs = aligned().lines[1].glyphs
    boxes = [glyph.box for glyph in glyphs]
    read = shipped_reader().classify(pixels(), boxes)
    assert [glyph.box for glyph in read] == boxes
    assert sum(ours.text == true.text for ours, true in zip(read, glyphs, strict=True)) >= len(glyphs) - 2
    assert np.linalg.norm(shipped_reader().embed(pixels(), boxes), axis=1) == pytest.approx(1, abs=1e-3)


def test_odd_boxes():
    assert shipped_reader().classify(pixels(), []) == ()
    assert shipped_reader().classify(pixels(), [Box(40, 40, 1, 1)])[0].confidence < 0.5
    with pytest.raises(InputError, match="no area on the page"):
        shipped_reader().classify(pixels(), [Box(5000, 0, 10, 10)])


def test_unseen_books_stay_above_the_floors(shared):
    pages = read_labelled_pages(shared / "data/pages/dev")
    figures = Score.of((page, shipped_reader().read(Scan.open(page.image))) for page in pages).figures()
    floors = {"f1": 0.80, "detection_f1": 0.955, "top5": 0.90, "sure_share": 0.40, "sure_precision": 0.97}
    assert {name: figures[name] for name, floor in floors.items() if figures[name] < floor} == {}
    assert figures["cer"] <= 0.20


def test_each_page_of_a_spread_is_a_region_around_its_lines():
    page = shipped_reader().read(np.hstack([pixels(1), pixels()]))
    right, left = (Box.around(region.outline) for region in page.regions)
    assert left.right < page.width / 2 < right.x
    assert [line.region for line in page.lines] == [0] * len(columns()) + [1] * len(columns(1))
    assert Box.enclosing([Box.around(line.outline) for line in page.lines if line.region == 0]) == right
    assert page.to_json()["regions"][1] == {
        "outline": [list(corner) for corner in left.corners],
        "kind": "text",
        "turn": 0,
        "horizontal": False,
    }
