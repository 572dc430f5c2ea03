"""Each release leaves a sample here, made by make_sample.py and never changed. Every later one must open it whole."""

import json
import zipfile
from pathlib import Path

import psycopg
import pytest
from django.db import connection

from fudeato import __version__
from fudeato.hosting.data_folder import DataFolder
from tests.compatibility.facts import facts_of
from tests.support.database import database_url
from tests.support.processes import Site, wait_for

SAMPLES = sorted(path.parent for path in Path(__file__).parent.glob("*/backup.zip"))
HISTORY = ("transcription_decision", "transcription_revision", "transcription_vote", "transcription_comment")


@pytest.fixture(scope="module", params=SAMPLES, ids=lambda folder: folder.name)
def sample(request):
    return request.param


@pytest.fixture(scope="module")
def site(sample, tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("restored"))
    restored = site.run("restore", sample / "backup.zip")
    assert restored.returncode == 0, restored.stderr
    with site:
        yield site


def rows_in_backup(backup, table):
    with zipfile.ZipFile(backup) as archive:
        rows = archive.read("database.sql").decode().partition(f"COPY public.{table} ")[2].partition("\n\\.")[0]
    return rows.count("\n")


def exported(site, folder):
    for name in ("codh", "jsonl"):
        done = site.run("export", "--collection", "Sample", "--format", name, "--out", folder, "--include", "confirmed")
        assert done.returncode == 0, done.stderr
    dated = ("README.md", "provenance.json")
    return {path.name: path.read_bytes() for path in folder.rglob("*.*") if path.name not in dated}


def test_this_version_has_a_sample():
    assert __version__ in [folder.name for folder in SAMPLES]


def test_a_stored_site_opens_whole(sample, site):
    expected = json.loads((sample / "expected.json").read_text())
    assert facts_of(site, expected["token"]) == expected["facts"]
    # A data folder opens only with the major version of PostgreSQL that made it.
    assert (site.data / "postgres/PG_VERSION").read_text() == "18\n"
    with psycopg.connect(host=str(DataFolder(site.data).socket_folder("postgres")), user="postgres") as database:
        for table in HISTORY:
            [count] = database.execute(f"SELECT count(*) FROM {table}").fetchone()
            assert count == rows_in_backup(sample / "backup.zip", table) > 0


def test_a_running_sites_backup_gives_the_same_exports_on_external_servers(site, db, bucket, tmp_path):
    name, (stored, s3) = f"moved_{site.port}", bucket
    with connection._nodb_cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name}")
    elsewhere = Site(tmp_path / "elsewhere", DATABASE_URL=database_url(name), **s3)
    wait_for(lambda: list(site.data.glob("files/models/*.zip")))
    site.run("backup", tmp_path / "site.zip").check_returncode()
    elsewhere.run("restore", tmp_path / "site.zip").check_returncode()
    before = exported(site, tmp_path / "before")
    assert len(before) > 10
    assert exported(elsewhere, tmp_path / "after") == before
    assert any(each.key.startswith("models/") for each in stored.objects.all())
    assert "not empty" in elsewhere.run("restore", tmp_path / "site.zip").stderr


def test_a_file_that_is_no_backup_is_refused(tmp_path):
    (tmp_path / "cut.zip").write_bytes((SAMPLES[0] / "backup.zip").read_bytes()[:3000])
    refusal = Site(tmp_path / "new").run("restore", tmp_path / "cut.zip")
    assert refusal.returncode == 1
    assert "cut.zip is damaged" in refusal.stderr
