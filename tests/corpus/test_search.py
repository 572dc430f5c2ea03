from datetime import timedelta
from itertools import pairwise

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from fudeato.corpus import tasks
from fudeato.corpus.models import SearchEntry
from fudeato.corpus.search.folding import folded
from fudeato.jobs.bookmarks import Bookmark
from fudeato.tags.models import IndexedPage
from fudeato.transcription.models import PageProgress
from tests.support.corpora import KATSURA, set_state, transcribe
from tests.support.factories import make_document, make_page, run_jobs


def index():
    """An hour passes, so that only the index can find the pages."""
    then = timezone.now() - timedelta(hours=1)
    PageProgress.objects.update(changed_at=then)
    Bookmark("search").move_to(then)
    tasks.index_changes()


def search(client, q, **options):
    return client.get("/api/v1/search/", {"q": q} | options).json()["results"]


def found(client, q, **options):
    return [hit["text"] for hit in search(client, q, **options)]


def test_a_phrase_is_found_across_a_line_end(client, page):
    transcribe(page, "安政二年十", "月二日の夜")
    index()
    (hit,) = search(client, "十月 二日")
    assert (hit["before"], hit["text"], hit["after"]) == ("安政二年", "十月二日", "の夜")
    assert [strip["box"] for strip in hit["strips"]] == [[545, 115, 50, 150], [495, 15, 50, 250]]
    assert client.get(hit["strips"][0]["image"])["Content-Type"] == "image/jpeg"
    assert hit["editor"].endswith(f"?glyph={page.glyphs.get(text='十').pk}")


def test_ruby_is_found_and_does_not_break_the_text(client, written):
    index()
    assert [found(client, q) for q in ("ふじさん", "■連雲大地", "ゟふ")] == [["ふじさん"], ["■連雲大地"], []]


@pytest.mark.parametrize(
    ("stored", "q", "option"),
    [
        ("國學", "国学", "fold_kanji"),
        ("国学", "國學", "fold_kanji"),
        ("\ufa19社", "神社", "fold_kanji"),
        ("葛城", f"{KATSURA}城", "fold_kanji"),
        ("かはつ", "かばづ", "fold_kana"),
        ("パン", "ハン", "fold_kana"),
        (["か\u3099", "み"], "かみ", "fold_kana"),
    ],
)
def test_forms_are_folded_only_on_request(client, page, stored, q, option):
    transcribe(page, stored)
    index()
    other = ({"fold_kana", "fold_kanji"} - {option}).pop()
    assert found(client, q) == found(client, q, **{other: True}) == []
    assert found(client, q, **{option: True}) == found(client, "".join(stored)) == ["".join(stored)]


def test_a_query_is_text_however_it_was_typed(client, page):
    transcribe(page, [KATSURA, "城", "が", "[", ".", "\\", "𛀂"])
    index()
    queries = ("葛城", "か\u3099", "[.\\𛀂", "城.", "\u3099")
    assert [found(client, q) for q in queries] == [[f"{KATSURA}城"], ["が"], ["[.\\𛀂"], [], []]


def test_every_old_form_that_unicode_lists_is_folded(shared):
    rows = [row.split() for row in (shared / "data" / "lexicons" / "old-kanji-forms.txt").read_text().splitlines()]
    pairs = [(chr(int(new, 16)), chr(int(old[2:], 16))) for new, *olds in rows for old in olds]
    assert len(pairs) > 300
    assert [pair for pair in pairs if folded(pair[0]) != folded(pair[1])] == []


def test_an_unverified_glyph_is_not_closed_up(client, page):
    set_state(transcribe(page, "天地人"), "地", "confirmed")
    index()
    assert found(client, "天人") == found(client, "天地") == found(client, "〓") == []
    assert search(client, "人")[0]["before"] == "天〓"
    assert found(client, "天地", include="confirmed") == ["天地"]


def test_results_follow_an_edit_at_once_and_the_index_catches_up(client, page):
    transcribe(page, "古い")
    index()
    transcribe(page, "新しい")
    assert (found(client, "古"), found(client, "新"), SearchEntry.objects.get().text) == ([], ["新"], "古い")
    index()
    assert (found(client, "新"), SearchEntry.objects.get().text) == (["新"], "新しい")


def test_a_backlog_is_indexed_a_part_at_a_time_so_that_imports_get_their_turn(document, monkeypatch):
    for name, pages in {"PAGES_A_CHECK": 0, "PAGES_WORTH_A_JOB": 2, "PAGES_A_JOB": 3}.items():
        monkeypatch.setattr(tasks, name, pages)
    for _ in range(5):
        transcribe(make_page(document), "山と山")
    for indexed in (3, 5):
        tasks.index_tag_changes()
        run_jobs()
        assert IndexedPage.objects.count() == indexed


def test_a_large_backlog_becomes_a_job_and_paging_gives_each_hit_once(client, document, monkeypatch):
    monkeypatch.setattr(tasks, "PAGES_A_CHECK", 1)
    monkeypatch.setattr(tasks, "PAGES_WORTH_A_JOB", 10)
    for _ in range(11):
        transcribe(make_page(document), "山と山")
    index()
    run_jobs()
    address, hits = "/api/v1/search/?q=山&limit=5", []
    while address:
        answer = client.get(address).json()
        address, hits = answer["next"], hits + [(hit["page"], hit["before"]) for hit in answer["results"]]
    assert len(hits) == 22
    assert all(first < second for first, second in pairwise(hits))


def test_the_dictionary_shows_verified_forms_by_document(client, page, collection):
    transcribe(page, ["国", "国", "國\U000e0100"])
    other = transcribe(make_page(make_document(collection, title="Volume 2")), "国")
    transcribe(make_page(make_document(collection)), "国", verified=False)

    def totals(**query):
        entries = client.get("/dictionary/", {"q": "国"} | query).context["entries"]
        return [(entry.document.title, entry.total, len(entry.glyphs)) for entry in entries]

    assert totals() == [("Volume 1", 2, 2), ("Volume 2", 1, 1)]
    assert totals(fold_kanji="on") == [("Volume 1", 3, 3), ("Volume 2", 1, 1)]
    assert totals(document=other.document_id) == [("Volume 2", 1, 1)]
    assert client.get("/dictionary/").context["offered"] == ["国", "國\U000e0100"]


def test_a_file_that_is_no_picture_is_explained(client, database):
    response = client.post("/dictionary/similar/", {"image": SimpleUploadedFile("a.png", b"words")})
    assert response.status_code == 400
    assert "The picture: " in response.text


def test_uploads_without_an_account_are_limited(client, database):
    uploads = ({"image": SimpleUploadedFile("a.png", b"words")} for _ in range(11))
    assert [client.post("/dictionary/similar/", upload).status_code for upload in uploads] == [400] * 10 + [429]
