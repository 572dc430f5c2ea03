import json
import pickle
import shutil
from dataclasses import replace

import numpy as np
import pytest

from fudeato_ocr.errors import ModelError
from fudeato_ocr.model import SHIPPED, Model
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
    assert sum(path.stat().st_size for path in SHIPPED.iterdir()) < 24e6
    assert all(vars(shipped_reader().model.card).values())


def test_a_folder_that_is_no_model(tmp_path):
    with pytest.raises(ModelError, match="no Fudeato model"):
        Model.load(tmp_path)


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"format": "other"}, "another format"), ({"version": 2}, "format 2"), ({"calibration": {"x": 1}}, "damaged")],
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
