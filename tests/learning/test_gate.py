from pathlib import Path

import pytest

from fudeato_ocr.page import Box, Glyph, Line, Page
from fudeato_ocr.training.adapt.gate import Comparison, Verdict
from fudeato_ocr.training.labelled_pages import LabelledPage


def column(count, wrong=()):
    return tuple(Glyph(Box(0, 10 * n, 10, 10), "誤" if n in wrong else "正") for n in range(count))


def add(comparison, old_wrong, new_wrong, count=200, group=""):
    truth = LabelledPage("page", "book", Path(), column(count))
    old, new = (Page(10, 10 * count, (Line(column(count, wrong)),)) for wrong in (old_wrong, new_wrong))
    comparison.add(truth, old, new, group)
    return comparison


@pytest.mark.parametrize(
    ("old_wrong", "new_wrong", "count", "retention", "verdict"),
    [
        (range(20), range(10), 200, 1, Verdict.BETTER),
        (range(20), range(10), 99, 1, Verdict.TOO_LITTLE_DATA),
        (range(10), range(20), 200, 1, Verdict.WORSE),
        (range(10), range(10), 200, 1, Verdict.WORSE),
        (range(20), range(20, 38), 200, 1, Verdict.UNCLEAR),
        (range(20), range(10), 200, 0.5, Verdict.FORGETS),
    ],
)
def test_verdicts(old_wrong, new_wrong, count, retention, verdict):
    assert add(Comparison(retention), old_wrong, new_wrong, count).verdict == verdict


def test_one_collection_does_not_pay_for_anothers_gain():
    comparison = add(Comparison(1), range(60), (), group="letters")
    assert add(comparison, (), range(8), group="ledgers").verdict == Verdict.HARMS_A_GROUP


@pytest.mark.parametrize(("complete", "lost"), [(True, 50), (False, 0)])
def test_a_glyph_beside_the_verified_ones_is_an_error_only_on_a_complete_page(complete, lost):
    truth, comparison = LabelledPage("page", "book", Path(), column(100), complete), Comparison(1)
    comparison.add(truth, Page(10, 1500, (Line(column(100)),)), Page(10, 1500, (Line(column(150)),)))
    assert comparison.overall.lost == lost
