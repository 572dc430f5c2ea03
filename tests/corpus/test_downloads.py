import hashlib
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.db import connections
from django.utils import timezone

from fudeato.corpus import archives, tasks
from fudeato.corpus.models import Export
from fudeato.corpus.snapshot import corpus_of, snapshot
from fudeato.corpus.start_export import start_export, start_release
from fudeato.jobs.models import Job
from fudeato.jobs.queueing import cancel
from fudeato.transcription.models import Glyph
from fudeato_ocr.errors import InputError
from tests.support.corpora import bearer, transcribe, unzipped
from tests.support.factories import make_document, make_page, run_jobs


def test_an_export_through_the_api(client, page, collection, researcher):
    transcribe(page, "天地")
    transcribe(make_page(make_document(collection)), "人")
    body = {"collection": collection.pk, "format": "text", "document": page.document_id}
    first, again = (client.post("/api/v1/exports/", body, "application/json", headers=bearer(researcher)) for _ in "12")
    assert (first.status_code, first.json()["id"]) == (202, again.json()["id"])
    assert client.get(first.json()["download"]).json()["error"]["code"] == "not_ready"
    run_jobs()
    export = client.get(first.json()["url"]).json()
    files = unzipped(client.get(export["download"]))
    assert (export["state"], files[f"{page.stem}.txt"].decode(), len(files)) == ("done", "天地\n", 3)
    assert hashlib.sha256(client.get(export["download"]).getvalue()).hexdigest() == export["sha256"]
    assert client.get(export["download"], headers={"If-None-Match": f'"{export["sha256"]}"'}).status_code == 304


def test_a_missing_image_fails_the_export_by_name_for_who_started_it(client, page, collection, researcher):
    transcribe(page, "天").pyramid.delete(save=False)
    start_export(researcher, collection, "codh", "")
    run_jobs()
    places = (f"/collections/{collection.pk}/downloads/", "/api/v1/exports/")
    assert [page.name in client.get(place).text for place in places] == [False, False]
    client.force_login(researcher)
    assert [page.name in client.get(place).text for place in places] == [True, True]


def test_an_export_sees_one_moment_and_reports_outside_it(transactional_db, document, collection, monkeypatch):
    monkeypatch.setattr("fudeato.corpus.snapshot.PAGES_A_QUERY", 1)
    for _ in range(3):
        transcribe(make_page(document), "前")
    job, seen = Job.objects.create(kind="test"), []

    def meanwhile():
        Glyph.objects.update(text="後")
        seen.append(Job.objects.get().done)
        connections.close_all()

    with snapshot(lambda done, total: Job.objects.update(done=done)) as report, ThreadPoolExecutor(1) as elsewhere:
        for record in corpus_of(collection.pk, "", report).pages():
            elsewhere.submit(meanwhile).result()
            assert record.lines[0].text == "前"
    job.refresh_from_db()
    assert (seen, job.done, Glyph.objects.first().text) == ([0, 1, 2], 3, "後")


def test_a_release_never_changes(client, page, collection, owner):
    transcribe(page, "天地")
    client.force_login(owner)
    address = client.post(f"/collections/{collection.pk}/releases/", {"formats": ["text", "tei"], "notes": "初版"}).url
    run_jobs()

    def state():
        (release,) = [each for each in client.get("/api/v1/releases/").json()["results"] if each["number"] == 1]
        files = {each["file_name"]: client.get(each["download"]).getvalue() for each in release["exports"]}
        return release["citation"], files, client.get(f"{address}SHA256SUMS").text

    citation, files, sums = frozen = state()
    assert sums == "".join(f"{hashlib.sha256(data).hexdigest()}  {name}\n" for name, data in files.items())
    assert citation.endswith(f"Release 1. http://testserver{address}")
    assert citation in client.get(address).text

    transcribe(page, "改訂")
    collection.name = "Renamed"
    collection.save()
    archives.freeze_release(collection.releases.get().pk, "", lambda done, total: None)
    second = start_release(owner, collection, ["text"], "")
    run_jobs()
    Export.objects.update(created_at=timezone.now() - timedelta(days=400))
    tasks.expire_exports()
    assert state() == frozen
    later = unzipped(client.get(f"/exports/{second.exports.get().pk}/"))
    assert (later[f"{page.stem}.txt"].decode(), json.loads(later["provenance.json"])["release"]) == ("改訂\n", 2)


def test_releases_are_numbered_without_holes(page, collection, owner):
    with pytest.raises(InputError, match="Nothing"):
        start_release(owner, collection, ["text"], "")
    transcribe(page, "天")
    first = start_release(owner, collection, ["text"], "")
    with pytest.raises(InputError, match="already"):
        start_release(owner, collection, ["text"], "")
    cancel(first.job)
    assert start_release(owner, collection, ["text"], "").number == 1


def test_an_old_export_is_cleared_away(collection, researcher):
    old, new = (start_export(researcher, collection, name, "") for name in ("text", "csv"))
    run_jobs()
    name = Export.objects.get(pk=old.pk).file.name
    Export.objects.filter(pk=old.pk).update(created_at=timezone.now() - timedelta(days=8))
    tasks.expire_exports()
    assert (list(Export.objects.all()), default_storage.exists(name)) == ([new], False)
