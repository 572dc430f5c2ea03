"""Each release leaves a sample here, made by make_sample.py and never changed. Every later one must open it whole."""

import json
import secrets
import zipfile
from pathlib import Path

import psycopg
import pytest
from django.db import connection

from fudeato import __version__
from fudeato.hosting.data_folder import DataFolder
from tests.compatibility.facts import facts_of, unpacked
from tests.support.database import database_url
from tests.support.processes import Site

SAMPLES = sorted(path.parent for path in Path(__file__).parent.glob("[0-9]*/backup.zip"))
UNSEEN_TABLES = ("transcription_revision", "transcription_vote", "learning_embedding")


@pytest.fixture(scope="module", params=SAMPLES, ids=lambda folder: folder.name)
def sample(request):
    return request.param


@pytest.fixture(scope="module")
def site(sample, tmp_path_factory):
    with unpacked(sample, tmp_path_factory.mktemp("stored")) as site:
        yield site


@pytest.fixture(scope="module")
def export(site, tmp_path_factory):
    return exported(site, tmp_path_factory.mktemp("export"))


def exported(site, folder):
    """CODH's format, because it holds the images too."""
    done = site.run("export", "--collection=Sample", "--format=codh", "--include=confirmed", "--out", folder)
    assert done.returncode == 0, done.stderr
    dated = ("README.md", "provenance.json")
    return {path.name: path.read_bytes() for path in folder.rglob("*.*") if path.name not in dated}


def site_on_external_database(data, **environment):
    name = f"moved_{secrets.token_hex(4)}"
    with connection._nodb_cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name}")
    return Site(data, DATABASE_URL=database_url(name), **environment)


def rows_in_backup(backup, table):
    with zipfile.ZipFile(backup) as archive:
        rows = archive.read("database.sql").decode().partition(f"COPY public.{table} ")[2].partition("\n\\.")[0]
    return rows.count("\n")


def test_this_version_has_a_sample():
    assert __version__ in [folder.name for folder in SAMPLES]


def test_a_stored_data_folder_opens_whole(sample, site):
    expected = json.loads((sample / "expected.json").read_text())
    assert facts_of(site, **expected["keys"]) == expected["facts"]
    with psycopg.connect(host=str(DataFolder(site.data).socket_folder("postgres")), user="postgres") as database:
        for table in UNSEEN_TABLES:
            [count] = database.execute(f"SELECT count(*) FROM {table}").fetchone()
            assert count == rows_in_backup(sample / "backup.zip", table) > 0


def test_a_stored_backup_gives_the_same_export(sample, export, db, tmp_path):
    restored = site_on_external_database(tmp_path / "restored")
    restored.run("restore", sample / "backup.zip").check_returncode()
    restored.run("migrate").check_returncode()
    assert exported(restored, tmp_path / "export") == export


# It tests today's backup, which is the same whichever release the site began with.
@pytest.mark.parametrize("sample", SAMPLES[:1], indirect=True, ids=lambda folder: folder.name)
def test_a_running_sites_backup_gives_the_same_export_on_external_servers(site, export, db, bucket, tmp_path):
    stored, s3 = bucket
    elsewhere = site_on_external_database(tmp_path / "elsewhere", **s3)
    site.run("backup", tmp_path / "site.zip").check_returncode()
    elsewhere.run("restore", tmp_path / "site.zip").check_returncode()
    assert len(export) > 10
    assert exported(elsewhere, tmp_path / "export") == export
    assert any(each.key.startswith("models/") for each in stored.objects.all())
    assert "not empty" in elsewhere.run("restore", tmp_path / "site.zip").stderr


def test_a_file_that_is_no_backup_is_refused(tmp_path):
    (tmp_path / "cut.zip").write_bytes((SAMPLES[0] / "backup.zip").read_bytes()[:3000])
    refusal = Site(tmp_path / "new").run("restore", tmp_path / "cut.zip")
    assert refusal.returncode == 1
    assert "cut.zip is damaged" in refusal.stderr
