import numpy as np

from fudeato_ocr.decode.doubts import doubtful_boxes
from fudeato_ocr.decode.scored_cuts import ScoredCut
from fudeato_ocr.page import Box
from fudeato_ocr.segment.cuts import Cut
from fudeato_ocr.segment.ruled_paper import without_rules


def boxes_marked(odds, doubted=()):
    cuts = (Cut(n, 1, Box(0, n, 1, 1), doubtful=n in doubted) for n in range(len(odds)))
    return {
        box.y for box in doubtful_boxes(ScoredCut(c, np.zeros(1), o, 0, 0) for c, o in zip(cuts, odds, strict=True))
    }


def test_unsettled_boxes_are_marked_but_never_most_of_a_page():
    assert boxes_marked([8, 1, 8, 3, 3, *[8] * 15], doubted=[4]) == {1, 4}
    assert boxes_marked([1, 0, 1, -1, *[1] * 6]) == {1, 3}
    assert boxes_marked([8] * 10) == boxes_marked([]) == set()


def test_a_rule_through_the_writing_goes_and_the_strokes_across_it_stay():
    ink, ink_map = np.zeros((800, 160), np.uint8), np.zeros((100, 20), np.float32)
    ink[:, 79:82] = 120
    ink[96:104, 56:104], ink_map[11:14, 7:13] = 230, 1
    unruled = without_rules(ink, ink_map, 8, [(56, 80, 48, 48)])
    assert np.array_equal(unruled, np.where(ink == 230, ink, 0))
    assert without_rules(ink, ink_map, 8, [(10, 80, 48, 48)]) is None
