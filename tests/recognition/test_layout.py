import math
import random

import cv2
import numpy as np
import pytest

from fudeato_ocr.layout.order import order
from fudeato_ocr.layout.rules import Rule, rules_of
from fudeato_ocr.layout.strays import without_strays
from fudeato_ocr.page import Box, Cell, Role, RubyBase
from fudeato_ocr.segment.detector import DetectedBox, Detection


def column(x, top, count, size=50, ruby=False):
    return [DetectedBox(Box(x - size // 2, top + round(n * size * 1.15), size, size), 0.9, ruby) for n in range(count)]


def block(right, top, columns=5, count=10):
    return [column(right - 80 * n, top, count) for n in range(columns)]


def ordered(lines, **options):
    found = [each for line in lines for each in line]
    random.Random(1).shuffle(found)
    return order(found, **options)


def assert_order(lines, **options):
    assert [list(line.found) for line in ordered(lines, **options)] == lines


@pytest.mark.parametrize("degrees", [-5, 0, 5])
def test_columns_run_right_to_left_when_skewed(degrees):
    lean = math.tan(math.radians(degrees))
    lines = block(900, 0, 8, 25)
    assert_order([[f._replace(box=f.box._replace(x=round(f.box.x + lean * f.box.y))) for f in line] for line in lines])


def test_a_documents_small_particles_join_their_column_and_a_long_reading_stays_ruby():
    upper, lower, beside = column(500, 0, 3), column(500, 215, 6), column(400, 0, 10)
    particles, reading = column(522, 168, 2, size=20, ruby=True), column(438, 300, 4, size=20, ruby=True)
    everything = [upper, particles, lower, beside, reading]
    assert [line.role for line in ordered(everything)] == [Role.MAIN, Role.RUBY] * 2
    first, second, ruby = ordered(everything, with_particles=True)
    assert list(first.found) == upper + [each._replace(ruby=False) for each in particles] + lower
    assert (list(second.found), list(ruby.found), ruby.role, ruby.base.line) == (beside, reading, Role.RUBY, 1)


def test_a_space_does_not_end_a_column():
    assert_order([column(500, 0, 3) + column(505, 500, 3), column(420, 0, 12)])


def test_a_large_heading_is_a_line_of_its_own():
    assert_order([column(640, 100, 4, size=110), *block(500, 0)])


def test_the_upper_tier_is_read_first():
    lines = block(500, 0, count=6) + block(500, 420)
    assert_order(lines)
    assert [(line.region, line.cell) for line in ordered(lines)] == [(0, None)] * 5 + [(1, None)] * 5


def test_short_entries_far_apart_are_two_tiers():
    assert_order(block(500, 0, count=2) + block(500, 420, count=3))


def test_a_ruled_table_is_read_cell_by_cell_after_its_heading():
    heading, cells = column(600, 0, 8), [block(500, top, 4, 3) for top in (0, 175, 350)]
    lines, rules = [heading, *cells[0], *cells[1], *cells[2]], [Rule(220, 545, 0, y) for y in (170, 345)]
    assert_order(lines, rules=rules)
    places = [(line.region, line.cell) for line in ordered(lines, rules=rules)]
    assert places == [(0, None)] + [(1, Cell(row, 0)) for row in range(3) for _ in range(4)]


def test_a_line_that_characters_stand_on_is_no_rule():
    assert_order(block(500, 0), rules=[Rule(100, 545, 0, 255)])


def detection_of(lines, ink):
    return Detection(tuple(each for line in lines for each in line), ink, 1.0, np.zeros(0))


def test_a_leaning_rule_is_found_and_a_stain_is_not():
    ink = np.zeros((900, 700), np.uint8)
    cv2.line(ink, (100, 600), (600, 630), 230, 3)
    ink[720:800, 100:600] = 120
    (rule,) = rules_of(detection_of(block(500, 0), ink))
    assert (rule.left, rule.right, rule.slope * 350 + rule.intercept) == pytest.approx((100, 600, 615), abs=12)


@pytest.mark.parametrize(("page_right", "kept"), [(600, True), (520, False)])
def test_a_column_at_the_edge_is_the_facing_page_only_if_it_stands_apart(page_right, kept):
    edge = column(680, 0, 10)
    found = without_strays(detection_of([edge, *block(page_right, 0)], np.full((700, 700), 200, np.uint8)))
    assert (edge[0] in found) == kept


def test_a_ledger_is_read_across_the_gap():
    upper, lower = block(500, 0, count=6), block(500, 420)
    assert_order([name + amount for name, amount in zip(upper, lower, strict=True)], with_tiers=False)


def test_each_page_of_a_spread_has_its_own_tiers():
    assert_order([line for right in (1500, 700) for top in (0, 420) for line in block(right, top, 8, 6)])


def test_half_lines_are_read_right_then_left_inside_their_column():
    lines = [
        column(580, 0, 14),
        column(500, 0, 4),
        column(516, 235, 7, 28),
        column(484, 235, 5, 28),
        column(500, 470, 5),
    ]
    assert_order(lines)
    assert [line.role for line in ordered(lines)] == [Role.MAIN] * 2 + [Role.HALF_LINE] * 2 + [Role.MAIN]


def test_ruby_follows_the_line_on_its_left():
    lines = [column(500, 0, 8), column(420, 0, 8), column(457, 60, 3, 20, ruby=True), column(340, 0, 8)]
    assert_order(lines)
    assert (ordered(lines)[2].role, ordered(lines)[2].base) == (Role.RUBY, RubyBase(1, 1, 2))


def test_ruby_that_runs_past_a_bare_glyph_is_parted():
    text = [DetectedBox(Box(475, top, 50, height), 0.9) for top, height in ((0, 50), (52, 16), (70, 50), (125, 50))]
    lines = [text, column(537, 2, 2, 20, ruby=True), column(537, 68, 2, 20, ruby=True)]
    assert_order(lines)
    assert [line.base for line in ordered(lines)] == [None, RubyBase(0, 0, 1), RubyBase(0, 2, 3)]


def test_rows_run_left_to_right_from_the_top():
    assert_order([[DetectedBox(Box(60 * x, 90 * y, 50, 50), 0.9) for x in range(9)] for y in range(4)], horizontal=True)


def test_one_box_and_none():
    assert_order([column(100, 0, 1)])
    assert order([]) == []
