import io
import tarfile
import weakref
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from fudeato_ocr.commands import train
from fudeato_ocr.errors import InputError
from fudeato_ocr.model import Model
from fudeato_ocr.page import Box
from fudeato_ocr.training.data import line_batches
from fudeato_ocr.training.data.line_images import line_images
from fudeato_ocr.training.data.material import Material
from fudeato_ocr.training.recipe import SHIPPED_RECIPE, read_recipe
from fudeato_ocr.training.stages import TrainingRun
from tests.recognition.reading_support import aligned, pixels, run_command, shipped_reader, text, write_labelled_page

RECIPE = """
seed = 1
start = "shipped"
lines = ["lines"]
stages = [
    {name = "classifier", kind = "classifier", steps = 2, batch = 16, rate = 0.0001, with_lines = true},
    {name = "detector", kind = "detector", steps = 1, batch = 2, rate = 0.0001, with_lines = true},
]
"""


def write_lines(folder, count=3, change=lambda text: text):
    folder.mkdir(parents=True)
    for number, line in enumerate(aligned().lines[:count]):
        x, y, width, height = Box.around(line.outline)
        Image.fromarray(pixels()[y - 12 : y + height + 12, x - 12 : x + width + 12]).save(folder / f"{number}.png")
        (folder / f"{number}.gt.txt").write_text(change(line.text), encoding="utf-8")


def test_a_model_goes_on_from_line_images_and_gains_their_new_characters(tmp_path):
    write_lines(tmp_path / "lines/book", change=lambda text: text[:5] + "𠮷" + text[6:])
    (tmp_path / "lines/book/broken.png").write_bytes(b"no image")
    (tmp_path / "lines/book/broken.txt").write_text("月日", encoding="utf-8")
    (tmp_path / "recipe.toml").write_text(RECIPE)
    assert run_command(train, tmp_path, "--recipe", tmp_path / "recipe.toml", "--out", tmp_path / "model") == 0
    old, new = shipped_reader().model, Model.load(tmp_path / "model")
    assert new.classes == (*old.classes, "𠮷")
    for network, weight in (("detector", "head.weight"), ("classifier", "towers.0.neck.1.weight")):
        before, after = (getattr(model, network).weights[weight].astype(float) for model in (old, new))
        assert 0 < np.abs(after - before).max() < 0.01


def test_only_one_window_of_lines_is_held(tmp_path, monkeypatch):
    monkeypatch.setattr(line_batches, "LINES_AT_ONCE", 1)
    write_lines(tmp_path / "lines")
    seen = []

    class Batches:
        def __init__(self, pages):
            self.pages = pages
            seen.extend((weakref.ref(page), "".join(page.texts)) for page in pages)

        def loss(self, *_):
            return 0

    batches = line_batches.LineBatches(lambda: line_images(tmp_path / "lines"), shipped_reader(), Batches, 100)
    for _ in range(4):
        batches.loss(None, 1, None)
    assert [page() is not None for page, _ in seen] == [False, False, False, True]
    assert len({text for _, text in seen}) == 3


def test_a_shard_gives_its_lines_without_their_markup(tmp_path):
    files = {
        "a.1.jpg": b"A",
        "a.1.txt": "\ufeff月日（つきひ）は\r\n".encode(),
        "b.json": b"{}",
        "c.gt.txt": b"c",
        "c.png": b"C",
    }
    with tarfile.open(tmp_path / "shard.tar.gz", "w:gz") as shard:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            shard.addfile(member, io.BytesIO(data))
    assert [(line.text, line.image()) for line in line_images(tmp_path / "shard.tar.gz")] == [
        ("月日は", b"A"),
        ("c", b"C"),
    ]
    (tmp_path / "cut.tar").write_bytes(b"not a tar file")
    with pytest.raises(InputError, match="neither a folder of line images nor a whole tar file"):
        list(line_images(tmp_path / "cut.tar"))


def test_every_stage_of_the_shipped_recipe_runs_from_cold(tmp_path):
    write_labelled_page(tmp_path / "pages", "book_1")
    write_labelled_page(tmp_path / "pages", "other_1", 1)
    (tmp_path / "loose").mkdir()
    Image.fromarray(pixels(2)[:500, -400:]).save(tmp_path / "loose/sheet_1.png")
    (tmp_path / "text.txt").write_text(text(2), encoding="utf-8")
    shipped = read_recipe(SHIPPED_RECIPE)
    stages = [replace(each, steps=1, batch=each.batch // 8) for each in shipped.stages]
    small = {"pages": ["pages"], "loose_pages": ["loose"], "texts": {"text.txt": 1.0}, "held_out": ["other"]}
    recipe = type(shipped)(1, stages, transcripts=shipped.transcripts, documents=shipped.documents, **small)
    run = TrainingRun(Material(recipe, tmp_path), tmp_path / "work")
    for stage in stages:
        run.run(stage)
    run.model().save(tmp_path / "model")
    model = Model.load(tmp_path / "model")
    assert model.classifier.towers == 2
    assert model.for_documents().language.gain("奉願上", "候") > model.language.gain("奉願上", "候") + 1
