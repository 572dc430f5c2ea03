import csv
from io import BytesIO

import pytest
from django.urls import reverse
from lxml import etree
from openpyxl import load_workbook

from fudeato.library.models import Collection
from fudeato.tags.entries import merge
from tests.support.corpora import export, import_koji
from tests.support.factories import make_page

MARKED = "＜天保四巳年十二月廿五日＞\n金《数量：三両弐分》｛甚右ヱ門｝\n小坪村"


@pytest.fixture
def marked(page, curator, collection):
    merge(curator, collection, "person", ["甚右ヱ門"], "甚右衛門")
    return import_koji(page, MARKED)


@pytest.fixture
def ledger(document, page):
    import_koji(page, "一高百石五斗　小坪村\n一=1+1弐拾石　逗子村")
    return import_koji(make_page(document), "一高三石　桜山村\n〆百弐拾四石五斗", "confirmed")


def rows_of(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_tei_has_the_confirmed_tags_with_their_values(marked, collection, tmp_path):
    (path,) = export(collection, "tei", tmp_path).glob("*.xml")
    found = etree.parse(path).find("{*}text").iter("{*}date", "{*}measure", "{*}persName", "{*}placeName")
    assert [dict(each.attrib) for each in found] == [
        {"when": "1834-02-03"},
        {"quantity": "3.5", "unit": "両"},
        {"key": "甚右衛門"},
    ]


def test_csv_and_the_api_also_have_suggestions(marked, client, collection, tmp_path):
    rows = rows_of(export(collection, "csv", tmp_path) / "tags.csv")
    assert [(row["line"], row["heading"], row["value"], row["confirmed"]) for row in rows] == [
        ("1", "1834-02-03", "1834-02-03", "True"),
        ("2", "", "3.5", "True"),
        ("2", "甚右衛門", "", "True"),
        ("3", "小坪村", "", "False"),
    ]
    (result,) = client.get("/api/v1/tags/", {"collection": collection.pk}).json()["results"]
    assert [(tag["date"], tag["amount"], tag["confirmed"]) for tag in result["tags"]] == [
        ("1834-02-03", None, True),
        (None, 3.5, True),
        (None, None, True),
        (None, None, False),
    ]


def test_a_total_on_the_next_page_marks_this_pages_entries(ledger, client, page):
    assert [row.check.verdict for row in client.get(page.get_absolute_url()).context["ledger"]] == ["look_again"] * 2
    assert "The entries add up to 123.5" in client.get(ledger.get_absolute_url()).text


def test_the_workbook_has_numbers_links_and_no_formula(ledger, client, document, collection, tmp_path):
    def sheet():
        answer = client.get(reverse("corpus:ledger_file", args=[document.pk, "xlsx"]))
        return list(load_workbook(BytesIO(answer.getvalue())).active.iter_rows(min_row=2))

    rows = sheet()
    assert [(row[5].value, row[7].value) for row in rows] == [
        (100.5, "小坪村"),
        (20, "逗子村"),
        (3, "桜山村"),
        (124.5, None),
    ]
    assert (rows[1][3].value, rows[1][3].data_type) == ("=1+1", "s")
    assert rows[2][-1].value.endswith(f"/read/pages/{ledger.pk}/#l1")
    exported = rows_of(export(collection, "csv", tmp_path, "--include", "confirmed") / "ledger.csv")
    assert [(row["item"], row["check"]) for row in exported[1::2]] == [("'=1+1", "look_again"), ("〆", "differs")]
    Collection.objects.update(shows_unverified=False)
    assert len(sheet()) == 2


def test_a_sum_is_not_judged_where_an_entry_is_withheld(client, collection, document, page):
    import_koji(page, "一高百石", "confirmed")
    last = import_koji(make_page(document), "一高三石\n〆百三石")
    assert [row.check.verdict for row in client.get(last.get_absolute_url()).context["ledger"]] == ["", "agrees"]
    Collection.objects.update(shows_unverified=False)
    assert [row.check.verdict for row in client.get(last.get_absolute_url()).context["ledger"]] == ["", ""]
