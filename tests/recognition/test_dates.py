import csv
from datetime import date

import pytest

from fudeato_ocr.lexicon.calendar import month_of
from fudeato_ocr.lexicon.dates import find_dates, sorting_day


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("天保四巳年十二月廿五日", date(1834, 2, 3)),
        ("天保四年癸巳極月晦日", date(1834, 2, 8)),
        ("嘉永五壬子年閏二月三日", date(1852, 3, 23)),
        ("慶應元年正月朔日", date(1865, 1, 27)),
        ("明治五年十二月二日", date(1872, 12, 31)),
        ("明治六年一月一日", date(1873, 1, 1)),
        *(
            (text, None)
            for text in (
                "明治五年十二月三日",
                "天保四子年正月朔日",
                "嘉永六年閏二月三日",
                "万延三年一月一日",
                "巳十二月",
            )
        ),
    ],
)
def test_a_date_has_a_day_only_if_the_calendar_had_it(text, day):
    (found,) = find_dates(f"右者{text}迄")
    assert (found.start, found.end, found.gregorian) == (2, 2 + len(text), day)


def test_a_sign_alone_offers_the_years_that_fit():
    assert next(find_dates("巳十二月")).years_near(1830) == [1833, 1821]


@pytest.mark.parametrize(
    ("written", "day"),
    [
        *(
            (text, date(1834, 2, 3))
            for text in ("天保４．１２．２５", "天保4(1833)年12月25日", "1834/2/3", "天保4巳.12.25")
        ),
        *((text, date(1833, 2, 20)) for text in ("天保4", "〔天保〕4年", "(天保四年)", "天保四子年")),
        ("天保年間", date(1830, 1, 25)),
        *((text, None) for text in ("", "年未詳", "巳12月", "(近世)")),
    ],
)
def test_catalogues_dates_sort_by_their_first_day(written, day):
    assert sorting_day(written) == day


def test_every_month_begins_where_the_published_table_says(shared):
    with (shared / "data/lexicons/lunar-months.tsv").open() as file:
        rows = [list(map(int, row)) for row in list(csv.reader(file, delimiter="\t"))[1:]]
    months = [month_of(year, month, bool(leap)) for year, month, leap, *_ in rows]
    assert [[month.first.toordinal() + 1_721_425, month.days] for month in months] == [row[3:] for row in rows]
