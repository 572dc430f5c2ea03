import pytest

from fudeato_ocr.decode.beam import decode
from fudeato_ocr.lattice import Lattice, Reading, Segment
from fudeato_ocr.model.language import LanguageModel, count_ngrams

LANGUAGE = LanguageModel(count_ngrams([("むかしおとこありけり" * 30 + "いろはにほへとちりぬるを", 1.0)]))


def segment(start, width, **costs):
    return Segment(start, width, tuple(Reading(text.strip("_"), cost) for text, cost in costs.items()))


def read(*segments, weight=1.0, before=""):
    return "".join(choice.candidates[0].text for choice in decode(Lattice(segments), LANGUAGE, weight, before))


def test_context_overrules_a_near_tie():
    segments = segment(0, 1, あ=0), segment(1, 1, か=0, り=0.5), segment(2, 1, け=0)
    assert (read(*segments, weight=0), read(*segments)) == ("あかけ", "ありけ")


def test_the_line_before_is_context():
    assert read(segment(0, 1, か=0, り=0.5), before="おとこあ") == "り"


def test_a_cheaper_join_wins_and_a_speck_is_dropped():
    assert (
        read(segment(0, 1, い=3), segment(1, 1, ろ=3), segment(0, 2, む=1), segment(2, 1, へ=6, _=1), weight=0) == "む"
    )


def test_an_empty_or_broken_lattice_reads_as_nothing():
    assert read() == read(segment(1, 1, あ=0)) == ""


@pytest.mark.parametrize("context", ["", "り", "ありけ", "未知の"])
def test_probabilities_sum_to_nearly_one(context):
    total = sum(LANGUAGE.general.probability(context, each) for each in LANGUAGE.general.frequency)
    assert 0.25 < total <= 1.001


def test_a_collections_own_texts_count_and_survive_saving():
    mixed = LanguageModel.from_arrays(LANGUAGE.with_own_texts(["ありける"] * 9).to_arrays())
    assert mixed.gain("ありけ", "る") > LANGUAGE.gain("ありけ", "る") + 1
