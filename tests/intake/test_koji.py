import gzip
import json

import pytest

from fudeato_ocr.formats.koji import read_koji, write_koji
from fudeato_ocr.transcription import Run, Transcription, nested
from tests.support.corpora import EVERY_MARK


def sketch(pieces):
    return "".join(
        f"<{piece.span.kind} {'|'.join(map(sketch, piece.parts))}>" if isinstance(piece, Run) else piece.text
        for piece in pieces
    )


def without_notation(page):
    return page.with_characters(lambda each: each._replace(spans=tuple(s._replace(notation="") for s in each.spans)))


CASES = [
    ("の冨士山（ふじさん）", "の<ruby 冨士山|ふじさん>", "の冨士山"),
    ("石｜座（ずへ）", "石<ruby 座|ずへ>", "石座"),
    ("又／お峰（おみね）", "又<ruby お峰|おみね>", "又お峰"),
    ("未（いまだ｜ズ）", "<ruby 未|いまだ|ズ>", "未"),
    ("《ルビ：お峰｜みね》", "<ruby お峰|みね>", "お峰"),
    ("鯨(くじら)と(上り)", "<ruby 鯨|くじら>と(上り)", "鯨と(上り)"),
    ("（二段目）米", "<note 二段目>米", "米"),
    ("《割書：《振り仮名：峰｜みね》｜谷》", "<half_lines <ruby 峰|みね>|谷>", "峰谷"),
    ("連＿レ￣ネ雲", "連<return_mark レ><okurigana ネ>雲", "連雲"),
    ("連｛レ｝［ネ］雲？", "連<return_mark レ><okurigana ネ><unsure 雲>", "連雲"),
    ("《見せ消ち：甲｜乙》《訂正：丙》", "<struck 甲|乙><struck 丙>", "甲乙丙"),
    ("《傍点：さし｜﹅》", "<emphasis さし>", "さし"),
    ("て【欄外に【朱】あり】ま", "て<note 欄外に【朱】あり>ま", "てま"),
    ("《蔵書印：某文庫》名主（印）", "<seal 某文庫>名主<seal 印>", "名主"),
    ("に［　　］何", "に<gap □>何", "に□何"),
    ("《囲い書き：大入》", "<other 大入>", "大入"),
    ("《割書：山｜川", "<broken 《>割書：山<broken ｜>川", "割書：山川"),
    ("山）【】", "山<broken ）><broken 【><broken 】>", "山"),
    ("葛\U000e0100（かつ）\ufa19", "<ruby 葛\U000e0100|かつ>\ufa19", "葛\U000e0100\ufa19"),
]


@pytest.mark.parametrize(("koji", "structure", "text"), CASES)
def test_marks_become_spans_and_are_written_as_they_were_typed(koji, structure, text):
    page = read_koji(koji)
    assert (sketch(nested(page.characters)), page.text, write_koji(page)) == (structure, text, f"{koji}\n")


@pytest.mark.parametrize(("koji", "structure"), [case[:2] for case in CASES])
def test_spans_that_were_made_with_buttons_read_back_the_same(koji, structure):
    assert sketch(nested(read_koji(write_koji(without_notation(read_koji(koji)))).characters)) == structure


def test_a_typed_repeat_mark_is_one_character():
    assert read_koji("いろ／＼さま／″＼").text == "いろ〱さま〲"


def test_half_lines_run_over_a_line_break():
    page = read_koji(koji := "鯨《割書：さしの｜\n量り》にて\n")
    assert ([line.text for line in page.lines], write_koji(page)) == (["鯨さしの", "量りにて"], koji)


def test_blocks_are_regions_and_spaces_an_indent():
    page = read_koji(koji := "％字下げ二\n　一　米\n％\n\n％端裏書\n【3ウ】\n願書\n％\n")
    assert [(region.kind, region.label) for region in page.regions] == [("text", "字下げ二"), ("endorsement", "")]
    assert [(line.indent, line.text, line.folio) for line in page.lines] == [(3, "一　米", ""), (0, "願書", "3ウ")]
    assert write_koji(page) == koji


def test_every_mark_comes_back():
    assert (write_koji(read_koji(EVERY_MARK)), write_koji(Transcription())) == (EVERY_MARK, "")


def test_volunteers_real_pages_come_back_and_keep_no_markup_as_text(shared):
    with gzip.open(shared / "data/text/koji-pages.jsonl.gz") as file:
        pages = {text: read_koji(text) for text in (json.loads(line)["text"] for line in file)}
    changed = [text for text, page in pages.items() if "".join(write_koji(page).split()) != "".join(text.split())]
    assert len(pages) > 600
    assert all("／＼" in text for text in changed)
    assert not {each for page in pages.values() for each in page.text} & set("《》【】（｜＿￣％")
