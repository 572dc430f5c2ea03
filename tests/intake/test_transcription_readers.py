import pytest

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.codh import read_coordinates, read_folder
from fudeato_ocr.formats.files import read_transcription
from fudeato_ocr.page import Box, Cell
from tests.support.importing import ALTO, CODH_HEADER, PAGE_XML

ROWS = ["U+845B U+E0100,頁,1200,10,B1,C1,50,50", "U+FA19,頁,1200,70,B1,C2,50,50", "U+1B002,頁,1100,10,B1,C10,50,50"]
TABLE = CODH_HEADER + "\n".join(ROWS) + "\n"


def texts(page):
    return [line.text for line in page.lines]


def read_xml(text, encoding="utf-8"):
    return read_transcription(text.encode(encoding), "a.xml")


def test_codh_keeps_every_code_point_and_finds_the_lines():
    [page] = read_coordinates(TABLE.encode())
    assert texts(page) == ["葛\U000e0100\ufa19", "\U0001b002"]
    assert (page.image, page.characters[0].box, page.complete, page.ordered) == (
        "頁",
        Box(1200, 10, 50, 50),
        True,
        True,
    )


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
    assert (len(pages), sum(len(page.characters) for page in pages)) == (9, 962)
    assert texts(pages[0])[:2] == ["自序", "若い時の気強に己やれと思ふ"]


def test_a_numbering_that_starts_again_in_each_column_keeps_the_columns_apart():
    rows = [f"{text},p,{50 - 20 * (n // 2)},{12 * (n % 2)},B1,C{n % 2},9,9" for n, text in enumerate("あいうえ")]
    assert texts(*read_coordinates((CODH_HEADER + "\n".join(rows)).encode())) == ["あい", "うえ"]


@pytest.mark.parametrize("text", [PAGE_XML, ALTO], ids=["page", "alto"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_xml_gives_order_roles_states_outlines_and_gaps(text, encoding):
    page = read_xml(text, encoding)
    mountain, gap, ruby = page.characters
    assert [(each.text, each.role) for each in page.characters] == [("山", "main"), ("〓", "main"), ("や", "ruby")]
    assert (mountain.box, mountain.outline, mountain.state) == (
        (20, 20, 20, 40),
        ((20, 20), (40, 20), (30, 60)),
        "confirmed",
    )
    assert (page.image, page.size, gap.is_left_out, ruby.outline) == ("p1.jpg", (120, 180), True, None)


def page_xml(body):
    return read_xml(f'<PcGts><Page imageWidth="99" imageHeight="99">{body}</Page></PcGts>')


def equiv(text, attributes=""):
    return f"<TextEquiv {attributes}><Unicode>{text}</Unicode></TextEquiv>"


def test_a_transkribus_table_gives_its_cells_and_baselines():
    cells = (
        f'<TableCell row="0" col="{n}" rowSpan="2">'
        f'<TextLine><Baseline points="{n},0 {n},9"/>{equiv(text)}</TextLine></TableCell>'
        for n, text in enumerate(["高五石", "大庭村"])
    )
    [table] = page_xml(f"<TableRegion>{''.join(cells)}</TableRegion>").regions
    assert [(line.text, line.cell) for line in table.lines] == [("高五石", Cell(0, 0, 2)), ("大庭村", Cell(0, 1, 2))]
    assert (table.kind, table.lines[1].baseline) == ("table", ((1, 0), (1, 9)))


@pytest.mark.parametrize(
    ("text", "tops"), [("一鯨三", [0, 10, 20]), ("一二足三", [0, 10, None, 20]), ("一三", [0, 20])]
)
def test_a_corrected_line_wins_over_its_stale_glyphs(text, tops):
    glyphs = (f'<Glyph><Coords points="0,{10 * n} 9,{10 * n + 9}"/>{equiv(c)}</Glyph>' for n, c in enumerate("一二三"))
    page = page_xml(
        f"<TextRegion><TextLine><Word>{''.join(glyphs)}{equiv('一二三')}</Word>{equiv(text)}</TextLine></TextRegion>"
    )
    assert (page.text, [each.box and each.box.y for each in page.characters]) == (text, tops)


def test_of_rival_texts_one_with_an_index_wins():
    rivals = equiv("鮭", 'conf="0.6"') + equiv("鯨", 'index="1"')
    assert page_xml(f"<TextRegion><TextLine>{rivals}</TextLine></TextRegion>").text == "鯨"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        (
            "a.xml",
            """<OCRDATASET><PAGE IMAGENAME="p.jpg" WIDTH="60" HEIGHT="90"><TEXTBLOCK>
            <LINE X="5" Y="5" WIDTH="15" HEIGHT="75" ORDER="1" STRING="二行"/></TEXTBLOCK>
            <LINE X="40" Y="5" WIDTH="15" HEIGHT="75" ORDER="0" STRING="（一）"/></PAGE></OCRDATASET>""",
        ),
        (
            "a.json",
            """{"contents": [[{"boundingBox": [[40, 5], [40, 80], [55, 5], [55, 80]], "text": "（一）"},
            {"boundingBox": [[5, 5], [5, 80], [20, 5], [20, 80]], "text": "二行"}]],
            "imginfo": {"img_width": 60, "img_height": 90, "img_name": "p.jpg"}}""",
        ),
    ],
    ids=["xml", "json"],
)
def test_ndl_ocr_gives_lines_with_outlines(name, content):
    page = read_transcription(content.encode(), name)
    assert (texts(page), page.image, page.size, page.by_machine) == (["（一）", "二行"], "p.jpg", (60, 90), True)
    assert page.lines[0].outline == ((40, 5), (55, 5), (55, 80), (40, 80))


@pytest.mark.parametrize(
    ("content", "cause"), [("{", "damaged"), ("[]", "not what"), ('{"contents": [[1]]}', "not what")]
)
def test_other_json_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read_transcription(content.encode(), "a.json")


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("calfa-page2013-vertical-chinese", "事文類聚前集\n卷之十四"),
        ("escriptorium-alto4-small", "Ꝙes"),
        ("ocrd-alto-from-page", "E\n"),
        ("ocrd-alto-gt", "BerliniſcheMonatsſchrift.\n1784."),
        ("ocrd-page2019-glyphs", "Berlini"),
    ],
)
def test_real_layout_files(shared, name, start):
    page = read_transcription((shared / f"formats/layout/{name}.xml").read_bytes(), "a.xml")
    assert page.text.startswith(start)
    assert all(line.outline for line in page.lines[:5])
    assert page.regions[0].horizontal != ("vertical" in name)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]><PcGts>&b;</PcGts>', "declares entities"),
        ("<PcGts>" + "<a>" * 5000 + "</a>" * 5000 + "</PcGts>", "damaged"),
        (PAGE_XML[:-30], "damaged or cut short"),
        ("<PcGts/>", "not PAGE XML"),
    ],
    ids=range(4),
)
def test_bad_xml_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_xml(text)
