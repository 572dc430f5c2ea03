from functools import cache

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from fudeato_ocr.engines import Opinion, Record
from fudeato_ocr.images import Scan
from fudeato_ocr.training.evaluate import main_glyphs
from fudeato_ocr.training.labelled_pages import read_labelled_pages
from tests.recognition.reading_support import aligned, columns, error_rate, pixels, shipped_reader, text

UNKNOWN = "\U0001b099"
TRUSTED = Record(theirs=900)


@cache
def alone():
    return shipped_reader().read(pixels())


def fused(lines, record=None, image=None):
    return shipped_reader().read(
        pixels() if image is None else image, opinions=[Opinion("ndl", lines, record or Record())]
    )


def at(page, box):
    return max(page.glyphs, key=lambda glyph: glyph.box.intersection(box).area)


def test_a_good_text_mends_the_reading_in_any_order_of_lines():
    assert error_rate(fused(columns()[::-1]), text()) < error_rate(alone(), text()) / 2


def test_what_both_read_is_sure_and_names_both():
    page = fused(columns())
    agreed = [glyph for glyph in alone().glyphs if at(aligned(), glyph.box).text == glyph.text]
    assert any(glyph.confidence < 0.9 for glyph in agreed)
    assert {(at(page, g.box).confidence >= 0.9, at(page, g.box).engines) for g in agreed} == {
        (True, ("fudeato", "ndl"))
    }
    assert page.to_json()["lines"][1]["glyphs"][0]["engines"] == ["fudeato", "ndl"]


@pytest.mark.parametrize(("record", "expected"), [(TRUSTED, [UNKNOWN, "代"]), (Record(ours=60), ["代", UNKNOWN])])
def test_where_they_differ_both_are_offered_and_the_record_decides(record, expected):
    glyph = at(fused([text().replace("代", UNKNOWN)], record), aligned().glyphs[text().index("代")].box)
    assert [each.text for each in glyph.candidates[:2]] == expected
    assert {each.text: each.engines for each in glyph.candidates[:2]} == {"代": ("fudeato",), UNKNOWN: ("ndl",)}
    assert glyph.confidence < 0.9


@pytest.mark.parametrize(("lines", "record"), [(columns(1), TRUSTED), ([], TRUSTED), (["abc"], None)])
def test_a_useless_opinion_changes_nothing(lines, record):
    assert [(g.box, g.text, g.confidence) for g in fused(lines, record).glyphs] == [
        (g.box, g.text, g.confidence) for g in alone().glyphs
    ]


def test_a_character_with_no_box_is_put_into_its_gap():
    image, gone = pixels().copy(), aligned().glyphs[7]
    x, y, width, height = gone.box
    image[y - 4 : y + height + 4, x - 4 : x + width + 4] = np.median(image, axis=(0, 1))
    glyph = at(fused(columns(), image=image), gone.box)
    assert (glyph.text, glyph.inferred, glyph.engines) == (gone.text, True, ("ndl",))


def test_blank_paper_stays_blank():
    assert fused(columns(), TRUSTED, pixels()[:120]).lines == ()


def test_real_pages_fused_with_a_published_ocr_beat_both(shared):
    folder, errors = shared / "data/pages/dev", np.zeros(3)
    for page in read_labelled_pages(folder):
        if (path := folder / f"other-ocr/{page.name}.txt").exists():
            theirs = "".join(path.read_text(encoding="utf-8").split())
            read = (shipped_reader().read(Scan.open(page.image), opinions=o) for o in ([Opinion("a", [theirs])], []))
            texts = ["".join(glyph.text for glyph in main_glyphs(each)) for each in read]
            errors += [Levenshtein.distance(each, page.text) for each in (*texts, theirs)]
    assert errors[0] < min(errors[1:])
