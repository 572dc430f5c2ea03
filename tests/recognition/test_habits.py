import numpy as np
import pytest

from fudeato_ocr.classify.habits import find_habits
from fudeato_ocr.images import Scan
from tests.support.learning import SAMPLES, sample_text, shipped_reader, truth


def samples_of(text, count):
    """About as near to the character's prototype as real glyphs lie."""
    model = shipped_reader().model
    prototype = model.classifier.prototypes[model.classes.index(text)]
    vectors = prototype / np.linalg.norm(prototype) + np.random.default_rng(0).normal(0, 0.06, (count, 256))
    return (vectors / np.linalg.norm(vectors, axis=1, keepdims=True)).astype(np.float32)


def habits_in(texts, embeddings):
    model = shipped_reader().model
    return [model.classes[index] for index in find_habits(model, texts, embeddings).classes]


@pytest.mark.parametrize(
    ("respelled", "kept", "expected"),
    [(3, 0, ["ハ"]), (9, 4, ["ハ"]), (2, 0, []), (8, 4, []), (40, 40, []), (0, 5, []), (0, 0, [])],
)
def test_a_habit_needs_three_samples_and_a_clear_majority(respelled, kept, expected):
    assert habits_in(["ハ"] * respelled + ["は"] * kept, samples_of("は", respelled + kept)) == expected


def test_a_character_that_the_model_lacks_is_no_habit():
    assert habits_in(["\U0001b099"] * 5, samples_of("の", 5)) == []


def test_a_habit_takes_its_glyphs_on_another_page_and_no_others():
    reader, model = shipped_reader(), shipped_reader().model
    taught, other = (reader.embed(Scan.open(SAMPLES[n]), [glyph.box for glyph in truth(n).glyphs]) for n in (0, 1))
    before = model.classifier.prototypes.copy()
    habits = find_habits(model, [glyph.text.replace("に", "ニ") for glyph in truth(0).glyphs], taught)
    assert np.array_equal(model.classifier.prototypes, before)
    best_before = (other @ (before / np.linalg.norm(before, axis=1, keepdims=True)).T).max(axis=1)
    wins = (other @ habits.prototypes.T).max(axis=1) > best_before
    taken = [glyph.text for glyph, won in zip(truth(1).glyphs, wins, strict=True) if won]
    assert taken == ["に"] * len(taken)
    assert len(taken) >= 0.7 * sample_text(1).count("に")
