from fudeato_ocr.decode.align import ReferenceText
from fudeato_ocr.images import Scan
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
