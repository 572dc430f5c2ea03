from dataclasses import replace

import pytest

from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.lexicon.ledger_rows import ledger_rows
from fudeato_ocr.lexicon.ledger_sums import check_sums
from fudeato_ocr.page import Box, Cell, RegionKind
from fudeato_ocr.transcription import Region, Transcription


def rows_in(*lines):
    return ledger_rows(read_koji("\n".join(lines)))


def plain(rows):
    return [(row.item, row.amount.value, row.amount.unit, row.person, row.place) for row in rows]


def verdicts(*lines, **options):
    return [check.verdict.value for check in check_sums(rows_in(*lines), **options)]


def test_repeated_entries_become_rows_and_prose_does_not():
    rows = rows_in(
        "覚",
        "一高百弐拾石五斗　小坪村",
        "一　金三両弐分也　逗子村甚右衛門",
        "一弐両　木綿代",
        "一高《見せ消ち：五｜六》拾石",
        "桜山村",
        "右之金三両慥に請取申候",
    )
    assert plain(rows) == [
        ("高", 120.5, "石", "", "小坪村"),
        ("金", 3.5, "両", "甚右衛門", "逗子村"),
        ("", 2, "両", "", ""),
        ("高", 60, "石", "", "桜山村"),
    ]


def test_names_may_stand_before_their_entries():
    rows = rows_in("小坪村", "一高百石", "逗子村", "一高弐百石")
    assert [(row.place, row.amount.value) for row in rows] == [("小坪村", 100), ("逗子村", 200)]


@pytest.mark.parametrize("cell", [Cell, lambda record, field: Cell(field, record), lambda _, field: Cell(field, 0)])
def test_a_tables_cells_become_rows_whichever_way_its_records_run(cell):
    records = [("上田", "壱反五畝", "太郎兵衛"), ("下畑", "三畝拾歩", "甚右衛門")]
    lines = [
        replace(read_koji(text).lines[0], cell=cell(n, field), outline=Box(500 - 100 * n, 300 * field, 60, 200).corners)
        for field in range(3)
        for n, text in enumerate(record[field] for record in records)
    ]
    rows = ledger_rows(Transcription((Region(tuple(lines), kind=RegionKind.TABLE),)))
    assert plain(rows) == [("上田", 450, "歩", "太郎兵衛", ""), ("下畑", 100, "歩", "甚右衛門", "")]


def test_a_total_that_is_off_marks_its_own_entries_only():
    lines = (
        "一金壱両弐分",
        "内弐分　利足",
        "一金弐両三分",
        "〆金四両壱分",
        "一金壱両",
        "一米三石",
        "一金弐両",
        "〆四両",
    )
    assert verdicts(*lines) == ["", "", "", "agrees", "look_again", "", "look_again", "differs"]
    assert check_sums(rows_in(*lines))[-1].sum == 3


def test_a_grand_total_adds_up_the_totals():
    lines = ("一高壱石", "一高弐石", "小以三石", "一高五斗", "一高七斗", "小以壱石弐斗")
    assert verdicts(*lines, "惣合四石弐斗")[-1] == "agrees"
    assert verdicts(*lines, "惣合五石") == ["", "", "agrees", "", "", "agrees", "differs"]


def test_copper_may_be_counted_at_96_to_the_hundred():
    assert verdicts("一銭四拾八文", "一銭四拾八文", "〆百文")[-1] == "agrees"


def test_a_sum_is_not_judged_where_an_entry_is_missing():
    assert verdicts("一高□拾石", "一高五石", "〆弐拾五石") == ["", "", ""]
    assert verdicts("一高五石", "〆弐拾五石", from_the_start=False) == ["", ""]
