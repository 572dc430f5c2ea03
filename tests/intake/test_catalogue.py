from datetime import date, datetime
from io import BytesIO

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fudeato.cli import main
from fudeato.intake.catalogue.columns import guess_fields
from fudeato.library.catalogue import in_order
from fudeato.library.models import Document
from tests.support.corpora import bearer
from tests.support.importing import bring_in, picture

ROWS = [
    ["大庭村文書目録"],
    [],
    ["No.", "文書番号", "標題（内容）", "年月日", "差出人", "宛名", "形態", "数量", "備考", "分類"],
    [1, "1-10", "年貢皆済目録", "天保四巳年十二月", "代官", "名主", "竪紙", 1, "", "年貢"],
    [2, "1-2", "=質地証文", "元禄2.閏1.5", "甚右衛門", "〃", "状", 2, "虫損", "土地"],
    [3, "2.0", "覚", "巳十二月", "", "", "", "", "", ""],
    ["合計", "", "", "", "", "", "", 3],
]


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell in (cell for row in book.active for cell in row if cell.data_type == "f"):
        cell.data_type = "s"
    book.save(file := BytesIO())
    return file.getvalue()


@pytest.fixture
def catalogue(collection, tmp_path):
    def run(content, status=0):
        (path := tmp_path / "目録").write_bytes(content if isinstance(content, bytes) else workbook(content))
        assert main(["import", str(path), "--catalogue", "--collection", collection.name]) == status

    return run


def listed(sort="number"):
    return [(each.number, each.title, each.pages.count()) for each in in_order(Document.objects.all(), sort)]


@pytest.mark.parametrize("scans_first", [True, False])
def test_rows_find_their_scans_whichever_come_first(collection, catalogue, scans_first, capsys):
    scans = {"箱/001_002/a.png": picture(1), "箱/１－１０ 皆済/a.png": picture(2), "箱/雑/a.png": picture(3)}
    steps = [lambda: bring_in(collection, scans), lambda: catalogue(ROWS)]
    for step in 2 * (steps if scans_first else steps[::-1]):
        step()
    assert listed() == [("1-2", "=質地証文", 1), ("1-10", "年貢皆済目録", 1), ("2", "覚", 0), ("", "箱 / 雑", 1)]
    catalogue(ROWS)
    assert capsys.readouterr().out.endswith(
        "Rows that have no scans yet:\n  2 覚\nDocuments that no row describes:\n  箱 / 雑\n"
        "Dates that name no year, and sort last:\n  2 覚: 巳十二月\n"
        "Documents: 0 new, 0 changed, 3 unchanged. Rows left out: 0.\n"
    )


def test_a_folder_column_names_the_scans(collection, catalogue):
    bring_in(collection, {"DSC_a/1.png": picture(1)})
    catalogue("番号,表題,フォルダ名\n1,甲,DSC_a\n2,乙,DSC_b\n".encode("cp932"))
    bring_in(collection, {"DSC_b/1.png": picture(2)})
    assert listed() == [("1", "甲", 1), ("2", "乙", 1)]


def test_fields_dates_and_order(catalogue):
    catalogue(ROWS)
    deed = Document.objects.get(number="1-2")
    assert (deed.sender, deed.recipient, deed.quantity, deed.day) == ("甚右衛門", "名主", "2", date(1689, 2, 24))
    assert deed.metadata == [{"label": "No.", "value": "2"}, {"label": "分類", "value": "土地"}]
    orders = {sort: [number for number, *_ in listed(sort)] for sort in ("date", "-date", "-No.", "note")}
    assert orders == {
        "date": ["1-2", "1-10", "2"], "-date": ["1-10", "1-2", "2"], "-No.": ["2", "1-2", "1-10"],
        "note": ["1-2", "1-10", "2"],
    }  # fmt: skip


def test_importing_again_changes_only_the_files_columns(catalogue):
    catalogue(ROWS)
    catalogue([["文書番号", "備考", "状態"], ["1－2", "修復済", "良"]])
    deed = Document.objects.get(sender="甚右衛門")
    assert (deed.title, deed.note, [row["value"] for row in deed.metadata]) == (
        "=質地証文",
        "修復済",
        ["2", "土地", "良"],
    )


def test_a_number_and_a_date_may_be_spread_over_columns(catalogue):
    catalogue([["番号", "枝番", "史料名", "年号", "年", "月", "日"], [3, 1, "覚", "天保", 4, 12, 25]])
    assert Document.objects.values_list("number", "day").get() == ("3-1", date(1834, 2, 3))
    assert guess_fields(["整理番号", "旧番号", "表題", "件名", "年代", "西暦"]) == [
        *("number", "other", "title", "other", "date", "other")
    ]


@pytest.mark.parametrize("mangled", [datetime(2024, 1, 2), "1月2日", "2-Jan"])  # noqa: DTZ001
def test_a_number_that_excel_made_a_date_is_named(catalogue, capsys, mangled):
    catalogue([["文書番号", "表題"], [mangled, "覚"], ["5", "状"], ["05", "写"]], status=1)
    refusals = capsys.readouterr().err.splitlines()
    assert refusals[0].startswith("Row 2 was left out. Its number is the date")
    assert refusals[1] == "Row 4 was left out. It names the same document as row 3."
    assert listed() == [("5", "状", 0)]


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "no rows"), (b"PK\x03\x04x", "damaged"), (b"a,b\n1,2", "No column")]
)
def test_a_file_that_is_no_catalogue_says_why(catalogue, capsys, content, cause):
    catalogue(content, status=1)
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_the_exported_catalogue_imports_as_it_was(client, collection, catalogue, capsys, kind):
    catalogue(ROWS)
    content = client.get(f"/collections/{collection.pk}/catalogue.{kind}").content
    catalogue(content)
    assert "0 new, 0 changed, 3 unchanged" in capsys.readouterr().out
    title = openpyxl.load_workbook(BytesIO(content)).active["B2"].data_type if kind == "xlsx" else content.decode()
    assert title == "s" or ",'=質地証文" in title


def test_the_admin_sees_and_corrects_the_columns_first(client, owner, collection):
    address = f"/collections/{collection.pk}/import/catalogue/"
    client.force_login(owner)
    shown = client.post(address, {"file": SimpleUploadedFile("m.csv", "請求,事書\nA1,覚\n".encode())}, follow=True)
    assert "No column holds" in shown.text
    answer = {"for": shown.context["waiting"].pk, "fields": ["number", "title"]}
    assert "1 new" in client.post(address, answer).text
    assert listed() == []
    client.post(address, answer | {"import": ""})
    assert listed() == [("A1", "覚", 0)]


def test_visitors_filter_the_catalogue(client, collection, catalogue):
    catalogue(ROWS)

    def numbers(**query):
        return [each.number for each, _ in client.get(collection.get_absolute_url(), query).context["documents"]]

    assert numbers(described="名主", sort="-number") == ["1-10", "1-2"]
    assert numbers(described="土地", field="分類") == numbers(year_to="宝永元") == ["1-2"]
    assert "Write a year such as" in client.get(collection.get_absolute_url(), {"year_from": "昔"}).text
    timeline = client.get(collection.get_absolute_url()).context["timeline"]
    assert [(bar.first, bar.last) for bar in timeline if bar.documents] == [(1685, 1689), (1830, 1834)]


def test_patch_changes_only_the_given_fields(client, owner, curator, document):
    def patch(user, body):
        return client.patch(
            f"/api/v1/documents/{document.pk}/", body, "application/json", headers=bearer(user, "write", "read")
        )

    changed = patch(owner, {"date": "天保四巳年十二月廿五日"}).json()
    assert (changed["day"], changed["title"]) == ("1834-02-03", document.title)
    assert patch(curator, {"title": "x"}).status_code == 403
    for body in ({"title": ""}, {"collection": document.collection_id + 1}, {"metadata": [{"label": "x"}]}):
        assert patch(owner, body).status_code == 400
