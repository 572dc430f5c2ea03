import csv
import shutil
from dataclasses import replace

import numpy as np
import pytest

from fudeato.cli import main
from fudeato_ocr.images import Scan
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import ReadOptions
from fudeato_ocr.training import LabelledPage, TrainingSet
from fudeato_ocr.training.adapt.gate import LEAST_RETENTION, retention
from fudeato_ocr.training.adapt.teach import adapt
from fudeato_ocr.training.adapt.typed_text import aligned
from fudeato_ocr.training.labelled_pages import read_labelled_pages
from tests.support.learning import SAMPLES, sample_text, shipped_reader, truth

NO_WITH_SELECTOR = "の\U000e0100"
SPELLING = {"の": NO_WITH_SELECTOR, "に": "ニ"}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "images").mkdir()
    shutil.copy(SAMPLES[0], tmp_path / "images/a.jpg")
    (tmp_path / "images/cut.jpg").write_bytes(SAMPLES[0].read_bytes()[:200])
    rows = [(SPELLING.get(glyph.text, glyph.text), "a", *glyph.box) for glyph in truth(0).glyphs]
    with (tmp_path / "book_coordinate.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["Unicode", "Image", "X", "Y", "Width", "Height", "Char ID"])
        for order, (text, *place) in enumerate(
            [*rows, ("山", "a", 5, 5, 0, 9), *(("山", name, 5, 5, 9, 9) for name in ("cut", "gone"))]
        ):
            table.writerow([" ".join(f"U+{ord(point):04X}" for point in text), *place, f"C{order:04}"])
    return tmp_path


def test_adapt_teaches_a_new_character_and_a_convention_and_keeps_the_rest(folder, capsys):
    assert main(["adapt", str(folder), "--out", str(folder / "model"), "--effort", "0.3"]) == 0
    assert [line.split(":")[0] for line in capsys.readouterr().err.splitlines()] == [
        "Skipped cut",
        "Skipped gone",
        "Skipped boxes with no area on their page",
    ]
    adapted, shipped = Reader.load(folder / "model"), shipped_reader()
    read = [glyph.text for glyph in adapted.read(Scan.open(SAMPLES[1])).glyphs]
    assert read.count(NO_WITH_SELECTOR) >= sample_text(1).count("の") / 2
    assert read.count("ニ") >= sample_text(1).count("に") / 2
    assert adapted.model.classes == (*shipped.model.classes, NO_WITH_SELECTOR)
    # A lone page with few misreadings leaves the towers alone. With more, they move, but not far.
    page = read_labelled_pages(folder)[0]
    assert retention(shipped.model, adapted.model, [page]) == pytest.approx(1)
    moved = adapt(shipped.model, TrainingSet([replace(page, complete=False)] * 2), effort=0.1)
    assert LEAST_RETENTION < retention(shipped.model, moved, [page]) < 0.9999


def test_adapt_learns_a_new_character_from_text_alone_and_names_what_it_cannot_use(tmp_path, capsys):
    texts = {"a": sample_text(0).replace("の", NO_WITH_SELECTOR), "other": "山川草木" * 20, "cut": "山", "gone": "山"}
    for name in ("images", "text"):
        (tmp_path / name).mkdir()
    for name, text in texts.items():
        (tmp_path / f"text/{name}.txt").write_text(text, encoding="utf-16")
    for name, length in (("a", None), ("other", None), ("cut", 200)):
        (tmp_path / f"images/{name}.jpg").write_bytes(SAMPLES[0].read_bytes()[:length])
    assert main(["adapt", str(tmp_path), "--out", str(tmp_path / "model"), "--effort", "0.08"]) == 0
    assert [line.split(":")[0] for line in capsys.readouterr().err.splitlines()] == [
        "Skipped cut",
        "Skipped gone.txt",
        "Skipped the text of other",
    ]
    adapted = Reader.load(tmp_path / "model")
    read = [glyph.text for glyph in adapted.read(Scan.open(SAMPLES[1])).glyphs]
    assert read.count(NO_WITH_SELECTOR) >= sample_text(1).count("の") / 2
    assert adapted.model.language.own_share > 0


def labels_from(text):
    page = LabelledPage("a", "a", SAMPLES[0], (), complete=False)
    return aligned(shipped_reader(), replace(page, text=text), ReadOptions())


def test_a_line_that_the_text_lacks_is_neither_labelled_nor_background():
    first, missing, *rest = truth(0).lines
    page = labels_from("、".join(line.text for line in (first, *rest)))
    assert page.complete
    assert {(glyph.box, glyph.text) for glyph in page.glyphs} <= {
        (glyph.box, glyph.text) for line in (first, *rest) for glyph in line.glyphs
    }
    assert all(any(glyph.box.intersection(box).area for box in page.unsure) for glyph in missing.glyphs)


def test_modern_spelling_labels_no_old_kana():
    modern = sample_text(0).translate(str.maketrans("はをひか", "わおいが"))
    true = {glyph.box: glyph.text for glyph in truth(0).glyphs}
    page = labels_from(modern)
    assert modern != sample_text(0)
    assert len(page.glyphs) > 0.7 * len(modern)
    assert [glyph.text for glyph in page.glyphs if true.get(glyph.box, glyph.text) != glyph.text] == []


def some_weights(model):
    classifier = model.classifier.weights
    return model.detector.weights["head.weight"], classifier["prototypes"], classifier["towers.0.neck.2.weight"]


def test_every_part_is_retrained_and_the_base_is_left_alone(shared):
    base = shipped_reader().model
    before = [weights.copy() for weights in some_weights(base)]
    model = adapt(base, TrainingSet(read_labelled_pages(shared / "data/pages/dev")[:2]), effort=0.02)
    assert all(map(np.array_equal, before, some_weights(base)))
    assert not any(map(np.array_equal, before, some_weights(model)))
    assert model.language.own_share > 0
    assert model.calibration.sure_bias != base.calibration.sure_bias
    assert not all(
        np.array_equal(examples, base.parts["reliability"].get(name))
        for name, examples in model.parts["reliability"].items()
    )


def test_a_folder_without_labels_is_refused(folder, capsys):
    (folder / "book_coordinate.csv").unlink()
    assert main(["adapt", str(folder), "--out", str(folder / "model")]) == 1
    assert str(folder) in capsys.readouterr().err
    assert not (folder / "model").exists()
