import json

import pytest

from fudeato.cli import main
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.lexicon.line_tags import tags_of
from fudeato_ocr.lexicon.tagging import find_tags


@pytest.mark.parametrize(
    ("line", "text", "value", "unit"),
    [
        ("一高百弐拾三石四斗五升六合", "百弐拾三石四斗五升六合", 123.456, "石"),
        ("壱万二千石余", "壱万二千石", 12000, "石"),
        ("米五合", "五合", 0.005, "石"),
        ("一金三両弐分壱朱也", "三両弐分壱朱", 3.5625, "両"),
        ("金子弐分", "弐分", 0.5, "両"),
        ("金壱歩", "壱歩", 0.25, "両"),
        ("代弐分弐朱", "弐分弐朱", 0.625, "両"),
        ("銀弐貫三百目", "弐貫三百目", 2300, "匁"),
        ("拾五匁三分弐厘", "拾五匁三分弐厘", 15.32, "匁"),
        ("銀三分", "三分", 0.3, "匁"),
        ("銭壱貫五百文", "壱貫五百文", 1500, "文"),
        ("永廿貫文", "廿貫文", 20000, "文"),
        ("百文半", "百文半", 100.5, "文"),
        ("上田壱町弐段三畝拾歩", "壱町弐段三畝拾歩", 3700, "歩"),
        ("畑五反", "五反", 1500, "歩"),
    ],
)
def test_amounts_have_their_value(line, text, value, unit):
    (tag,) = find_tags(line)
    assert (line[tag.start : tag.end], tag.kind, tag.value, tag.unit) == (text, "amount", value, unit)


def test_everyday_words_are_no_amounts():
    assert find_tags("十分に三才の子七夕に一町ほど三代目木綿二反一目見て十文字") == []


def test_the_command_prints_a_line_for_each_line(tmp_path, capsys):
    (text := tmp_path / "a.txt").write_bytes(
        "天保四巳年十二月廿五日\r\n\r\n三日市村甚右衛門 巳十二月 金壱両\r\n".encode("cp932")
    )
    (names := tmp_path / "n.csv").write_text("村,名主\n三日市村,甚右衛門\n")
    assert main(["tag", str(text), "--lexicon", str(names)]) == 0
    first, empty, last = (json.loads(line)["tags"] for line in capsys.readouterr().out.splitlines())
    assert first == [{"kind": "date", "text": "天保四巳年十二月廿五日", "value": "1834-02-03", "start": 0, "end": 11}]
    assert empty == []
    assert [(tag["kind"], tag["value"]) for tag in last] == [
        ("place", None),
        ("person", None),
        ("date", None),
        ("amount", 1),
    ]
    text.write_bytes(b"\x01\x02")
    assert main(["tag", str(text)]) == 1
    assert "a.txt: This is not a text file" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "found"),
    [
        ("相州三浦郡小坪村名主甚右衛門", ["相州", "三浦郡", "小坪村", "甚右衛門"]),
        ("武蔵國多摩郡架空沢村　組頭　与助", ["武蔵國", "多摩郡", "架空沢村", "与助"]),
        ("百姓代太郎兵衛殿", ["太郎兵衛"]),
        ("当村之者共三ヶ村村役人へ中村屋より", []),
    ],
)
def test_places_and_people_need_no_lexicon(line, found):
    assert [line[tag.start : tag.end] for tag in find_tags(line)] == found


def test_a_persons_marks_come_before_suggestions_and_can_give_a_year():
    line = read_koji("｛おさと｝銀《数量：三分》＜巳十二月廿五日＞小坪村").lines[0]
    assert [(tag.text, tag.value, bool(tag.span)) for tag in tags_of(line)] == [
        ("おさと", None, True),
        ("三分", 0.3, True),
        ("巳十二月廿五日", None, True),
        ("小坪村", None, False),
    ]
    date = tags_of(line)[2]
    assert date._replace(span=date.span._replace(value="1833")).value == "1834-02-03"
