import json
import shutil

import pytest
from PIL import Image

from fudeato_ocr.commands import _cores, align, evaluate, read
from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.pipeline import Reader
from tests.recognition.reading_support import SAMPLES, columns, run_command, shipped_reader, write_labelled_page


@pytest.fixture(autouse=True)
def _load_the_model_once(monkeypatch):
    reader = shipped_reader()
    monkeypatch.setattr(Reader, "load", lambda _folder: reader)


def test_bad_images_fail_alone(tmp_path, capsys):
    bad = {"empty.jpg": b"", "notes.jpg": b"no picture", "short.jpg": SAMPLES[0].read_bytes()[:9000]}
    for name, data in bad.items():
        (tmp_path / name).write_bytes(data)
    images = [*(tmp_path / name for name in bad), tmp_path / "missing.jpg", SAMPLES[0]]
    assert run_command(read, *images, "--out", tmp_path / "out", "--overlay") == 1
    assert [line.split(":")[0] for line in capsys.readouterr().err.splitlines()] == [*bad, "missing.jpg"]
    page = json.loads((tmp_path / "out" / f"{SAMPLES[0].stem}.json").read_bytes())
    assert (page["width"], len(page["lines"])) == (1300, len(columns()))
    assert Image.open(tmp_path / "out" / f"{SAMPLES[0].stem}.overlay.png").height == 2400


def test_two_images_of_one_name_do_not_overwrite_each_other(tmp_path, capsys):
    twin = shutil.copy(SAMPLES[1], tmp_path / SAMPLES[0].name)
    assert run_command(read, SAMPLES[0], twin, "--out", tmp_path) == 1
    assert "would replace" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_align_reads_a_text_however_it_was_saved(tmp_path, capsys, encoding):
    (tmp_path / f"{SAMPLES[0].stem}.txt").write_bytes("\r\n".join(columns()).encode(encoding))
    assert run_command(align, SAMPLES[1], SAMPLES[0], "--text", tmp_path, "--out", tmp_path) == 1
    assert f"{SAMPLES[1].stem}.txt" in capsys.readouterr().err
    page = json.loads((tmp_path / f"{SAMPLES[0].stem}.json").read_bytes())
    assert [line["text"] for line in page["lines"]] == columns()


def test_evaluate_prints_figures_and_confusions(tmp_path, capsys):
    write_labelled_page(tmp_path, "book_1")
    table = tmp_path / "book_1_coordinate.csv"
    table.write_text(table.read_text().replace(f"U+{ord('旅'):04X}", f"U+{ord('族'):04X}"))
    assert run_command(evaluate, tmp_path, "--json") == 0
    printed = json.loads(capsys.readouterr().out)
    assert 0.85 < printed["f1"] < printed["detection_f1"]
    assert printed["confusions"][0] == {"true": "族", "read": "旅", "count": 4}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_a_second_opinion_is_fused_however_it_was_saved(tmp_path, encoding):
    (tmp_path / "ndl").mkdir()
    (tmp_path / f"ndl/{SAMPLES[0].stem}.txt").write_bytes("\r\n".join(columns()).encode(encoding))
    assert run_command(read, SAMPLES[0], "--second-opinion", tmp_path / "ndl", "--out", tmp_path) == 0
    line = json.loads((tmp_path / f"{SAMPLES[0].stem}.json").read_bytes())["lines"][1]
    assert (line["text"], line["glyphs"][0]["engines"]) == (columns()[1], ["fudeato", "ndl"])


def test_a_page_whose_second_opinion_is_damaged_or_missing_gets_our_own_reading(tmp_path, capsys):
    (tmp_path / f"{SAMPLES[0].stem}.xml").write_text("<alto><Lay")
    assert run_command(read, *SAMPLES[:2], "--second-opinion", tmp_path, "--out", tmp_path / "out") == 1
    (complaint,) = capsys.readouterr().err.splitlines()
    assert f"{SAMPLES[0].stem}.xml" in complaint
    assert [bool(json.loads(path.read_bytes())["lines"]) for path in (tmp_path / "out").iterdir()] == [True, True]
    with pytest.raises(InputError, match="no folder"):
        run_command(read, SAMPLES[0], "--second-opinion", tmp_path / "typo", "--out", tmp_path)


@pytest.mark.parametrize("most_threads", [3, 1], ids=["threads", "processes"])
def test_pages_shared_among_cores_read_as_they_do_alone(tmp_path, monkeypatch, most_threads):
    for name, value in {"usable_cores": lambda: 2, "_MOST_THREADS": most_threads, "_TASKS_A_PROCESS": 1}.items():
        monkeypatch.setattr(_cores, name, value)
    assert run_command(read, *SAMPLES[:2], "--out", tmp_path) == 0
    for sample in SAMPLES[:2]:
        assert (
            json.loads((tmp_path / f"{sample.stem}.json").read_bytes())
            == shipped_reader().read(Scan.open(sample)).to_json()
        )
