import bz2
import json
from dataclasses import replace

import numpy as np
import pytest

from fudeato_ocr import kana
from fudeato_ocr.decode.ruby import Ruby
from fudeato_ocr.errors import InputError, ModelError
from fudeato_ocr.images import Scan
from fudeato_ocr.lexicon.readings import Readings
from fudeato_ocr.page import Box
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.segment.cuts import plain_cuts
from fudeato_ocr.training.data.readings import dictionary_readings, with_transcribed
from tests.recognition.reading_support import pixels, shipped_reader

READINGS = Readings.of({"山": {"やま": 5, "さん": 3}, "川": {"かは": 5}, "松": {"まつ": 5}, "舞": {"まや": 5}}, {})
UNIHAN = (
    "# Readings\nU+5DDD\tkJapaneseKun\tKAWA\nU+5DDD\tkJapaneseOn\tSEN\nU+5DDD\tkMandarin\tchuān\n"
    "U+5C71\tkJapaneseKun\tYAMA\nU+4E0A\tkJapaneseOn\tJOU\nU+66F8\tkJapaneseKun\tKAKU\n"
)


def support(ruby, texts, belonging=0.9):
    sounds = np.eye(len(kana.HIRAGANA))[[kana.HIRAGANA.index(sound) for sound in ruby]]
    scores = READINGS.support(sounds, np.broadcast_to(belonging, len(ruby)))
    return dict(zip(texts, scores[READINGS.places(texts)].tolist(), strict=True))


@pytest.mark.parametrize(
    ("text", "sounds"), [("ヤマ", "やま"), ("しょうじ", "しようし"), ("すゞ", "すす"), ("山や", ""), ("ゝ", "")]
)
def test_sounds_are_the_same_in_any_kana(text, sounds):
    assert kana.sounds(text) == sounds


@pytest.mark.parametrize("ruby", ["やま", "さん", "さ", "やのま"], ids=["native", "borrowed", "one missed", "a speck"])
def test_ruby_speaks_for_the_kanji_that_it_spells(ruby):
    scores = support(ruby, "山川松舞")
    assert max(scores, key=scores.get) == "山"
    assert scores["山"] > 0 > scores["川"]


def test_ruby_says_nothing_about_a_text_without_readings():
    assert support("やま", ["の", "鶴", ""]) == {"の": 0, "鶴": 0, "": 0}


def test_a_neighbours_ruby_counts_for_little():
    scores = support("かはやま", "山川", belonging=[0.1, 0.1, 0.9, 0.9])
    assert scores["山"] > scores["川"] + 2


def test_the_shipped_readings_tell_like_kanji_apart():
    reader = shipped_reader()
    classes, detection = reader.scorer.classes, reader.detector.detect(Scan.from_array(pixels()))
    box, twins = detection.clear[0].box, [classes.index(text) for text in "門川"]
    unclear = np.zeros((1, len(classes)), np.float32)

    def odds_of_river(reading, top=box.y):
        cuts = plain_cuts([Box(box.right, top + place * box.height // 2, 20, 20) for place in range(2)])
        logits = 24.0 * np.array([[text == sound for text in classes] for sound in reading], np.float32)
        ruby = Ruby.of(reader.scorer.score_ruby(cuts, logits, None)[::-1], (), reader.scorer.sound_places)
        seen = reader.scorer.score(plain_cuts([box]), unclear, detection, ruby)
        return np.diff(seen[0].log_probabilities[twins])[0]

    further_down = odds_of_river("かは", top=box.bottom + 200)
    assert odds_of_river("かは") == pytest.approx(odds_of_river("ガハ"), abs=0.01)
    assert odds_of_river("かは") > further_down + 3
    assert odds_of_river("もん") < further_down - 3


def test_a_model_without_readings_reads_and_one_with_damaged_readings_is_refused():
    model = shipped_reader().model
    assert Reader(replace(model, parts={})).read(pixels()).glyphs
    arrays = READINGS.to_arrays()
    for damage in ({"share": arrays["share"] * np.nan}, {"reading": arrays["reading"] + 99}, {"kanji": np.zeros(2)}):
        with pytest.raises(ModelError, match=r"readings\.safetensors is damaged"):
            Reader(replace(model, parts={"readings": arrays | damage}))


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("unihan.txt", UNIHAN.encode()),
        ("unihan.txt", UNIHAN.replace("\n", "\r\n").encode("utf-8-sig")),
        ("unihan.txt.bz2", bz2.compress(UNIHAN.encode())),
        ("unihan.txt", UNIHAN.encode("utf-16")),
    ],
    ids=["plain", "from Windows", "packed", "UTF-16"],
)
def test_the_dictionary_gives_old_spellings_and_stems(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    readings = {kanji: set(each) for kanji, each in dictionary_readings(tmp_path / name).items()}
    assert readings == {
        "川": {"かわ", "かは", "せん"},
        "山": {"やま"},
        "上": {"しよう", "しやう", "しよふ", "しやふ"},
        "書": {"か", "かく"},
    }


@pytest.mark.parametrize("voiced", ["ざ", "さ\u3099"], ids=["composed", "decomposed"])
def test_a_words_ruby_is_shared_out_among_its_kanji(voiced):
    page = json.dumps({"text": f"大きな山桜（やま{voiced}くら）の"})
    assert with_transcribed({"山": {"やま": 2}}, f"{page}\n\n", "pages.jsonl") == {
        "山": {"やま": 3},
        "桜": {"さくら": 1},
    }


def test_bad_sources_are_named(tmp_path):
    (tmp_path / "unihan.txt.bz2").write_text(UNIHAN)
    with pytest.raises(InputError, match=r"unihan\.txt\.bz2 cannot be read"):
        dictionary_readings(tmp_path / "unihan.txt.bz2")
    (tmp_path / "other.txt").write_text("U+5DDD\tkTotalStrokes\t3\n")
    with pytest.raises(InputError, match=r"other\.txt holds no kJapaneseKun"):
        dictionary_readings(tmp_path / "other.txt")
    with pytest.raises(InputError, match=r"Line 2 of pages\.jsonl"):
        with_transcribed({}, '{"text": ""}\n{"title": ""}', "pages.jsonl")
