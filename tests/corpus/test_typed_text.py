"""Text without boxes, and all the structure that it can have, on its way out and back in."""

import json

import pandas as pd
import pytest
from django.utils import timezone
from lxml import etree

from fudeato.corpus.search import index
from fudeato.transcription.models import Glyph, PageProgress
from fudeato_ocr.formats.files import read_transcription
from fudeato_ocr.formats.koji import write_koji
from fudeato_ocr.page import Cell
from tests.support.corpora import EVERY_MARK, every_mark, export, set_state, transcribe
from tests.support.factories import make_collection
from tests.support.importing import bring_in, failures_of, pages_of, picture
from tests.support.transcribing import Desk, change


@pytest.fixture
def typed(page):
    return every_mark(page)


@pytest.fixture
def partly_placed(page, volunteer, collection):
    """天 and 人 have sure boxes, 池 a doubtful one, and 之 none."""
    type(collection).objects.update(review_policy="one_person")
    Desk(volunteer, transcribe(page, "天地人")).type(0, "天池人之")
    return page


def exported(page, format_name, folder, ending):
    return export(page.document.collection, format_name, folder / format_name) / f"{page.stem}.{ending}"


def test_koji_and_its_layers_go_out_and_come_back(typed, tmp_path):
    folder = exported(typed, "koji", tmp_path, "txt").parent
    assert (folder / f"{typed.stem}.txt").read_text() == EVERY_MARK
    files = {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*.*")}
    other = make_collection()
    assert failures_of(bring_in(other, files | {typed.name: picture()}, verified=True)) == {}
    [copy] = pages_of(other)
    assert exported(copy, "koji", tmp_path / "again", "txt").read_text() == EVERY_MARK
    assert copy.layers.get(name="reading").text == "恐れながら\n書付を以て"


def test_plain_text_is_what_stands_in_the_columns(typed, tmp_path):
    lines = exported(typed, "text", tmp_path, "txt").read_text().splitlines()
    assert (lines[0], lines[2], lines[3]) == ("乍恐以書付奉願上候", "誤正之字郷□□■点記", "山川印判名主")


@pytest.mark.parametrize("format_name", ["page", "alto"])
def test_layout_files_carry_regions_cells_and_marks_back_in(typed, tmp_path, format_name):
    back = read_transcription(exported(typed, format_name, tmp_path, "xml").read_bytes(), "a.xml")
    assert write_koji(back) == EVERY_MARK
    assert [(each.kind, each.turn) for each in back.regions] == [
        ("text", 0),
        ("slip", 180),
        ("table", 0),
        ("picture", 0),
    ]
    assert [line.cell for line in back.regions[2].lines] == [Cell(0, 0), Cell(0, 1), Cell(1, 0), Cell(1, 1)]
    assert ({each.state for each in back.characters}, dict(back.layers)["translation"]) == (
        {"verified"},
        "A <petition> & more",
    )


def test_a_line_corrected_in_another_program_keeps_its_marks(typed, tmp_path):
    corrected = (
        exported(typed, "page", tmp_path, "xml").read_text().replace("乍恐以書付奉願上候<", "乍恐以書附奉願上候事<")
    )
    assert write_koji(read_transcription(corrected.encode(), "a.xml")).startswith(
        "　　乍＿レ恐以＿二書附＿一奉￣リ願上候【、】事\n"
    )


@pytest.mark.parametrize(
    ("format_name", "baseline"), [("page", "//*[local-name()='Baseline']/@points"), ("alto", "//@BASELINE")]
)
def test_a_line_has_a_baseline_in_the_direction_of_reading(page, tmp_path, format_name, baseline):
    transcribe(page, "天地人")
    assert etree.parse(exported(page, format_name, tmp_path, "xml")).xpath(baseline) == ["570,20 570,160"]
    page.regions.update(turn=180)
    assert etree.parse(exported(page, format_name, tmp_path, "xml")).xpath(baseline) == ["570,160 570,20"]


def test_tei_has_an_element_for_each_mark(typed, collection, tmp_path):
    [path] = export(collection, "tei", tmp_path).glob("*.xml")

    def found(query):
        return etree.parse(path).xpath(f"string({query})", namespaces={"t": "http://www.tei-c.org/ns/1.0"})

    expected = {
        "//t:rt[@place='left']": "ズ",
        "//t:subst/t:add": "正",
        "//t:ab//t:sic": "字",
        "//t:supplied": "、",
        "//t:gap[@extent='unknown']/@reason": "lost",
        "//t:stamp[@type='kao']": "花押",
        "//t:persName": "甚右衛門",
        "//t:seg[@type='other']/t:note": "囲い書き",
        "//t:note[@type='broken_markup']": "》",
        "//t:seg[@subtype='slip']/@rend": "turn(180)",
        "//t:row[2]/t:cell[2]": "小坪村",
        "//t:figure": "富士",
        "//t:lb[1]/@rend": "indent(2)",
        "//t:milestone/@n": "3オ",
        "//t:back/t:div[@type='translation']/t:p": "A <petition> & more",
    }
    assert {query: found(query) for query in expected} == expected


def test_the_api_and_iiif_give_the_structure(typed, client):
    page = client.get(f"/api/v1/pages/{typed.pk}/").json()
    assert (page["koji"], page["regions"][1]["turn"], page["layers"]["reading"][:5]) == (EVERY_MARK, 180, "恐れながら")
    column, ruby, marks = page["lines"][:3]
    assert [(line["role"], line["text"]) for line in (ruby, marks)] == [("ruby", "リ"), ("return_mark", "レ二一")]
    assert (column["glyphs"], column["box"], column["characters"][1]["spans"][0]["kind"]) == ([], None, "return_mark")
    assert client.get(f"/api/v1/lines/{ruby['id']}/").json()["text"] == "リ"
    listed = sorted(client.get("/api/v1/lines/").json()["results"], key=lambda line: line["position"])
    assert [line["id"] for line in listed] == [line["id"] for line in page["lines"]]
    [row] = client.get("/api/v1/glyphs/", {"line": ruby["id"], "without_boxes": True}).json()["results"]
    assert (row["text"], row["line"], row["x"], row["line_position"]) == ("リ", ruby["id"], None, listed[1]["position"])
    first = client.get(f"/iiif/pages/{typed.pk}/text.json").json()["items"][0]
    assert (first["body"]["value"], first["metadata"][0]["value"]["none"]) == (column["text"], [column["koji"]])


def test_search_finds_a_character_without_a_box_and_shows_its_line(partly_placed, client):
    index.update(list(PageProgress.objects.values_list("page", "version")))
    [hit] = client.get("/api/v1/search/", {"q": "之"}).json()["results"]
    assert (hit["before"], hit["glyphs"], hit["characters"][0]["box"]) == ("天池人", [], None)
    assert (hit["strips"][0]["line"], hit["strips"][0]["box"]) == ("天池人之", [545, 15, 50, 150])
    assert "<mark>之</mark>" in client.get("/search/", {"q": "之"}).text


def test_every_row_of_a_glyph_table_has_a_sure_box(partly_placed, collection, client, tmp_path):
    tables = [
        pd.read_json(export(collection, "jsonl", tmp_path) / "glyphs.jsonl", lines=True),
        pd.read_parquet(export(collection, "parquet", tmp_path) / "glyphs.parquet"),
        pd.read_csv(export(collection, "csv", tmp_path) / "glyphs.csv"),
        pd.DataFrame(client.get("/api/v1/glyphs/").json()["results"]),
    ]
    assert [table[["text", "y"]].values.tolist() for table in tables] == [[["天", 20], ["人", 120]]] * 4
    assert (tables[0].gap_before.tolist(), pd.read_csv(tmp_path / "lines.csv").text[0]) == ([0, 1], "天池人之")
    assert pd.read_csv(next(export(collection, "codh", tmp_path).glob("*_partial.csv"))).Y.tolist() == [20, 120]
    coco = json.loads((export(collection, "coco", tmp_path) / "annotations.json").read_text())
    assert ([each["bbox"][1] for each in coco["annotations"]], coco["images"][0]["gaps"]) == (
        [20, 120],
        [[550, 70, 40, 40]],
    )


def test_a_person_who_sees_a_doubtful_box_vouches_for_it(partly_placed, volunteer, client):
    desk = Desk(volunteer, partly_placed)
    desk.save(change(desk.glyphs()[1]))
    assert [row["text"] for row in client.get("/api/v1/glyphs/").json()["results"]] == ["天", "池", "人"]


def test_a_mirror_of_the_glyphs_follows_lost_boxes_and_moved_lines(page, volunteer, client):
    def rows(**query):
        return {row["id"]: row for row in client.get("/api/v1/glyphs/", query).json()["results"]}

    desk = Desk(volunteer, transcribe(page, "天地", "人"))
    mirror, since = rows(), timezone.now().isoformat()
    desk.type(0, "天池之", confirm=False)
    desk.save(lines=[{"id": desk.glyphs()[-1]["line"], "position": -1}])
    mirror |= rows(changed_since=since)
    assert all(isinstance(row["x"], int) for row in mirror.values())
    assert {pk: row for pk, row in mirror.items() if not row["deleted"]} == rows()


def test_an_unverified_note_is_left_out_like_any_text(typed, tmp_path):
    set_state(typed, "虫損", "confirmed")
    assert Glyph.objects.filter(role="editorial", state="confirmed").count() == 2
    for format_name, ending in (("koji", "txt"), ("page", "xml"), ("alto", "xml")):
        assert "虫" not in exported(typed, format_name, tmp_path, ending).read_text()
