import json
import random

import cv2
import numpy as np
import pytest
from PIL import Image

from fudeato_ocr.commands import read
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box, RegionKind
from tests.recognition.reading_support import aligned, columns, error_rate, pixels, run_command, shipped_reader, text


def turned(image, turn):
    return np.ascontiguousarray(np.rot90(image, turn // 90))


def text_by_turn(page):
    turns = [page.regions[line.region].turn for line in page.lines]
    return {
        turn: "".join(line.text for line, its in zip(page.lines, turns, strict=True) if its == turn) for turn in turns
    }


def column(number, length):
    box = Box.enclosing([glyph.box for glyph in aligned().lines[number].glyphs[:length]])
    return pixels()[box.y - 6 : box.bottom + 2, box.x - 8 : box.right + 8]


def shares(found, truth):
    return len(set(found) & set(truth)) / len(set(truth))


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_turned_page_reads_as_the_upright_one_with_boxes_in_its_own_pixels(turn):
    upright, lying = shipped_reader().read(pixels()), turned(pixels(), turn)
    page = shipped_reader().read(lying)
    assert ({region.turn for region in page.regions}, (page.height, page.width)) == ({turn}, lying.shape[:2])
    assert error_rate(page, text()) <= error_rate(upright, text()) + 0.02
    marked, box = np.zeros(pixels().shape[:2], bool), upright.glyphs[0].box
    marked[box.y : box.bottom, box.x : box.right] = True
    rows, across = np.nonzero(turned(marked, turn))
    expected = Box(across.min(), rows.min(), np.ptp(across) + 1, np.ptp(rows) + 1)
    assert page.glyphs[0].box.intersection(expected).area > 0.8 * expected.area


def test_the_command_finds_the_turn(tmp_path):
    Image.fromarray(np.rot90(pixels())).save(tmp_path / "sideways.png")
    assert run_command(read, tmp_path / "sideways.png", "--out", tmp_path) == 0
    assert {region["turn"] for region in json.loads((tmp_path / "sideways.json").read_bytes())["regions"]} == {90}


def test_each_half_of_a_folded_sheet_is_read_its_own_way_up_and_embedded_so():
    sheet = np.vstack([pixels(), turned(pixels(1), 180)])
    page, embeddings = shipped_reader().read_and_embed(sheet)
    found = text_by_turn(page)
    assert set(found) == {0, 180}
    assert min(shares(found[0], text()), shares(found[180], text(1))) > 0.85
    lower = next(line for line in page.lines if page.regions[line.region].turn).glyphs[0]
    upright = shipped_reader().embed(pixels(1), [aligned(1).glyphs[0].box])[0]
    assert embeddings[lower.box] @ upright > 0.9


def test_an_endorsement_is_read_beside_the_upright_text():
    margin, words = np.full((pixels().shape[0], 300, 3), pixels()[5, 5]), turned(column(1, 9), 180)
    margin[200 : 200 + words.shape[0], 120 : 120 + words.shape[1]] = words
    found = text_by_turn(shipped_reader().read(np.hstack([pixels(), margin])))
    assert shares(found[180], columns()[1][:9]) > 0.7
    assert shares(found[0], text()) > 0.85


def test_a_picture_is_marked_and_the_small_writing_in_it_is_read():
    side, rng = pixels().shape[0], random.Random(1)
    leaf = np.full((side, side, 3), pixels()[5, 5])
    for _ in range(260):
        centre = tuple(round(side * rng.uniform(0.3, 0.7)) for _ in "xy")
        cv2.ellipse(
            leaf, centre, (rng.randint(30, 120), rng.randint(30, 120)), rng.uniform(0, 180), 0, 140, (30,) * 3, 3
        )
    label = cv2.resize(column(2, 8), None, fx=0.4, fy=0.4, interpolation=cv2.INTER_AREA)
    label = cv2.copyMakeBorder(label, 20, 20, 20, 20, cv2.BORDER_CONSTANT, value=pixels()[5, 5].tolist())
    top, left = (side - label.shape[0]) // 2, side // 2
    leaf[top : top + label.shape[0], left : left + label.shape[1]] = label
    page = shipped_reader().read(np.hstack([leaf, pixels()]))
    [picture] = [number for number, region in enumerate(page.regions) if region.kind == RegionKind.PICTURE]
    assert Box.around(page.regions[picture].outline).right < side
    assert shares("".join(line.text for line in page.lines if line.region == picture), columns()[2][:8]) > 0.6


def test_the_real_folded_order_has_an_upside_down_half(shared):
    page = shipped_reader().read(Scan.open(shared / "data/pages/documents/images/folded-order.jpg"))
    for line in page.lines:
        is_below = Box.around(line.outline).centre[1] > page.height / 2
        assert page.regions[line.region].turn == (180 if is_below else 0)
