import pytest

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.files import read_transcription
from fudeato_ocr.formats.koji import write_koji
from fudeato_ocr.page import Cell
from tests.support.word_files import paragraph, ruby, run, word_file

HALVES = '<w:eastAsianLayout w:id="7" w:combine="1"/>'
FIELD = "".join(
    f"<w:r>{part}</w:r>"
    for part in (
        '<w:fldChar w:fldCharType="begin"/>',
        '<w:instrText>EQ \\* jc2 \\* "Font:ＭＳ 明朝" \\* hps10 \\o\\ad(\\s\\up 9(</w:instrText>',
        "<w:instrText>なぬし),名主)</w:instrText>",
        '<w:fldChar w:fldCharType="end"/>',
    )
)
BOX = f"<w:txbxContent>{paragraph('欄外')}</w:txbxContent>"
TWICE = f"<mc:Choice>{BOX}</mc:Choice><mc:Fallback>{BOX}</mc:Fallback>"


@pytest.mark.parametrize(
    ("parts", "koji"),
    [
        (["の", ruby("鯨", "くじら"), "大", ruby("峰", "みね")], "の鯨（くじら）大《振り仮名：峰｜みね》"),
        ([FIELD, "様"], "名主（なぬし）様"),
        ([ruby("字", "（ママ）")], "《ママ：字》"),
        (["米", run("大地", HALVES), run("震大津浪", HALVES)], "米《割書：大地震｜大津浪》"),
        ([run("誤", "<w:strike/>"), run("正", '<w:strike w:val="0"/>')], "《見せ消ち：誤｜》正"),
        (["乍", run("レ", '<w:vertAlign w:val="subscript"/>'), "恐"], "乍＿レ恐"),
        (["一", "<w:del><w:r><w:delText>消</w:delText></w:r></w:del>", f"<w:ins>{run('二')}</w:ins>"], "一二"),
        (['<w:pPr><w:ind w:leftChars="200"/></w:pPr>', "一", "<w:r><w:br/></w:r>", "二"], "　　一\n二"),
        (["候", '<w:r><w:footnoteReference w:id="2"/></w:r>'], "候【虫損】"),
        (["いろ／", "＼［　］", '<w:r><w:sym w:char="F041"/></w:r>'], "いろ〱［　］〓"),
        (
            ["本文", f"<w:r><mc:AlternateContent>{TWICE}</mc:AlternateContent></w:r>"],
            "本文\n\n％欄外\n欄外\n％",
        ),
    ],
)
def test_words_own_marks_and_typed_ones_become_spans(parts, koji):
    assert write_koji(read_transcription(word_file(paragraph(*parts), footnote="虫損"), "a.docx")) == f"{koji}\n"


def test_a_table_keeps_its_cells():
    rows = (f"<w:tr><w:tc>{paragraph(a)}</w:tc><w:tc>{paragraph(b)}</w:tc></w:tr>" for a, b in ("一二", "三四"))
    page = read_transcription(word_file(paragraph("覚"), f"<w:tbl>{''.join(rows)}</w:tbl>"), "a.docx")
    assert [(line.text, line.cell) for line in page.lines][::2] == [
        ("覚", None),
        ("二", Cell(0, 1)),
        ("四", Cell(1, 1)),
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [(word_file(paragraph("一"))[:90], "damaged or cut short"), (b"\xd0\xcf\x11\xe0", "Save it as .docx")],
)
def test_what_is_no_word_file_is_refused_with_advice(data, cause):
    with pytest.raises(InputError, match=cause):
        read_transcription(data, "a.doc")
