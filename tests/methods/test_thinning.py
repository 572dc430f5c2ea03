import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fudeato_ocr.methods.thinning.paths import basic_pattern, extend_ends, join_near_ends, label_regions, thin
from fudeato_ocr.methods.thinning.projection import cut_by_projection
from fudeato_ocr.methods.thinning.regions import cut_by_recognition, cut_near


def drawn(*strokes, height=200, thickness=7):
    ink = np.zeros((height, 100), np.uint8)
    return cv2.polylines(ink, [np.array(stroke) for stroke in strokes], False, 255, thickness)


# The upper one's tail hangs down beside the lower one's head.
UPPER, LOWER = [(80, 20), (20, 20), (20, 115)], [(75, 75), (75, 170), (20, 170)]


def apart(paths, first, second):
    labels = label_regions(paths)
    return labels[first[::-1]] != labels[second[::-1]]


def square_ring_error(crops):
    """A recogniser that knows one character: a ring 60 pixels square."""
    return np.array([0.2 + (abs(crop.shape[0] - 67) + abs(crop.shape[1] - 67)) / 20 for crop in crops])


def ring(top):
    return [(20, top), (80, top), (80, top + 60), (20, top + 60), (20, top)]


@given(st.integers(0, 10_000))
def test_thinning_keeps_every_piece_and_every_hole(seed):
    mask = cv2.blur(np.random.default_rng(seed).random((40, 40)), (5, 5)) > 0.49

    def topology(image):
        padded = np.pad(image, 1).astype(np.uint8)
        return cv2.connectedComponents(padded, connectivity=8)[0], cv2.connectedComponents(1 - padded, connectivity=4)[
            0
        ]

    skeleton = thin(mask)
    assert topology(skeleton) == topology(mask)
    assert not (skeleton & ~mask).any()
    assert not cv2.erode(skeleton.astype(np.uint8), np.ones((3, 3)), borderValue=0).any()


def test_a_path_winds_between_interlocking_characters():
    paths = basic_pattern(drawn(UPPER, LOWER) > 0)
    assert apart(paths, (20, 110), (75, 80))
    assert not apart(paths, (20, 110), (75, 20))


def test_the_first_joining_cuts_a_narrow_contact():
    ink = drawn([(20, 40), (50, 98), (80, 40)], [(20, 160), (50, 102), (80, 160)], thickness=3)
    paths = basic_pattern(ink > 0)
    assert not apart(paths, (20, 40), (20, 160))
    assert apart(join_near_ends(paths, np.ones_like(paths), 1.0), (20, 40), (20, 160))


def test_the_second_joining_cuts_a_contact_too_wide_for_the_first():
    ink = drawn([(15, 30), (50, 100), (15, 170)], [(85, 30), (50, 100), (85, 170)], thickness=15)
    everywhere = np.ones(ink.shape, bool)
    paths = join_near_ends(basic_pattern(ink > 0), everywhere, 1.0)
    assert not apart(paths, (15, 30), (15, 170))
    assert apart(extend_ends(paths, everywhere, 1.0), (15, 30), (15, 170))


def test_a_bent_cut_leaves_no_stroke_of_the_neighbour_in_crop_or_outline():
    ink = drawn(UPPER, LOWER)
    for region, own, other in zip(cut_near(ink, [95]), (UPPER, LOWER), (LOWER, UPPER), strict=True):
        assert region.crop(ink).sum() == drawn(own).sum()
        inside = cv2.fillPoly(np.zeros_like(ink), [np.array(region.outline)], 1)
        assert len(region.outline) > 4
        assert not (inside * drawn(other)).any()


def test_recognition_merges_the_pieces_of_a_character():
    bars = [[(20, y), (80, y)] for y in (110, 140, 170)]
    regions = cut_by_recognition(drawn(ring(20), *bars), square_ring_error)
    assert [region.box.y for region in regions] == pytest.approx([17, 107], abs=2)


def test_a_low_leftover_is_absorbed_by_its_neighbour():
    (region,) = cut_by_recognition(drawn(ring(20), [(45, 112), (55, 112)]), square_ring_error)
    assert region.box.bottom > 112


def test_projection_cuts_at_the_thin_places():
    boxes = cut_by_projection(drawn(ring(20), [(50, 80), (50, 95)], ring(95)))
    assert [box.centre[1] for box in boxes] == pytest.approx([50, 125], abs=6)


@pytest.mark.parametrize("shape", [(300, 100), (1, 100), (1, 1)])
def test_a_blank_strip_has_no_characters(shape):
    blank = np.zeros(shape, np.uint8)
    assert cut_by_recognition(blank, square_ring_error) == cut_by_projection(blank) == []
    assert cut_near(blank, [0.5]) == [None, None]
