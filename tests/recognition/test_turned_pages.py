import json

import numpy as np
import pytest
from PIL import Image

from fudeato_ocr.commands import read
from fudeato_ocr.page import Box
from tests.recognition.reading_support import error_rate, pixels, run_command, shipped_reader, text


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_turned_page_reads_as_the_upright_one_with_boxes_in_its_own_pixels(turn):
    upright, lying = shipped_reader().read(pixels()), np.ascontiguousarray(np.rot90(pixels(), turn // 90))
    page = shipped_reader().read(lying)
    assert ({region.turn for region in page.regions}, (page.height, page.width)) == ({turn}, lying.shape[:2])
    assert error_rate(page, text()) <= error_rate(upright, text()) + 0.02
    marked, box = np.zeros(pixels().shape[:2], bool), upright.glyphs[0].box
    marked[box.y : box.bottom, box.x : box.right] = True
    rows, columns = np.nonzero(np.rot90(marked, turn // 90))
    expected = Box(columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1)
    assert page.glyphs[0].box.intersection(expected).area > 0.8 * expected.area


def test_the_command_finds_the_turn(tmp_path):
    Image.fromarray(np.rot90(pixels())).save(tmp_path / "sideways.png")
    assert run_command(read, tmp_path / "sideways.png", "--out", tmp_path) == 0
    assert {region["turn"] for region in json.loads((tmp_path / "sideways.json").read_bytes())["regions"]} == {90}
