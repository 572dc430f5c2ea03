import numpy as np
import pytest

from fudeato_ocr.ink import ink_of

PAPER, BLACK = (225, 210, 170), (35, 33, 30)


def page_with_strokes(colour):
    image = np.full((400, 400, 3), PAPER, np.uint8)
    for left in range(20, 400, 40):
        image[10:390, left : left + 8] = colour
    return image


@pytest.mark.parametrize("cinnabar", [(250, 80, 60), (160, 45, 50)])
def test_a_seal_leaves_no_ink_and_the_strokes_under_it_stay_whole(cinnabar):
    image = page_with_strokes(BLACK)
    for top in range(100, 200, 12):
        image[top : top + 4, 100:200] = cinnabar
    ink = ink_of(image)
    assert ink[100:200, 142:146].min() > 150
    assert ink[100:200, 114:134].max() < 30


def test_ink_that_has_faded_to_red_brown_is_no_seal():
    assert ink_of(page_with_strokes((160, 105, 90)))[100:200, 142:146].min() > 150
