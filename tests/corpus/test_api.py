import json
import os
from io import BytesIO
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from PIL import Image

from fudeato.corpus.api.base import AnonymousThrottle
from fudeato.corpus.api.urls import router
from fudeato.corpus.start_export import start_export, start_release
from fudeato.jobs.models import Job
from fudeato.learning.models import Lexicon, ModelVersion
from fudeato.library.arrange_pages import remove_pages
from tests.support.corpora import KOJI, TEXT, bearer, set_state, transcribe
from tests.support.factories import make_collection, make_document, make_page, run_jobs, unique
from tests.support.transcribing import Desk, deletion, suggest

SNAPSHOT = Path(__file__).with_name("openapi.json")


def rows(client, route, headers=None, **query):
    response = client.get(f"/api/v1/{route}/", query, headers=headers)
    assert response.status_code == 200, response.content
    return response.json()["results"]


def texts(client, **query):
    return "".join(sorted(row["text"] for row in rows(client, "glyphs", **query)))


def test_the_schema_is_the_one_checked_in(client):
    """After a deliberate change, run this test with UPDATE_SNAPSHOT=1."""
    schema = client.get("/api/v1/schema/", headers={"Accept-Language": "ja"}).json()
    if os.environ.get("UPDATE_SNAPSHOT"):
        SNAPSHOT.write_text(json.dumps(schema, ensure_ascii=False, indent=1) + "\n")
    assert schema == json.loads(SNAPSHOT.read_text())


def test_a_page_gives_its_verified_text_and_boxes(client, written):
    page = client.get(f"/api/v1/pages/{written.pk}/").json()
    assert (page["text"], page["koji"], page["status"]) == (TEXT, KOJI, "verified")
    set_state(written, "士山", "confirmed")
    first = client.get(f"/api/v1/pages/{written.pk}/").json()["lines"][0]
    assert (first["text"], [glyph["box"][1] for glyph in first["glyphs"]]) == ("冨〓〓の□■", [20, 170, 220, 270])
    assert client.get(f"/api/v1/lines/{first['id']}/?include=confirmed").json()["text"] == "冨士山の□■"


def test_filters(client, page, document, collection):
    set_state(transcribe(page, "ab"), "b", "confirmed")
    other = suggest(make_page(make_document(collection)), "ac")
    unread = make_page(document)
    transcribe(make_page(), "z")
    assert texts(client, collection=collection.pk) == "aabc"
    assert texts(client, document=document.pk) == "ab"
    assert texts(client, state=["confirmed", "suggested"]) == "abc"
    assert texts(client, character="a", page=other.pk) == "a"
    assert [row["id"] for row in rows(client, "pages", status="unread")] == [unread.pk]
    assert [row["text"] for row in rows(client, "lines", collection=collection.pk)] == ["a〓", "〓〓"]


def test_a_cursor_neither_skips_nor_repeats_when_rows_go(client, page, document):
    transcribe(page, "abc", "de")
    transcribe(make_page(document), "fg")
    address, seen = "/api/v1/glyphs/?limit=2", []
    while address:
        answer = client.get(address).json()
        seen += [row["text"] for row in answer["results"]]
        page.glyphs.filter(text=seen[0]).update(deleted_at=timezone.now())
        address = answer["next"]
    assert sorted(seen) == list("abcdefg")


def test_changes_include_deletions(client, page, document, volunteer, owner):
    desk, removed = Desk(volunteer, suggest(page, "ab", "c")), transcribe(make_page(document), "x")
    transcribe(make_page(document), "y")
    since = timezone.now().isoformat()
    assert rows(client, "glyphs", changed_since=since) == []
    desk.fix(0, "A")
    desk.save(deletion(desk.glyphs()[2]))
    remove_pages(owner, document, [removed.pk])

    def changes(route, field):
        return [(row[field], row["deleted"]) for row in rows(client, route, changed_since=since)]

    assert sorted(changes("glyphs", "text")) == [("", True), ("", True), ("A", False)]
    assert sorted(changes("lines", "text")) == [("", True), ("", True), ("〓〓", False)]
    assert changes("pages", "id") == [(page.pk, False), (removed.pk, True)]
    assert texts(client) == "Aby"
    assert len(rows(client, "lines")) == 2


def test_a_crop_is_the_size_of_its_box(client, written):
    (glyph,) = rows(client, "glyphs", character="ふ")
    assert Image.open(BytesIO(client.get(glyph["crop"], headers={"Accept": "image/jpeg"}).content)).size == (24, 24)


def test_an_etag_holds_until_something_changes(client, written):
    known = {"If-None-Match": client.get("/api/v1/glyphs/")["ETag"]}
    assert client.get("/api/v1/glyphs/", headers=known).status_code == 304
    set_state(written, "山", "disputed")
    assert client.get("/api/v1/glyphs/", headers=known).status_code == 200


def test_rate_limits_count_each_visitor_apart(client, researcher, monkeypatch):
    monkeypatch.setattr(AnonymousThrottle, "rate", "2/minute", raising=False)
    answers = [client.get("/api/v1/pages/", headers={"X-Forwarded-For": f"192.0.2.{n}"}) for n in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert answers[2].json()["error"]["code"] == "throttled"
    assert int(answers[2]["Retry-After"]) > 0
    assert client.get("/api/v1/pages/", headers=bearer(researcher)).status_code == 200


@pytest.mark.parametrize(
    ("method", "route", "status", "code", "words"),
    [
        ("get", "pages/0/", 404, "not_found", "Not found"),
        ("get", "nothing/", 404, "not_found", "no such route"),
        ("get", "glyphs/?stat=verified", 400, "invalid", "stat: No such parameter"),
        ("get", "glyphs/?state=done", 400, "invalid", 'state: "done" is not a valid choice'),
        ("get", "glyphs/?cursor=1_x", 400, "invalid", "cursor"),
        ("get", "search/?q=%00", 400, "invalid", "q: Null"),
        ("post", "exports/", 401, "not_authenticated", "credentials"),
    ],
)
def test_errors_have_one_format(client, database, method, route, status, code, words):
    response = getattr(client, method)(f"/api/v1/{route}")
    error = response.json()["error"]
    assert (response.status_code, error["code"], set(error)) == (status, code, {"code", "message", "fields"})
    assert words in error["message"]


def test_writing_needs_the_scope_and_the_role(client, site_admin, volunteer, collection):
    def status(route, body, headers):
        return client.post(f"/api/v1/{route}/", body, "application/json", headers=headers).status_code

    assert status("collections", {"name": "New"}, bearer(site_admin)) == 403
    as_volunteer = bearer(volunteer, "read", "write")
    assert status("collections", {"name": "New"}, as_volunteer) == 403
    assert status("documents", {"collection": collection.pk, "title": "New"}, as_volunteer) == 403
    assert status("releases", {"collection": collection.pk}, as_volunteer) == 403
    assert status(f"collections/{collection.pk}/imports", {}, as_volunteer) == 403
    volunteer.tokens.all().delete()
    assert client.get("/api/v1/pages/", headers=as_volunteer).status_code == 401


def test_an_admin_makes_a_collection_and_imports_into_it(client, site_admin):
    headers, image = bearer(site_admin, "read", "write"), BytesIO()
    Image.new("RGB", (60, 90), "white").save(image, "PNG")

    def create(route, **body):
        return client.post(f"/api/v1/{route}/", body, "application/json", headers=headers).json()

    collection = create("collections", name="日記", visibility="private", profile="ledger")["id"]
    assert "name" in create("collections", name="日記")["error"]["fields"]
    document = create("documents", collection=collection, title="上", metadata=[{"label": "年", "value": "1855"}])
    files = [SimpleUploadedFile("1.png", image.getvalue()), SimpleUploadedFile("2.png", b"")]
    body = {"files": files, "document": document["id"]}
    started = client.post(f"/api/v1/collections/{collection}/imports/", body, headers=headers).json()
    run_jobs()
    job = client.get(started["url"], headers=headers).json()
    assert (job["state"], [failure["name"] for failure in job["result"]["failures"]]) == ("done", ["2.png"])
    assert rows(client, "documents", headers) == [document | {"page_count": 1}]


@pytest.mark.parametrize("body", [{}, [], {"address": "no address"}, {"document": 2**62}, {"files": ["text"]}])
def test_a_bad_import_is_refused(client, collection, owner, body):
    route, headers = f"/api/v1/collections/{collection.pk}/imports/", bearer(owner, "write")
    response = client.post(route, json.dumps(body), "application/json", headers=headers)
    assert (response.status_code, response.json()["error"]["code"], Job.objects.count()) == (400, "invalid", 0)


def test_lexicons_in_use_give_their_rows(client, collection):
    fields = {"collection": collection, "header": ["村"], "rows": [["大磯"]], "row_count": 1}
    Lexicon.objects.create(name="preview", **fields)
    Lexicon.objects.create(name="villages", in_use=True, **fields)
    (listed,) = rows(client, "lexicons")
    assert client.get(f"/api/v1/lexicons/{listed['id']}/").json() == listed | {"name": "villages", "rows": [["大磯"]]}


def test_no_list_makes_more_queries_for_more_rows(client, site_admin):
    headers = bearer(site_admin)

    def add_one_of_everything():
        collection = make_collection()
        transcribe(make_page(make_document(collection)), "山川")
        start_export(site_admin, collection, "text", "")
        start_release(site_admin, collection, ["text"], "")
        Job.objects.update(state="done")
        Lexicon.objects.create(collection=collection, name="words", rows=[], row_count=0, in_use=True)
        ModelVersion.objects.create(name=unique("model"), digest=unique("digest"), origin="trained")

    def measure(route):
        with CaptureQueriesContext(connection) as queries:
            listed = rows(client, route, headers, **({"q": "山"} if route == "search" else {}))
        return len(listed), len(queries)

    routes = [prefix.rpartition("/")[2] for prefix, _, _ in router.registry]
    add_one_of_everything()
    measure("pages")  # The token's first use today is written down.
    few = {route: measure(route) for route in routes}
    for _ in range(3):
        add_one_of_everything()
    assert {route: measure(route) for route in routes} == {route: (4 * n, made) for route, (n, made) in few.items()}
    assert all(length for length, _ in few.values())


def test_the_api_page_offers_ids_that_are_accepted(client, database):
    schemas = client.get(reverse("corpus:api_schema"), {"format": "json"}).json()["components"]["schemas"]
    assert schemas["ExportRequest"]["properties"]["collection"]["example"] == 1
