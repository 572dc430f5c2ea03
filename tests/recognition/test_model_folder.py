import io
import json
import pickle
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from safetensors.numpy import load_file, save_file

from fudeato_ocr.errors import ModelError
from fudeato_ocr.model import SHIPPED, Model
from fudeato_ocr.model.language import LanguageModel, count_ngrams
from fudeato_ocr.page import Box
from fudeato_ocr.pipeline import Reader
from tests.recognition.reading_support import pixels, shipped_reader


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SHIPPED, tmp_path / "model")


def test_a_saved_model_reads_the_same_and_keeps_its_parts(tmp_path):
    model = shipped_reader().model
    replace(model, parts={**model.parts, "extra": {"values": np.arange(3)}}).save(tmp_path)
    reader = Reader.load(tmp_path)
    assert reader.model.parts["extra"]["values"].tolist() == [0, 1, 2]
    assert reader.read(pixels()) == shipped_reader().read(pixels())


def test_the_shipped_model_is_small_and_has_a_whole_card():
    assert sum(path.stat().st_size for path in SHIPPED.iterdir()) < 25e6
    assert all(vars(shipped_reader().model.card).values())


def test_a_folder_that_is_no_model(tmp_path):
    with pytest.raises(ModelError, match="no Fudeato model"):
        Model.load(tmp_path)


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"format": "other"}, "another format"), ({"version": 3}, "format 3"), ({"calibration": {"x": 1}}, "damaged")],
)
def test_a_foreign_card(folder, change, cause):
    (folder / "card.json").write_text(json.dumps(json.loads((folder / "card.json").read_bytes()) | change))
    with pytest.raises(ModelError, match=cause):
        Model.load(folder)


@pytest.mark.parametrize("damage", [lambda data: data[:5000], lambda _data: b"", lambda _data: pickle.dumps({})])
def test_damaged_weights_are_named(folder, damage):
    weights = folder / "classifier.safetensors"
    weights.write_bytes(damage(weights.read_bytes()))
    with pytest.raises(ModelError, match=r"classifier\.safetensors"):
        Model.load(folder)


def test_weights_of_another_shape_are_named(folder):
    weights = load_file(folder / "detector.safetensors")
    save_file(weights | {"head.bias": np.zeros(3, np.float32)}, folder / "detector.safetensors")
    with pytest.raises(ModelError, match=r"head\.bias has the shape"):
        Model.load(folder)


def test_a_folder_from_release_1_0_loads_and_is_left_as_it_is(tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "compatibility/1.0.0/backup.zip") as backup:
        (name,) = (name for name in backup.namelist() if "models/" in name)
        zipfile.ZipFile(io.BytesIO(backup.read(name))).extractall(tmp_path / "old")
    before = {path: path.read_bytes() for path in (tmp_path / "old").iterdir()}
    reader = Reader.load(tmp_path / "old")
    assert len(reader.classify(pixels(), [Box(10, 10, 50, 50)])) == 1
    assert {path: path.read_bytes() for path in (tmp_path / "old").iterdir()} == before
    counted = LanguageModel(count_ngrams([("あいうかきくさしす", 1.0)]))
    assert all(reader.model.language.gain("いうか", text) == counted.gain("いうか", text) for text in "きさ字")
    assert reader.model.language.gain("いうか", "き") > 0


def test_reading_loads_no_torch():
    code = "import sys, fudeato_ocr.commands.read, fudeato_ocr.training; sys.exit('torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
