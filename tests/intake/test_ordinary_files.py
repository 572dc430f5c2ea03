"""Files as people really bring them."""

import io
from pathlib import PurePosixPath

import numpy as np
import openpyxl
import pytest
import pyvips
from django.core.files import File
from django.utils import translation
from PIL import Image, ImageDraw, ImageOps

from fudeato.intake.names import natural_order
from fudeato.intake.start_import import start_import
from fudeato.transcription.from_rows import transcriptions_of
from fudeato.transcription.models import Glyph
from fudeato_ocr.errors import ImageError
from fudeato_ocr.images import Scan
from fudeato_ocr.lexicon.files import read_lexicon_table
from tests.support.factories import make_collection
from tests.support.importing import CODH_HEADER, archive, bring_in, failures_of, pages_of, picture, run_import

PAGE = (
    '<PcGts><Page imageFilename="p.png"><TextRegion><TextLine><TextEquiv><Unicode>{}</Unicode></TextEquiv></TextLine>'
)
PAGE += "</TextRegion></Page></PcGts>"
NDL = '<OCRDATASET><PAGE IMAGENAME="p.png"><LINE X="4" Y="4" WIDTH="9" HEIGHT="40" STRING="{}"/></PAGE></OCRDATASET>'


def texts(collection):
    return [text.text for text in transcriptions_of(page.pk for page in pages_of(collection)).values()]


def passed_over(batch):
    return sorted(PurePosixPath(file.name).name for file in batch.passed_over.all())


def saved(image, kind, **options):
    image.save(content := io.BytesIO(), kind, **options)
    return content.getvalue()


def test_of_two_texts_one_is_taken_by_a_rule_and_the_import_says_so(collection):
    batch = bring_in(collection, {"p.png": picture(), "p.txt": "鮭", "p.xml": PAGE.format("鯨")})
    assert (texts(collection), passed_over(batch)) == (["鯨"], ["p.txt"])
    assert batch.pages.get().notes[0].startswith("p.xml was taken, and not p.txt")


@pytest.mark.parametrize(("text", "stored"), [("鮭", ("鮭", "suggested")), ("鯨", ("鯨", "confirmed"))])
def test_ndls_text_file_is_machine_output_unless_someone_corrected_it(collection, text, stored):
    files = {"p.png": picture(), "out/p.xml": NDL.format("鮭"), "out/p.txt": text}
    batch = bring_in(collection, files | {"out/p_tei.xml": "<TEI/>", "out/viz_p.png": picture(9)})
    assert (list(Glyph.objects.values_list("text", "state")), len(pages_of(collection))) == ([stored], 1)
    assert failures_of(batch) == {}


def test_transkribuss_side_files_are_counted_and_do_not_fail(collection):
    side_files = {f"7/book/{name}.xml": "<a/>" for name in ("doc", "metadata", "mets")} | {"log.txt": "Export done"}
    files = {"7/book/p.png": picture(), "7/book/page/p.xml": PAGE.format("鯨の")}
    batch = bring_in(collection, {"export.zip": archive(files | side_files)})
    assert (texts(collection), failures_of(batch)) == (["鯨の"], {})
    assert (batch.job.result["characters"], batch.job.result["passed_over"]) == (2, 4)


@pytest.mark.parametrize("names", [("1.png", "2.png"), ("R0000009.png", "R0000010.png")], ids=["numbers", "listed"])
def test_minna_de_honkokus_texts_find_their_images(collection, names):
    rows = (
        f"00{n}.txt\tcompleted\thttps://a.test/iiif/{name}/full/full/0/default.jpg\n" for n, name in enumerate(names, 1)
    )
    listed = {"info.tsv": "filename\tstatus\timage\n" + "".join(rows)} if "R" in names[0] else {}
    batch = bring_in(
        collection, {names[0]: picture(1), names[1]: picture(2), "001.txt": "一", "002.txt": "二"} | listed
    )
    assert (texts(collection), failures_of(batch)) == (["一", "二"], {})


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize("one_table", [True, False])
def test_each_volume_gets_its_own_codh_rows(collection, together, one_table):
    images = {f"set/vol{n}/0001.png": picture(n) for n in (1, 2)}
    rows = {n: f"{text},{f'vol{n}/' * one_table}0001,4,4,B1,C1,9,9\n" for n, text in ((1, "上"), (2, "下"))}
    tables = {f"set/vol{n}_coordinate.csv": CODH_HEADER + row for n, row in rows.items()}
    tables = {"set/all_coordinate.csv": CODH_HEADER + "".join(rows.values())} if one_table else tables
    for files in [images | tables] if together else [images, tables]:
        assert failures_of(bring_in(collection, files)) == {}
    assert texts(collection) == ["上", "下"]


@pytest.mark.parametrize("orientation", range(2, 9))
@pytest.mark.parametrize("made_on_stored_pixels", [True, False])
def test_boxes_lie_on_their_characters_whichever_way_the_photo_was_stored(
    collection, orientation, made_on_stored_pixels
):
    boxes, exif = [(130, 20 + 40 * n, 30, 30) for n in range(3)], Image.Exif()
    exif[274] = {6: 8, 8: 6}.get(orientation, orientation)

    def as_stored(marked):
        upright = Image.new("L", (200, 300), 255)
        for x, y, width, height in marked:
            ImageDraw.Draw(upright).rectangle((x, y, x + width - 1, y + height - 1), 0)
        return ImageOps.exif_transpose(Image.open(io.BytesIO(saved(upright, "PNG", exif=exif))))

    stored, edges = as_stored(boxes), [ImageOps.invert(as_stored([box])).getbbox() for box in boxes]
    given = [(x, y, right - x, bottom - y) for x, y, right, bottom in edges] if made_on_stored_pixels else boxes
    rows = (
        f"{text},p,{x},{y},B1,C{n},{w},{h}\n"
        for n, (text, (x, y, w, h)) in enumerate(zip("一二三", given, strict=True))
    )
    exif[274] = orientation
    batch = bring_in(
        collection, {"p.jpg": saved(stored, "JPEG", exif=exif), "p_coordinate.csv": CODH_HEADER + "".join(rows)}
    )
    assert ([glyph.box for glyph in Glyph.objects.all().in_reading_order()], texts(collection)) == (boxes, ["一二三"])
    assert any("EXIF" in note for note in batch.pages.get().notes) == made_on_stored_pixels


@pytest.mark.parametrize("tags", [{50706: b"\1\4\0\0"}, {254: 1, 330: 8}], ids=["dng", "nef"])
def test_a_raw_file_is_never_taken_for_its_thumbnail(tmp_path, tags):
    (tmp_path / "p.tif").write_bytes(saved(Image.new("RGB", (30, 20)), "TIFF", tiffinfo=tags))
    with pytest.raises(ImageError, match="Save it as TIFF or JPEG"):
        Scan.open(tmp_path / "p.tif")


@pytest.mark.parametrize("writer", ["pillow", "labq", "labs"])
def test_a_lab_tiff_has_its_true_colours(tmp_path, writer):
    image = Image.new("RGB", (30, 20), (200, 60, 40))
    if writer == "pillow":
        image.convert("LAB").save(tmp_path / "p.tif", compression="tiff_adobe_deflate")
    else:
        pyvips.Image.new_from_array(np.asarray(image), interpretation="srgb").colourspace(writer).tiffsave(
            tmp_path / "p.tif"
        )
    scan = Scan.open(tmp_path / "p.tif")
    assert scan.pixels()[5, 5].tolist() == scan.streamed().getpoint(5, 5) == pytest.approx([200, 60, 40], abs=8)


@pytest.mark.parametrize(
    "names",
    [
        "壱 弐 参 四 伍 拾 拾壱 弐拾",
        "朔日 二日 十九日 廿日 廿一日 二十二日 卅日 晦日",
        "文政十三年 天保元年正月 天保元年三月 天保元年閏三月 天保元年四月 天保元年極月 天保二年 天保十年 弘化元年",
    ],
)
def test_names_numbered_in_kanji_sort_by_their_number(names):
    paths = [PurePosixPath(f"{name}.jpg") for name in names.split()]
    assert sorted(paths[1::2] + paths[::2], key=natural_order) == paths


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


VILLAGES = [("相模国", "高座郡", "大庭村"), ("相模国", "高座郡", "羽鳥村"), ("相模国", "三浦郡", "小坪村")]
HEADER = ("国", "郡", "村名")


@pytest.mark.parametrize(
    "data",
    [
        workbook([["相模国村名一覧"], ["この表は天保郷帳による。"], ["作成", "資料館"]], [HEADER, *VILLAGES]),
        workbook([HEADER, *VILLAGES[:2]], [["三浦郡の部"], HEADER, VILLAGES[2]]),
        "国,郡,村名\n相模国,高座郡,大庭村\n〃,同,羽鳥村\n同国,三浦郡,小坪村\n".encode(),
        "\n".join("，".join(row) for row in [HEADER, *VILLAGES]).encode(),
        "\n".join("、".join(row) for row in [HEADER, *VILLAGES]).encode("cp932"),
        "\n".join(
            ",".join((*row, count))
            for row, count in zip([HEADER, *VILLAGES], ["家", "１２", "３０軒", "〃"], strict=True)
        ).encode(),
    ],
    ids=["later sheet", "two sheets", "ditto", "wide commas", "touten", "wide numbers"],
)
def test_a_lexicon_reads_as_a_clean_one(data):
    assert read_lexicon_table(data) == (HEADER, VILLAGES)


@pytest.mark.parametrize("header", ["", "地名\n", "富士市の町\n\n地名\n"])
@pytest.mark.parametrize("word", ["町", "品名", "同"])
def test_a_word_that_looks_like_a_heading_stays_with_the_words_above_it(header, word):
    assert read_lexicon_table(f"{header}増川\n{word}\n大坪\n".encode()).rows == [("増川",), (word,), ("大坪",)]


def test_errors_from_the_recognition_library_are_in_the_users_language(collection):
    files = {"a.pdf": picture(kind="PDF")[:200], "b.png": picture(), "b.xml": "<PcGts>", "c.csv": "X\n1\n"}
    english = failures_of(bring_in(collection, files))
    with translation.override("ja"):
        japanese = failures_of(bring_in(make_collection(), files))
    assert english["a.pdf"] == "The file is damaged or cut short. Copy or save it again."
    assert {name: cause[-5:] for name, cause in japanese.items()} == dict.fromkeys(english, "ください。")
    assert len(english) == 3


PAGE_OF_THE_CASES = "さすゆへに鯨さしの\n量りにてまた〱\n右の鯨にならひ何魚"


@pytest.mark.parametrize(
    "case",
    [
        *("page-table-cells", "page-stale-words", "rival-texts/index", "ndl-ocr"),
        *("transkribus-zip", "honkoku-folder", "word-file", "codh-volumes/restart", "zero-width-box"),
        *("exif-180-boxes", "koji-marks"),
    ],
)
def test_files_made_elsewhere(collection, shared, case):
    paths = [path for path in (shared / "cases" / case).rglob("*") if path.is_file()]
    files = [File(path.open("rb"), str(path.relative_to(shared))) for path in paths]
    assert failures_of(run_import(start_import(None, collection, files, verified=True))) == {}
    assert set(texts(collection)) == {PAGE_OF_THE_CASES}
