import random

import cv2
import numpy as np
import pytest

from fudeato_ocr.errors import InputError
from fudeato_ocr.methods.autoassociative.directions import direction_histograms
from fudeato_ocr.methods.autoassociative.distortion import distorted
from fudeato_ocr.methods.autoassociative.networks import Autoassociators
from fudeato_ocr.methods.templates.matching import NO_SHIFT, Templates, patterns_of


def letter(text):
    return cv2.putText(np.zeros((64, 64), np.uint8), text, (8, 54), cv2.FONT_HERSHEY_SIMPLEX, 2, 255, 4)


@pytest.mark.parametrize(("end", "direction"), [((60, 32), 0), ((60, 4), 1), ((32, 4), 2), ((4, 4), 3)])
def test_a_stroke_counts_mostly_in_its_own_direction(end, direction):
    stroke = cv2.line(np.zeros((64, 64), np.uint8), (64 - end[0], 64 - end[1]), end, 255, 4)
    assert direction_histograms([stroke]).reshape(4, 64).sum(axis=1).argmax() == direction


def test_direction_features_ignore_size_and_place():
    moved = np.pad(cv2.resize(letter("A"), (110, 110)), ((30, 0), (0, 50)))
    a, same, other, blank = direction_histograms([letter("A"), moved, letter("B"), np.zeros((1, 1), np.uint8)])
    assert a @ same > 0.98 > a @ other
    assert not blank.any()


def test_adding_a_class_trains_its_network_only():
    first = Autoassociators().with_class("A", [letter("A")])
    both = Autoassociators.from_arrays(first.with_class("B", [letter("B")]).to_arrays())
    rng = random.Random(5)
    unseen = [distorted(letter(text), 0.5, rng) for text in "ABBA"]
    assert [both.classes[index] for index in both.errors(unseen).argmin(axis=1)] == list("ABBA")
    assert both.errors(unseen)[:, 0] == pytest.approx(first.errors(unseen)[:, 0], abs=1e-4)
    with pytest.raises(InputError, match="no sample of C"):
        both.with_class("C", [])


@pytest.fixture(scope="module")
def faces():
    """Patterns of thin strokes that differ in little more than their places."""
    rng, patterns = np.random.default_rng(0), np.zeros((200, 50, 50), bool)
    for pattern in patterns:
        pattern[rng.choice(np.arange(6, 44), 5), 6:44] = True
    return patterns, Templates().with_samples({str(n): [pattern] for n, pattern in enumerate(patterns)})


@pytest.mark.parametrize("matcher", ["match_frequency", "match_binary"])
def test_the_correction_undoes_a_shift_of_one_mesh(faces, matcher):
    patterns, templates = faces
    match, shifted = getattr(Templates.from_arrays(templates.to_arrays()), matcher), np.roll(patterns, 1, axis=1)
    corrected, uncorrected = (
        int((m.classes[:, 0] != np.arange(200)).sum()) for m in (match(shifted), match(shifted, NO_SHIFT))
    )
    assert corrected < uncorrected / 2
    assert np.median(match(shifted).similarities[:, 0]) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("matcher", ["match_frequency", "match_binary"])
def test_a_close_second_or_a_blank_is_rejected(matcher):
    a, b, blank = patterns_of([letter("A"), letter("B"), np.zeros((1, 1), np.uint8)])
    templates = Templates().with_samples({"A": [a], "twin": [a], "B": [b]})
    assert getattr(templates, matcher)(np.array([a, b, blank])).rejected().tolist() == [True, False, True]


def test_new_samples_replace_only_their_own_template():
    a, b, c = patterns_of(map(letter, "ABC"))
    templates = Templates().with_samples({"A": [a], "B": [b]}).with_samples({"A": [c, c]})
    assert [templates.classes[n] for n in templates.match_binary(np.array([b, c])).classes[:, 0]] == ["B", "A"]


@pytest.mark.parametrize("matcher", ["match_frequency", "match_binary"])
def test_a_character_in_two_typefaces_gets_a_template_for_each(faces, matcher):
    (a, b, c, *_), _ = faces
    templates = Templates().with_samples({"A": [a] * 4 + [b] * 4, "twice": [c] * 4 + [np.roll(c, 1, axis=0)] * 4})
    matches = getattr(templates, matcher)(np.array([a, b, c]))
    assert [templates.classes[n] for n in matches.classes[:, 0]] == ["A", "A", "twice"]
    assert matches.similarities[:, 0] == pytest.approx(1, abs=1e-3)
    assert not matches.rejected().any()


def test_templates_of_release_1_keep_their_own_centring(faces):
    old = Templates.from_arrays({name: array for name, array in faces[1].to_arrays().items() if name != "by_moments"})
    assert not Templates.from_arrays(old.with_samples({"A": [faces[0][0]]}).to_arrays()).by_moments
    assert Templates.from_arrays(faces[1].to_arrays()).by_moments
