import shutil
from dataclasses import replace

import numpy as np
import pytest
import torch
from PIL import Image

from fudeato_ocr.commands import train
from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import overlaps
from fudeato_ocr.model import Model
from fudeato_ocr.training import loop
from fudeato_ocr.training.data.forced_cuts import ForcedCuts
from fudeato_ocr.training.data.glyph_bank import read_glyph_set
from fudeato_ocr.training.data.own_boxes import own_boxes
from fudeato_ocr.training.data.self_labels import label_page
from fudeato_ocr.training.labelled_pages import InkPage, read_labelled_pages
from fudeato_ocr.training.modules.classifier import ClassifierModule
from fudeato_ocr.training.recipe import SHIPPED_RECIPE, read_recipe
from tests.recognition.reading_support import SAMPLES, aligned, run_command, shipped_reader, text, write_labelled_page

RECIPE = """
seed = 3
pages = ["pages"]
held_out = ["other"]
texts = {"text.txt" = 1.0}
stages = [
    {name = "classifier", kind = "classifier", steps = 1, batch = 16, rate = 0.001},
    {name = "detector", kind = "detector", steps = 1, batch = 2, rate = 0.001},
    {name = "tower", kind = "classifier", tower = 2, steps = 1, batch = 16, rate = 0.001, with_own_boxes = true},
    {name = "calibration", kind = "calibrate"},
]
"""


@pytest.fixture
def data(tmp_path):
    write_labelled_page(tmp_path / "pages", "book_1")
    write_labelled_page(tmp_path / "pages", "other_1", 1)
    (tmp_path / "text.txt").write_text(text(2), encoding="utf-8")
    (tmp_path / "recipe.toml").write_text(RECIPE)
    return tmp_path


def trained(data, name, *options):
    assert run_command(train, data, "--recipe", data / "recipe.toml", "--out", data / name, *options) == 0
    return [(data / name / f"{network}.safetensors").read_bytes() for network in ("classifier", "detector")]


def test_a_recipe_and_a_seed_decide_the_model(data):
    assert trained(data, "first") == trained(data, "again") != trained(data, "other", "--seed", 4)
    assert set(text()) < set(Model.load(data / "first").classes)


def test_a_recipe_names_what_is_missing(data):
    shutil.rmtree(data / "pages")
    with pytest.raises(InputError, match="needs pages"):
        trained(data, "model")


def test_the_shipped_recipe_leaves_out_the_data_for_measuring():
    recipe = read_recipe(SHIPPED_RECIPE)
    assert [
        name
        for name in [*recipe.pages, *recipe.loose_pages, *recipe.glyphs]
        if any(w in name for w in ("dev", "ledger", "test"))
    ] == []


def test_training_learns_and_goes_on_from_its_checkpoint(tmp_path, monkeypatch):
    monkeypatch.setattr(loop, "_CHECKPOINT_EVERY", 10)
    inputs = torch.randn(64, 32, generator=torch.Generator().manual_seed(1))
    losses = []

    def fit(stop_at):
        def progress(step, loss):
            losses.append((step, loss))
            if step == stop_at:
                raise KeyboardInterrupt

        network = torch.nn.Sequential(torch.nn.Linear(32, 32))
        loss = lambda device: (network(inputs.to(device)) - inputs.to(device)).square().mean()  # noqa: E731
        loop.fit(network, loss, 60, 0.05, progress, tmp_path / "checkpoint")

    with pytest.raises(KeyboardInterrupt):
        fit(stop_at=11)
    fit(stop_at=None)
    assert losses[11] == pytest.approx(losses[10])
    assert losses[-1][1] < losses[0][1] / 10


def test_alignment_labels_a_page_but_not_where_its_text_is_wrong(tmp_path):
    (tmp_path / "images").mkdir()
    (tmp_path / "text").mkdir()
    shutil.copy(SAMPLES[0], tmp_path / "images/book_1.jpg")
    (tmp_path / "text/book_1.txt").write_text(text()[:-8] + "鶴" * 8, encoding="utf-8")
    page = label_page(shipped_reader(), *read_labelled_pages(tmp_path))
    assert "".join(glyph.text for glyph in page.glyphs) == text()[:-8]
    assert len(page.unsure) >= 8


def test_the_detectors_boxes_teach_their_character_or_none(data):
    page = InkPage.of(read_labelled_pages(data / "pages")[0])
    loose = replace(page, boxes=page.boxes * (1, 1, 1, 1.4))
    tall = replace(page, boxes=page.boxes * (1, 1, 1, 2.8))
    taught, refused = ([text for text, _ in own_boxes(shipped_reader().detector, each)] for each in (loose, tall))
    assert len(list(filter(None, taught))) > len(page.texts) / 2
    assert refused.count("") > len(page.texts)


def test_a_second_tower_learns_alone():
    network = ClassifierModule(5, towers=2)
    network.only_tower(1)(torch.rand(4, 1, 48, 48)).sum().backward()
    learning = {name[:8] for name, weight in network.named_parameters() if weight.grad is not None}
    assert learning == {"towers.1"}


def test_kuzushiji_49_and_kuzushiji_kanji_are_read_as_published(tmp_path):
    images = np.zeros((2, 28, 28), np.uint8)
    images[:, 4:24, 12:16] = 255
    np.savez(tmp_path / "k49-train-imgs.npz", images)
    np.savez(tmp_path / "k49-train-labels.npz", np.array([1, 0], np.uint8))
    (tmp_path / "k49_classmap.csv").write_text("index,codepoint,char\n0,U+3042,あ\n1,U+3044,い\n", encoding="utf-8")
    (tmp_path / "kkanji2/U+4E00").mkdir(parents=True)
    Image.fromarray(images[0]).resize((64, 64)).save(tmp_path / "kkanji2/U+4E00/0a.png")
    assert [character for character, _ in read_glyph_set(tmp_path / "k49-train-imgs.npz")] == ["い", "あ"]
    assert [character for character, _ in read_glyph_set(tmp_path / "kkanji2")] == ["一"]


def test_the_text_parts_two_characters_that_stand_in_one_box():
    reader, (upper, lower) = shipped_reader(), aligned().glyphs[:2]
    forced = ForcedCuts(reader.detector.detect(Scan.open(SAMPLES[0])), reader.neural, reader.model.classes)
    pieces = forced.cut(upper.box.union(lower.box), [upper.text, lower.text])
    found, true = (np.array([each.box for each in boxes]) for boxes in (pieces, (upper, lower)))
    assert overlaps(found, true).diagonal().min() > 0.6
    wrong = forced.cut(upper.box.union(lower.box), "鶴亀")
    assert max(piece.match for piece in wrong) < min(piece.match for piece in pieces) - 2
