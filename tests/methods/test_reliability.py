import numpy as np
import pytest

from fudeato_ocr.methods.reliability.joins import Family, Join, Reliability, family_of
from fudeato_ocr.methods.reliability.pieces import labelled_joins
from fudeato_ocr.page import Box, transposed

FIRST = Box(0, 0, 50, 35)


def after(gap):
    return Box(0, round(35 + gap), 50, 35)


def joins(mean_gap, joined, count=400):
    gaps = np.random.default_rng(0).normal(mean_gap, 4, count).clip(0)
    return [Join(FIRST, after(gap), 50, joined) for gap in gaps]


@pytest.fixture(scope="module")
def fitted():
    return Reliability().refitted(joins(12, True) + joins(22, False))


@pytest.mark.parametrize(
    ("first", "second", "family"),
    [
        (Box(0, 0, 45, 45), Box(55, 0, 45, 45), Family.SIDE_BY_SIDE),
        (Box(0, 0, 45, 45), Box(40, 0, 45, 45), Family.OVERLAPPING),
        (Box(0, 5, 40, 45), Box(38, 0, 12, 12), Family.VOICING_MARK),
        (Box(0, 5, 18, 40), Box(26, 5, 20, 40), Family.SPLIT_CHARACTER),
    ],
)
def test_the_four_families_in_a_row(first, second, family):
    assert family_of(transposed(first), transposed(second), 50) == family


def test_geometry_decides_outside_the_overlap_and_grades_inside_it(fitted):
    assert [fitted.of_join(FIRST, after(gap), 50) for gap in (2, 34)] == [1, 0]
    assert 1 > fitted.of_join(FIRST, after(15), 50) > 0.5 > fitted.of_join(FIRST, after(19), 50) > 0


def test_fewer_examples_leave_more_in_doubt(fitted):
    few = Reliability().refitted(joins(12, True, 400)[:400:25] + joins(22, False, 400)[:400:25])

    def doubtful(reliability):
        return sum(0 < reliability.of_join(FIRST, after(gap), 50) < 1 for gap in range(40))

    assert doubtful(few) > doubtful(fitted) > 0


def test_volunteers_merges_move_the_judgement(fitted):
    assert fitted.refitted(joins(21, True)).of_join(FIRST, after(21), 50) > fitted.of_join(FIRST, after(21), 50) + 0.2


def test_rows_and_columns_are_fitted_apart(fitted):
    assert fitted.of_join(transposed(FIRST), transposed(after(2)), 50, horizontal=True) == 0.5


def test_labelled_boxes_give_both_kinds_of_example():
    ink = np.zeros((130, 60), np.uint8)
    ink[10:20, 5:55] = ink[40:50, 5:55] = ink[70:120, 5:55] = 255
    found = {(j.first, j.second, j.joined) for j in labelled_joins(ink, [Box(5, 70, 50, 50), Box(5, 10, 50, 40)])}
    assert found == {(Box(5, 10, 50, 10), Box(5, 40, 50, 10), True), (Box(5, 10, 50, 40), Box(5, 70, 50, 50), False)}
