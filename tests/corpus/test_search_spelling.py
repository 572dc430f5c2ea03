import csv
from io import StringIO

import pytest

from fudeato.corpus.search import index
from fudeato.transcription.models import Glyph, PageProgress
from tests.support.corpora import every_mark, import_koji
from tests.support.factories import make_document, make_page


def indexed():
    index.update(list(PageProgress.objects.values_list("page_id", "version")))


def found(client, q, **options):
    answer = client.get("/api/v1/search/", {"q": q} | options)
    assert answer.status_code == 200, answer.text
    return [hit["text"] for hit in answer.json()["results"]]


@pytest.mark.parametrize(
    ("query", "written"),
    [
        *(
            ("大島", "大嶋"),
            ("大嶋", "大島"),
            ("村より", "村ゟ"),
            ("ゟ", "より"),
            ("ゟ出", "ヨリ出"),
            ("には", "ニハ"),
            ("には", "に𛂞"),
        ),
        *(
            ("二十", "弐拾"),
            ("人人", "人々"),
            ("人々", "人人"),
            ("ここ", "こゝ"),
            ("すず", "すゞ"),
            ("国国中", "國々中"),
        ),
        *(("が", "ガ"), ("が", "𛀗\u3099"), ("々", "々"), ("こと", "ヿ")),
    ],
)
def test_a_spelling_finds_its_variants(client, page, query, written):
    import_koji(page, f"右{written}候")
    indexed()
    assert found(client, query, fold_variants="true") == [written]
    assert found(client, written) == [written]
    assert found(client, query) == ([written] if query == written else [])
    assert f"<mark>{written}</mark>" in client.get("/search/", {"q": query}).text


def test_variants_keep_voicing_and_other_characters_apart(client, page):
    import_koji(page, "ガ山々")
    indexed()
    assert [found(client, q, fold_variants="true") for q in ("か", "川川", "山川")] == [[], [], []]


def test_words_and_wildcards(client, document):
    import_koji(make_page(document), "名主甚右衛門\n年貢")
    import_koji(make_page(document), "名主太左衛門")
    indexed()
    assert found(client, "年貢　名主", operators="true") == ["名主", "年貢"]
    assert found(client, "主？？衛門", operators="true") == ["主甚右衛門", "主太左衛門"]
    assert found(client, "名主*貢", operators="true") == ["名主甚右衛門年貢"]
    assert found(client, "? *", operators="true") == found(client, "主??衛門") == found(client, "年貢 名主") == []
    assert "at most twice" in client.get("/api/v1/search/?q=a*b*c*d&operators=true").text
    assert "Hits: 2. Pages: 2." in client.get("/search/?q=衛門").text


def test_layers_are_searched_when_asked_for(client, page):
    every_mark(page)
    indexed()
    assert found(client, "ながら書付") == []
    assert found(client, "ながら書付", within="reading") == ["ながら書付"]
    assert f"{page.get_absolute_url()}?view=translation" in client.get("/search/?q=petition&within=translation").text


def test_the_catalogue_narrows_a_search(client, collection):
    metadata = [{"label": "分類", "value": "年貢"}]
    import_koji(make_page(make_document(collection, date="天保四年", sender="名主", metadata=metadata)), "皆済")
    import_koji(make_page(make_document(collection, date="元禄二年", recipient="名主")), "皆濟")
    indexed()

    def narrowed(**options):
        return found(client, "皆済", fold_kanji="true", **options)

    assert narrowed(described="名主") == ["皆済", "皆濟"]
    assert narrowed(year_from=1800) == narrowed(described="年貢") == narrowed(described="貢", field="分類") == ["皆済"]
    assert narrowed(year_to=1689) == narrowed(described="名主", field="recipient") == ["皆濟"]
    assert client.get("/search/?q=皆済&fold_variants=on&year_to=元禄3").text.count("<mark>") == 1


def test_the_machines_candidates_are_searched_on_unread_pages_only(client, document):
    unread, read = import_koji(make_page(document), "名生", "suggested"), import_koji(make_page(document), "名生")
    Glyph.objects.filter(text="生").update(candidates=[["生", 0.6], ["主", 0.3]])
    indexed()
    assert found(client, "名主", include="all") == []
    (hit,) = client.get("/api/v1/search/?q=名主&within=candidates").json()["results"]
    assert (hit["page"], hit["text"]) == (unread.pk, "名主") != (read.pk, "名主")
    assert "The machine's guess" in client.get("/search/?q=名主&within=candidates").text


def test_hits_come_as_a_table_without_formulas(client, page):
    import_koji(page, "序\n=1+大嶋村")
    indexed()
    (row,) = csv.DictReader(
        StringIO(client.get("/search/?q=1%2B大島&fold_variants=on&as=csv").content.decode("utf-8-sig"))
    )
    assert (row["before"], row["match"], row["after"], row["line"]) == ("序=", "1+大嶋", "村", "2")
    assert row["address"].endswith(f"/read/pages/{page.pk}/#l2")
    assert "'=1" in client.get("/search/?q==1&verified=on&as=csv").text
