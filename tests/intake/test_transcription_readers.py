import gzip
import json

import pytest

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.codh import read_coordinates, read_folder
from fudeato_ocr.formats.koji import Span, parse_koji, written_text
from fudeato_ocr.page import Box, Role
from tests.support.importing import ALTO, CODH_HEADER, PAGE_XML
from tests.support.layout_files import read_alto, read_page_xml

ROWS = ["U+845B U+E0100,頁,1200,10,B1,C1,50,50", "U+FA19,頁,1200,70,B1,C2,50,50", "U+1B002,頁,1100,10,B1,C10,50,50"]
TABLE = CODH_HEADER + "\n".join(ROWS) + "\n"


def texts(page):
    return [line.text for line in page.glyph_lines]


def test_codh_keeps_every_code_point_and_finds_the_lines():
    [page] = read_coordinates(TABLE.encode())
    assert texts(page) == ["葛\U000e0100\ufa19", "\U0001b002"]
    assert (page.image, page.labels[0].box, page.complete, page.ordered) == ("頁", Box(1200, 10, 50, 50), True, True)


@pytest.mark.parametrize(
    "data",
    [
        TABLE.encode("utf-8-sig"),
        TABLE.replace(",", "\t").encode("utf-16"),
        TABLE.replace("\n", "\r\n").encode("cp932"),
        f"座標\n\n{TABLE},,,,,,,\n合計,,3500,90,,,150,150\n".encode(),
        (CODH_HEADER + "\n".join(ROWS[::-1] + ROWS)).encode(),
        TABLE.lower().encode(),
        TABLE.replace("1200", '"1,200"').encode(),
        TABLE.replace("1200", "１２００").replace("1100", "1100.0").encode(),
        TABLE.replace(",", ";").replace("1200", "1.200,00").replace("1100", "1100,0").encode(),
    ],
    ids=range(9),
)
def test_a_table_reads_the_same_however_it_was_saved(data):
    assert read_coordinates(data) == read_coordinates(TABLE.encode())


def test_without_an_order_columns_run_from_the_right():
    [page] = read_coordinates(
        (CODH_HEADER + "う,p,10,0,,,9,9\nい,p,32,12,,,9,9\nあ,p,30,0,,,9,9").encode(), "a_partial.csv"
    )
    assert (texts(page), page.ordered, page.complete) == (["あい", "う"], False, False)


def test_horizontal_text_breaks_into_rows():
    rows = [f"{text},p,{10 * (n % 3)},{20 * (n // 3)},B1,C{n},9,9" for n, text in enumerate("あいうえおか")]
    assert texts(*read_coordinates((CODH_HEADER + "\n".join(rows)).encode())) == ["あいう", "えおか"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Width", "W", "lacks these columns: Width"),
        ("U+FA19", "U+D800", 'line 3: "U\\+D800" is not a character'),
        ("U+FA19", "U+110000", "line 3"),
        ("1100", "", "line 4: X is empty"),
        ("1100", "nan", "not a number"),
        ("1100", "1.100", "may be a decimal or a thousand"),
        ("C2,50", "C2,-5", "cannot be -5 x 50"),
    ],
)
def test_a_bad_table_names_its_line(old, new, cause):
    with pytest.raises(InputError, match=f"a.csv: .*{cause}"):
        read_coordinates(TABLE.replace(old, new).encode(), "a.csv")


def test_a_real_folder(shared):
    pages = [labels for _, labels in read_folder(shared / "data/pages/dev")]
    assert (len(pages), sum(len(page.labels) for page in pages)) == (9, 962)
    assert texts(pages[0])[:2] == ["自序", "若い時の気強に己やれと思ふ"]


@pytest.mark.parametrize(("read", "text"), [(read_page_xml, PAGE_XML), (read_alto, ALTO)], ids=["page", "alto"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_xml_gives_order_roles_states_outlines_and_gaps(read, text, encoding):
    [page] = read(text.encode(encoding))
    assert [(line.text, line.role) for line in page.glyph_lines] == [("山", Role.MAIN), ("や", Role.RUBY)]
    assert page.labels[0] == (Box(20, 20, 20, 40), "山", ((20, 20), (40, 20), (30, 60)), "confirmed")
    assert (page.image, page.size, page.complete, page.labels[1].outline) == ("p1.jpg", (120, 180), False, None)


@pytest.mark.parametrize(
    ("name", "boxes", "start"),
    [
        ("calfa-page2013-vertical-chinese", 0, "事文類聚前集\n卷之十四"),
        ("escriptorium-alto4-small", 0, "Ꝙes"),
        ("ocrd-alto-from-page", 0, "E\n"),
        ("ocrd-alto-gt", 0, "BerliniſcheMonatsſchrift.\n1784."),
        ("ocrd-page2019-glyphs", 665, "Berlini"),
        ("transkribus-page2013-b", 0, ""),
    ],
)
def test_real_layout_files(shared, name, boxes, start):
    [page] = (read_alto if "alto" in name else read_page_xml)((shared / f"formats/layout/{name}.xml").read_bytes())
    assert len(page.labels) == boxes
    assert (page.text or "".join(texts(page))).startswith(start)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]><PcGts>&b;</PcGts>', "declares entities"),
        ("<PcGts>" + "<a>" * 5000 + "</a>" * 5000 + "</PcGts>", "damaged"),
        (PAGE_XML[:-30], "damaged or cut short"),
        (ALTO, "not PAGE XML"),
    ],
    ids=range(4),
)
def test_bad_xml_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_page_xml(text.encode())


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("の冨士山（ふじさん）", [Span("の冨士山"), Span("ふじさん", Role.RUBY, "冨士山")]),
        ("石｜座（ずへ）", [Span("石座"), Span("ずへ", Role.RUBY, "座")]),
        ("未（いまだ｜ズ）", [Span("未"), Span("いまだ", Role.RUBY, "未"), Span("ズ", Role.RUBY, "未")]),
        ("《振り仮名：お峰｜みね》", [Span("お峰"), Span("みね", Role.RUBY, "お峰")]),
        ("《割書：大地震｜大津浪》", [Span("大地震", Role.HALF_LINE), Span("大津浪", Role.HALF_LINE)]),
        ("連＿レ￣ネ雲", [Span("連"), Span("レ", Role.RETURN_MARK), Span("ネ", Role.RUBY), Span("雲")]),
        ("連｛レ｝［ネ］雲？", [Span("連"), Span("レ", Role.RETURN_MARK), Span("ネ", Role.RUBY), Span("雲")]),
        ("《見せ消ち：甲｜乙》", [Span("甲", Role.STRUCK), Span("乙", Role.RUBY, "甲")]),
        ("％表紙\n　｛大石｝□【注\n続き】■〔江戸〕《圏点：点｜﹅》\n％", [Span("大石□■江戸点")]),
        (
            "《割書：《振り仮名：峰｜みね》｜谷》",
            [Span("峰", Role.HALF_LINE), Span("みね", Role.RUBY, "峰"), Span("谷", Role.HALF_LINE)],
        ),
    ],
)
def test_koji(text, spans):
    assert parse_koji(text) == [tuple(spans)]


def test_the_text_to_align_is_what_stands_in_the_columns():
    assert written_text("山（やま）《割書：一｜二》\n\n【注】\n見＿レ\ufa19") == "山一二\n見\ufa19"


def test_volunteers_real_pages_keep_no_markup(shared):
    with gzip.open(shared / "data/text/koji-pages.jsonl.gz") as file:
        written = "".join(written_text(json.loads(line)["text"]) for line in file)
    assert len(written) > 100_000
    assert not set(written) & set("《》【】（｜＿￣％")
