import random
from dataclasses import replace
from functools import partial

import pytest

from fudeato_ocr.decode.scored_cuts import ScoredLine
from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.lexicon.words import Lexicon
from fudeato_ocr.methods.tags.checking import ImageCheck
from fudeato_ocr.methods.tags.spotting import with_words
from fudeato_ocr.page import Box, Candidate, Glyph, Line, Role
from fudeato_ocr.profiles import ClassifierName, ReadOptions
from fudeato_ocr.segment.cuts import plain_cuts
from fudeato_ocr.training.data.ledger_columns import as_scan, compose_column

VILLAGES = ReadOptions(lexicon=Lexicon.from_rows([("三浦郡", "小坪村"), ("三浦郡", "逗子村"), ("鎌倉郡", "山之内村")]))


def line(*readings):
    """Each reading is a glyph's candidates, best first."""
    glyphs = []
    for index, texts in enumerate(readings):
        candidates = tuple(Candidate(text, 0.6 / 2**rank) for rank, text in enumerate(texts))
        glyphs.append(Glyph(Box(0, 50 * index, 50, 50), texts[0], 0.6, candidates))
    return Line(tuple(glyphs))


@pytest.fixture
def mend(reader):
    return lambda read, options=VILLAGES, check=None: with_words(read, reader.model.language, options, check)


def test_a_word_inside_running_text_is_mended_and_the_rest_left_alone(mend):
    read = line(*"これは三", "補浦", *"郡小", "堺坪", *"村の", "事車", "也")
    mended = mend(read)
    assert mended.text == "これは三浦郡小坪村の事也"
    assert [index for index in range(12) if mended.glyphs[index] != read.glyphs[index]] == [4, 7]
    assert not any(glyph.inferred for glyph in mended.glyphs)


def test_a_supplied_character_is_checked_against_the_image_and_marked(mend):
    read = line(*"三浦郡小堺村")
    mended = mend(read, check=lambda box, text: 3.0)
    assert (mended.text, [g.text for g in mended.glyphs if g.inferred]) == ("三浦郡小坪村", ["坪"])
    assert mended.glyphs[4].confidence < 0.9
    assert mend(read, check=lambda box, text: 15.0) == read


def test_the_image_chooses_between_words_that_fit_equally(mend):
    read = line(*"三浦郡口口村")
    assert mend(read, check=lambda box, text: 1.0 if text in "逗子" else 9.0).text == "三浦郡逗子村"


def test_two_characters_read_as_one_are_cut_anew(mend):
    mended = mend(line(*"鎌倉郡山肉村"), check=lambda box, text: 1.0)
    assert mended.text == "鎌倉郡山之内村"
    assert [g.box for g in mended.glyphs if g.inferred] == [Box(0, 200, 50, 25), Box(0, 225, 50, 25)]


def test_text_without_the_lexicons_words_is_unchanged(mend):
    read = line(*"山の", "小少", *"さき村の子ら三人")
    assert mend(read, check=lambda box, text: 9.0) == read
    assert mend(Line(())) == Line(())


def test_era_names_need_no_lexicon(mend):
    assert mend(line("寛", "攻政", *"五年"), ReadOptions()).text == "寛政五年"


def test_fixing_one_character_mends_its_neighbours(reader):
    read = line(*"の", "鎌", "食倉", "都郡", "山")
    wrong = Line((read.glyphs[0], line("の", "録").glyphs[1], *read.glyphs[2:]))
    again = reader.redecode(wrong, {1: "鎌"}, VILLAGES)
    assert again.text == "の鎌倉郡山"
    assert [glyph.box for glyph in again.glyphs] == [glyph.box for glyph in read.glyphs]


def test_a_persons_character_stands_even_against_the_lexicon(reader):
    assert reader.redecode(line(*"三浦郡小", "坪堺", "村"), {4: "堺"}, VILLAGES).text == "三浦郡小堺村"


def test_nothing_fixed_changes_nothing(reader):
    read = line("あお", "りわ", "けは", "るな")
    assert reader.redecode(read, {}) == read


def test_fixing_a_glyph_that_is_not_there_is_an_error(reader):
    with pytest.raises(InputError, match="2 glyphs"):
        reader.redecode(line("あ", "り"), {2: "け"})


@pytest.mark.parametrize(
    "readings",
    [(*"天保四", "子十", "年"), ("嘉", "永禎", *"四年"), (*"天保四年", "巳正", *"十二月"), (*"万延", "八十", "年")],
)
def test_the_built_in_dates_corrupt_no_date(mend, readings):
    read = line(*readings)
    assert mend(read, ReadOptions(), lambda box, text: 0.0).text == read.text


@pytest.mark.parametrize(
    ("readings", "text"),
    [
        ((*"天保四", "己巳", *"年十二月"), "天保四巳年十二月"),
        ((*"嘉永", "三五", *"壬子年", "間閏", *"二月"), "嘉永五壬子年閏二月"),
        ((*"慶応元年", "樋極", *"月", "晴晦", "日"), "慶応元年極月晦日"),
        ((*"金三両", "式弐", *"分壱朱"), "金三両弐分壱朱"),
        ((*"三浦郡小", "堺坪", "村"), "三浦郡小坪村"),
        ((*"乍恐以書付奉", "顔願", *"上候"), "乍恐以書付奉願上候"),
    ],
)
def test_the_calendar_units_villages_and_phrases_need_no_set_up(mend, readings, text):
    assert mend(line(*readings), ReadOptions()).text == text
    assert mend(line(*readings), ReadOptions(finds_words=False)) == line(*readings)


def test_no_leap_month_is_read_into_a_year_that_had_none(mend):
    assert "閏" not in mend(line(*"嘉永六丑年", "間閏", *"二月三日"), ReadOptions()).text


def test_a_sign_that_the_scribe_got_wrong_stays(mend):
    read = line(*"天保四子年十二月")
    clear = replace(read.glyphs[3], confidence=0.99, candidates=(Candidate("子", 0.99), Candidate("巳", 0.003)))
    read = Line((*read.glyphs[:3], clear, *read.glyphs[4:]))
    assert mend(read, ReadOptions()) == read


def test_two_numerals_in_one_box_are_parted(reader, brush):
    column = compose_column("天保十一年三月", brush, random.Random(1))
    scan, boxes = Scan.from_array(as_scan(column.ink)), [glyph.box for glyph in column.glyphs]
    detection = reader.detector.detect(scan)
    cuts = plain_cuts([*boxes[:2], boxes[2].union(boxes[3]), *boxes[4:]])
    classify = partial(reader.classifiers.of_cuts, ClassifierName.NEURAL, detection)
    seen = [ScoredLine(Role.MAIN, reader.scorer.score(cuts, classify(cuts)))]
    (plain,) = reader.decode(seen)
    doubted = replace(plain.glyphs[2], text="土", confidence=0.3)
    plain = Line((*plain.glyphs[:2], doubted, *plain.glyphs[3:]))
    mended = with_words(
        plain, reader.model.language, ReadOptions(), ImageCheck(seen, classify, reader.scorer, detection)
    )
    assert mended.text == "天保十一年三月"
    assert mended.glyphs[2].doubtful_cut
