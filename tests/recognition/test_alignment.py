import numpy as np

from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box
from fudeato_ocr.training.data.reference_text import ReferenceText
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import read_labelled_pages
from tests.recognition.reading_support import aligned, columns, pixels, shipped_reader, text


def test_the_true_text_is_placed_whole():
    assert [line.text for line in aligned().lines] == columns()
    assert aligned().unplaced == aligned().unmatched == ()


def test_characters_that_the_page_lacks_are_reported():
    page = shipped_reader().align(pixels(), text()[:30] + "鶴亀" + text()[30:])
    assert [line.text for line in page.lines] == columns()
    assert page.to_json()["unplaced"] == [{"position": 30, "text": "鶴"}, {"position": 31, "text": "亀"}]


def test_glyphs_that_the_text_lacks_are_reported():
    page = shipped_reader().align(pixels(), text().replace("生涯", ""))
    assert "".join(line.text for line in page.lines) == text().replace("生涯", "")
    assert [glyph.box for glyph in page.unmatched] == [glyph.box for glyph in aligned().glyphs if glyph.text in "生涯"]


def test_lines_in_another_order_find_their_place():
    lines = columns()
    page = shipped_reader().align(pixels(), "\r\n".join(lines[4:] + lines[:4]))
    assert [line.text for line in page.lines] == lines


def test_characters_that_the_model_does_not_know_are_kept_exactly():
    given = text().replace("海浜", "\ufa45浜\U000e0100").replace("過", "\U0001b002")
    assert "".join(line.text for line in shipped_reader().align(pixels(), given).lines) == given


def test_an_empty_text_or_page_places_nothing():
    assert shipped_reader().align(pixels(), "").lines == ()
    assert len(shipped_reader().align(pixels()[:120], "月日").unplaced) == 2


def test_a_misread_page_is_found_in_a_long_work():
    work = ReferenceText("あ" * 5000 + text(1) + "い" * 5000)
    assert "神のまねきにあひて" in work.passage(text(1).replace("の", "乃"))
    assert work.passage(text(2)) == ""


def test_real_pages_given_their_text(shared):
    pages = read_labelled_pages(shared / "data/pages/dev")
    score = Score.of((page, shipped_reader().align(Scan.open(page.image), page.text)) for page in pages)
    assert score.figures()["f1"] >= 0.95


def is_sure(glyph):
    return glyph is not None and glyph.confidence >= 0.9


def test_each_character_is_located_where_alignment_puts_it():
    glyphs = shipped_reader().locate(pixels(), list(text()))
    assert [glyph.box for glyph in glyphs] == [glyph.box for glyph in aligned().glyphs]
    assert sum(map(is_sure, glyphs)) > 0.95 * len(glyphs)


def test_an_unknown_character_is_sure_between_known_ones_and_not_in_a_stretch_of_its_kind():
    given = list(text())
    given[5], given[36:44] = "\ue000", [chr(0xE001 + n) for n in range(8)]
    glyphs = shipped_reader().locate(pixels(), given)
    assert (glyphs[5].box, glyphs[5].text, is_sure(glyphs[5])) == (aligned().glyphs[5].box, "\ue000", True)
    assert not any(map(is_sure, glyphs[37:43]))


def test_a_box_that_is_guessed_into_a_gap_is_not_sure():
    column, (x, _, width, _) = aligned().lines[1], Box.around(aligned().lines[1].outline)
    crop, gone = pixels()[:, x - 10 : x + width + 10], column.glyphs[4].box
    crop = np.vstack([crop[: gone.y - 3], crop[:30], crop[gone.bottom + 3 :]])
    before, guessed, after = shipped_reader().locate(crop, list(column.text))[3:6]
    assert before.box.bottom <= guessed.box.y < guessed.box.bottom <= after.box.y
    assert (is_sure(before), is_sure(guessed), is_sure(after)) == (True, False, True)


def test_another_pages_text_is_hardly_ever_sure():
    assert sum(map(is_sure, shipped_reader().locate(pixels(), list(text(2))))) <= 3


def test_one_column_is_located_in_its_own_crop_past_spaces():
    x, y, width, height = Box.around(aligned().lines[1].outline)
    crop = pixels()[y - 10 : y + height + 10, x - 10 : x + width + 10]
    space, empty, *glyphs = shipped_reader().locate(crop, ["\u3000", "", *columns()[1]])
    assert space is empty is None
    assert sum(map(is_sure, glyphs)) >= len(glyphs) - 1
    assert [glyph.box.y for glyph in glyphs] == sorted(glyph.box.y for glyph in glyphs)


def test_nothing_is_located_on_blank_paper_or_for_no_text():
    assert shipped_reader().locate(pixels()[:120], ["月", "日"]) == [None, None]
    assert shipped_reader().locate(pixels(), []) == []
