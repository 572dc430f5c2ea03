import csv
import json
import zipfile
from io import BytesIO

import jsonschema
import pandas as pd
import pypdfium2
import pytest
from django.core.files import File
from lxml import etree
from PIL import Image
from pycocotools.coco import COCO

from fudeato.cli import main
from fudeato.corpus.formats.catalogue import FORMATS
from fudeato.intake.start_import import start_import
from fudeato.library.models import Page
from fudeato.transcription.models import Glyph
from fudeato_ocr.formats.codh import read_folder
from fudeato_ocr.formats.files import read_transcription
from fudeato_ocr.formats.koji import write_koji
from fudeato_ocr.training.labelled_pages import read_labelled_pages
from tests.support.corpora import (
    KATSURA,
    KOJI,
    LINES,
    TEXT,
    every_mark,
    export,
    import_koji,
    line,
    set_state,
    transcribe,
)
from tests.support.factories import make_collection, make_document, make_page, make_user, run_jobs
from tests.support.transcribing import Desk, suggest

STEM = "一丁 [表]"
GLYPHS = [glyph for each in LINES for glyph in each.glyphs]
BOXES = sorted((glyph.text, glyph.box) for glyph in GLYPHS)


@pytest.fixture
def awkward(written, document, collection):
    """Gaps, a blank page, an outline, and markup in every text."""
    set_state(written, "士山さ", "confirmed")
    set_state(written, "雲", "disputed")
    Glyph.objects.filter(text="の").update(
        text="<&", outline=[[500, 170], [540, 170], [520, 210]], spans=[{"id": "u", "kind": "unsure"}]
    )
    make_page(document)
    set_state(every_mark(make_page(document)), "虫未", "confirmed")
    document.title, document.credit = "<b>\x0b]]>", "<img src=x>"
    document.metadata = [{"label": "著者", "value": "A & B"}]
    document.licence = "https://creativecommons.org/licenses/by/4.0/"
    document.save()
    return collection


def test_text_and_koji_keep_every_code_point(written, collection, tmp_path):
    assert (export(collection, "text", tmp_path / "a") / f"{STEM}.txt").read_text() == TEXT
    assert (export(collection, "koji", tmp_path / "b") / f"{STEM}.txt").read_text() == KOJI


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([line("大峰", 500, 20), line("みね", 544, 68, "ruby", 20)], "大《振り仮名：峰｜みね》\n"),
        ([line("の志を", 500, 20), line("こころざし", 544, 30, "ruby", 20)], "の志（こころざし）を\n"),
        ([line("未", 500, 20), line("いま", 544, 20, "ruby", 16), line("ズ", 480, 30, "ruby", 16)], "未（いま｜ズ）\n"),
        (
            [line("上", 522, 20, "half_line", 20), line("下", 498, 20, "half_line", 20), line("左", 400, 20)],
            "《割書：上｜下》\n左\n",
        ),
        ([line("ふり", 500, 20, "ruby")], "《振り仮名：｜ふり》\n"),
    ],
)
def test_koji_finds_where_small_text_belongs(page, collection, tmp_path, lines, expected):
    transcribe(page, *lines)
    assert (export(collection, "koji", tmp_path) / f"{page.stem}.txt").read_text() == expected


def test_line_images_lie_beside_their_text(written, collection, tmp_path):
    set_state(written, "也", "confirmed")
    import_koji(make_page(written.document), "枠のない行")
    folder = export(collection, "lines", tmp_path)
    rows = [json.loads(row) for row in (folder / "metadata.jsonl").read_text().splitlines()]
    assert [(row["line"], row["text"]) for row in rows] == [(1, "冨士山の□■"), (3, TEXT.split()[2])]
    assert (folder / rows[0]["file_name"]).with_suffix(".gt.txt").read_text() == "冨士山の□■\n"
    assert Image.open(folder / rows[0]["file_name"]).size == (50, 300)


def text_in(path):
    if path.suffix == ".pdf":
        return "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(path))
    if path.suffix == ".docx":
        return zipfile.ZipFile(path).read("word/document.xml").decode()
    return pd.read_parquet(path).to_string() if path.suffix == ".parquet" else path.read_text()


@pytest.mark.parametrize("format_name", FORMATS)
def test_no_format_holds_an_unverified_reading_unless_asked(page, collection, tmp_path, format_name):
    set_state(transcribe(page, "天鬱地"), "鬱", "confirmed")

    def contents(*options):
        folder = export(collection, format_name, tmp_path / str(len(options)), *options)
        files = [path for path in folder.iterdir() if path.is_file() and path.stem not in ("README", "provenance")]
        return "".join(map(text_in, files)).replace("U+9B31", "鬱").replace("\\u9b31", "鬱")

    default, more = contents(), contents("--include", "confirmed")
    assert "鬱" not in default
    gaps = {"codh": "C0003", "coco": '"gaps": [[550, 70', "tei": 'reason="unverified"'}
    assert default == "" if format_name == "lines" else gaps.get(format_name, "〓") in default
    assert "鬱" in more
    assert {"pdf": "未検証", "docx": "808080"}.get(format_name, "confirmed") in more


@pytest.mark.parametrize("format_name", ["page", "alto"])
def test_layout_files_read_back_the_same(written, collection, tmp_path, format_name):
    def read_back():
        return read_transcription((export(collection, format_name, tmp_path) / f"{STEM}.xml").read_bytes(), "a.xml")

    back = read_back()
    assert (write_koji(back), back.size, back.image) == (KOJI, (600, 900), written.name)
    assert sorted(each[:2] for each in back.characters) == BOXES

    set_state(written, "士山", "suggested")
    assert [(each.text, each.is_left_out) for each in read_back().lines[0].column[:2]] == [("冨", False), ("〓", True)]


@pytest.mark.parametrize(("format_name", "xsd"), [("page", "pagecontent-2019-07-15.xsd"), ("alto", "alto-4-4.xsd")])
def test_layout_files_are_valid(awkward, shared, tmp_path, format_name, xsd):
    schemas = shared / "formats" / "schemas"
    source = etree.parse(schemas / xsd)
    for imported in source.iterfind("{*}import"):
        imported.set("schemaLocation", str(schemas / "xlink.xsd"))
    schema = etree.XMLSchema(source)
    for include in ("verified", "all"):
        first, second, third = export(awkward, format_name, tmp_path, "--include", include).glob("*.xml")
        for path in (first, second, third):
            schema.assertValid(etree.parse(path))


def test_tei_is_valid(awkward, shared, tmp_path):
    schema = etree.RelaxNG(file=str(shared / "formats" / "schemas" / "tei_all.rng"))
    for include in ("verified", "all"):
        (path,) = export(awkward, "tei", tmp_path, "--include", include).glob("*.xml")
        schema.assertValid(etree.parse(path))


def test_tei_marks_ruby_gaps_and_doubt(awkward, tmp_path):
    Page.objects.last().delete()

    def found(include, query):
        (path,) = export(awkward, "tei", tmp_path, "--include", include).glob("*.xml")
        return etree.parse(path).xpath(query, namespaces={"t": "http://www.tei-c.org/ns/1.0"})

    assert found("verified", "//t:rb/t:gap[@reason='unverified']/@quantity") == ["2"]
    assert found("all", "concat(//t:rb, '/', //t:rt, '/', //t:del, '/', //t:metamark)") == "冨士山/ふじさん/誤/レ"
    assert found("all", "//t:gap/@reason") == ["lost", "illegible"]
    assert found("all", "//t:unclear//text()") == ["士", "山", "さ", "<&", "雲"]
    assert found("all", "//t:zone[concat('#', @xml:id) = //t:c[.='也']/@facs]/@uly") == ["200"]


def test_iiif_is_valid_both_exported_and_served(awkward, written, shared, client, tmp_path):
    validator = jsonschema.Draft7Validator(json.loads((shared / "formats" / "schemas" / "iiif_3_0.json").read_text()))
    exported = json.loads(next(export(awkward, "iiif", tmp_path).glob("*_*.json")).read_text())
    listing = client.get(f"/iiif/collections/{awkward.pk}/collection.json").json()
    served = client.get(listing["items"][0]["id"]).json()
    text = client.get(served["items"][0]["annotations"][0]["id"]).json()
    for described in (exported, listing, served, text):
        validator.validate(described)
    for annotations in (text, exported["items"][0]["annotations"][0]):
        assert annotations["items"][0]["body"]["value"] == "冨〓〓<&□■"
        assert annotations["items"][0]["target"].endswith("#xywh=500,20,40,290")
    assert served["rights"] == "http://creativecommons.org/licenses/by/4.0/"
    assert served["requiredStatement"]["value"] == {"none": ["<span>&lt;img src=x&gt;</span>"]}


def test_codh_is_a_folder_of_labelled_pages(written, document, collection, tmp_path):
    set_state(transcribe(make_page(document, name="b.png"), "天地人"), "地", "suggested")
    suggest(make_page(document), "候補")
    folder = export(collection, "codh", tmp_path)
    found = {image.name: labels for image, labels in read_folder(folder)}
    assert (write_koji(found[f"{STEM}.jpg"]), found[f"{STEM}.jpg"].complete) == (KOJI, True)
    assert sorted(each[:2] for each in found[f"{STEM}.jpg"].characters) == BOXES
    assert ([label.text for label in found["b.jpg"].characters], found["b.jpg"].complete) == (["天", "人"], False)
    assert len(found) == 2
    assert Image.open(next(folder.glob("characters/U+845B_U+E0100/*.jpg"))).size == (40, 40)
    taught = {page.name: [glyph.text for glyph in page.glyphs] for page in read_labelled_pages(folder)}
    assert KATSURA in taught[STEM]
    assert "ふ" not in taught[STEM]


def test_real_codh_pages_come_out_as_they_went_in(database, shared, tmp_path):
    source, collection = shared / "data" / "pages" / "dev", make_collection()
    paths = [source / "100249416_coordinate.csv", *source.glob("images/100249416*")]
    start_import(
        None, collection, [File(path.open("rb"), str(path.relative_to(source))) for path in paths], verified=True
    )
    run_jobs()

    def rows(path):
        with path.open(encoding="utf-8-sig") as file:
            table = sorted(csv.DictReader(file), key=lambda row: (row["Image"], row["Char ID"]))
        return [[row[name] for name in ("Unicode", "Image", "X", "Y", "Width", "Height")] for row in table]

    folder = export(collection, "codh", tmp_path)
    assert rows(next(folder.glob("*_coordinate.csv"))) == rows(paths[0])
    assert [Image.open(folder / "images" / path.name).size for path in paths[1:]] == [
        Image.open(p).size for p in paths[1:]
    ]
    assert len(read_labelled_pages(folder)) == 2


def test_tables_load_in_pandas(written, collection, tmp_path):
    set_state(written, "士山", "suggested")
    from_json = pd.read_json(export(collection, "jsonl", tmp_path) / "glyphs.jsonl", lines=True)
    from_parquet = pd.read_parquet(export(collection, "parquet", tmp_path) / "glyphs.parquet")
    for table in (from_json, from_parquet):
        assert list(table.text) == [*"冨の□■ふじさん連雲大地震大津浪也レ", KATSURA, *"\ufa19𛀂誤ゟ"]
        assert table.loc[1, ["text", "position", "gap_before", "y", "page"]].tolist() == ["の", 4, 2, 170, STEM]
    assert pd.read_parquet(tmp_path / "lines.parquet").text[0] == "冨〓〓の□■"


@pytest.mark.parametrize("whole_page_pixels", [1, 10**9])
def test_a_crop_shows_its_box(document, collection, tmp_path, monkeypatch, whole_page_pixels):
    monkeypatch.setattr("fudeato.corpus.formats.pictures.WHOLE_PAGE_PIXELS", whole_page_pixels)
    picture = Image.new("RGB", (600, 900), "white")
    picture.paste("black", (550, 70, 590, 110))
    picture.save(tmp_path / "one-blot.png")
    transcribe(make_page(document, tmp_path / "one-blot.png"), "白黒")
    crops = pd.read_parquet(export(collection, "parquet", tmp_path) / "glyphs.parquet").crop
    white, black = (Image.open(BytesIO(crop)).convert("L").getextrema() for crop in crops)
    assert min(white) > 200
    assert max(black) < 55


def test_coco_loads_in_pycocotools(written, document, collection, tmp_path):
    second = transcribe(make_page(document), "山川")
    coco = COCO(export(collection, "coco", tmp_path) / "annotations.json")
    assert len(coco.anns) == len(GLYPHS) + 2
    mountain = coco.loadAnns(coco.getAnnIds(imgIds=[second.pk], catIds=coco.getCatIds(catNms=["山"])))
    assert [each["bbox"] for each in mountain] == [[550, 20, 40, 40]]
    assert (tmp_path / "images" / coco.imgs[written.pk]["file_name"]).is_file()


def test_csv_suits_excel(page, document, collection, tmp_path):
    document.title = "=1+1"
    document.save()
    transcribe(page, "高百弐拾三石四斗", "=SUM", "高九拾五石", "五石村七石")
    set_state(page, "九", "confirmed")
    folder = export(collection, "csv", tmp_path)
    assert (folder / "lines.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    lines, amounts = pd.read_csv(folder / "lines.csv"), pd.read_csv(folder / "amounts.csv")
    assert (lines.text[1], lines.document[0]) == ("'=SUM", "'=1+1")
    assert lines.koku.fillna(-1).tolist() == [123.4, -1, -1, -1]
    assert amounts.koku.fillna(-1).tolist() == [123.4, -1, 5, 7]


@pytest.mark.parametrize("format_name", FORMATS)
def test_an_export_says_where_it_came_from_and_has_no_address(page, document, collection, tmp_path, format_name):
    people = [("山田 花子", True), ("Shy", False), ("hanako@example.org", True)]
    users = [make_user(display_name=name, credit_by_name=agrees, email="mail@example.org") for name, agrees in people]
    suggest(page, "天地")
    Desk(users[0], page).confirm_all()
    Desk(users[1], page).confirm_all()
    Desk(users[2], suggest(make_page(document), "人")).confirm_all()
    document.source, document.credit = "Edo Library", "Ask desk@example.org"
    document.metadata = [{"label": "Contact", "value": "desk@example.org"}]
    document.save()
    folder = export(collection, format_name, tmp_path)
    about = json.loads((folder / "provenance.json").read_text())
    assert (about["volunteers"], about["unnamed_volunteers"], about["models"]) == (["山田 花子"], 2, ["first"])
    for fact in ("Edo Library", "CC BY-SA 4.0", "two_people", "Fudeato 1.", "2, of which 1 wholly"):
        assert fact in (folder / "README.md").read_text()
    everything = b"".join(path.read_bytes() for path in folder.rglob("*.*"))
    everything += "".join(map(text_in, [*folder.glob("*.pdf"), *folder.glob("*.docx")])).encode()
    assert b"example.org" not in everything
    assert b"Shy" not in everything


def test_pages_of_one_name_do_not_overwrite_each_other(document, collection, tmp_path):
    names = [
        (document, "a.png"),
        (make_document(collection), "A.jpg"),
        (document, "../x:y.png"),
        (document, "gone.png"),
    ]
    pages = [
        transcribe(make_page(holder, name=name), text) for (holder, name), text in zip(names, "一二三四", strict=True)
    ]
    Page.objects.filter(name="gone.png").update(removed_at=pages[0].created_at)
    files = {path.name: path.read_text() for path in export(collection, "text", tmp_path).glob("*.txt")}
    assert files == {"a.txt": "一\n", f"A_{pages[1].pk}.txt": "二\n", "x_y.txt": "三\n"}


@pytest.mark.parametrize("format_name", FORMATS)
def test_an_empty_collection_is_exported_with_a_hint(collection, tmp_path, capsys, format_name):
    assert (export(collection, format_name, tmp_path) / "README.md").is_file()
    assert "--include" in capsys.readouterr().out


def test_an_unknown_collection_is_named(collection, tmp_path, capsys):
    assert main(["export", "--collection", "Nope", "--format", "text", "--out", str(tmp_path)]) == 1
    assert f'no collection "Nope". This site has: "{collection.name}"' in capsys.readouterr().err
