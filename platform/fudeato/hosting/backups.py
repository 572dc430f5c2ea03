"""A backup is a ZIP of `backup.json`, `database.sql` and `files/`. It fits any PostgreSQL and any storage."""

import json
import os
import shutil
import subprocess
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection
from psycopg.conninfo import make_conninfo

from fudeato import __version__
from fudeato.hosting.programs import postgres_program
from fudeato_ocr.errors import InputError

FORMAT = 1
MANIFEST, DATABASE, FILES = "backup.json", "database.sql", "files/"
# pg_dump writes this setting, which servers before version 17 refuse.
NEWER_SERVERS_ONLY = b"SET transaction_timeout = 0;\n"


def write_backup(target: Path) -> int:
    """Returns the number of files. They are copied after the database, so every one that it names is there."""
    draft = target.with_name(f"{target.name}.part")
    draft.touch(mode=0o600)
    try:
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(MANIFEST, json.dumps({"format": FORMAT, "software": __version__}))
            _dump_database(archive)
            count = sum(_add_file(archive, name) for name in _stored_names())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    return count


def restore_backup(source: Path) -> int:
    """The database comes last and in one transaction, so a restore that fails can simply be run again."""
    if connection.introspection.table_names():
        raise InputError("The database is not empty. Restore into a new data folder, or a new database.")
    try:
        with zipfile.ZipFile(source) as archive:
            _check_manifest(archive)
            names = [name for name in archive.namelist() if name.startswith(FILES)]
            for name in names:
                _restore_file(archive, name)
            _load_database(archive)
    except (zipfile.BadZipFile, zlib.error, KeyError, json.JSONDecodeError) as error:
        raise InputError(f"{source.name} is damaged, or is not a Fudeato backup ({error}).") from error
    return len(names)


def _check_manifest(archive: zipfile.ZipFile) -> None:
    manifest = json.loads(archive.read(MANIFEST))
    if manifest["format"] > FORMAT:
        raise InputError(f"The backup was made by Fudeato {manifest['software']}. Upgrade this site first.")


def _stored_names(folder: str = "") -> Iterator[str]:
    with suppress(FileNotFoundError):
        folders, files = default_storage.listdir(folder)
        yield from (folder + name for name in files)
        for name in folders:
            yield from _stored_names(f"{folder}{name}/")


def _add_file(archive: zipfile.ZipFile, name: str) -> bool:
    try:
        stored = default_storage.open(name)
    except FileNotFoundError:
        return False  # A finished import's upload, or an expired export.
    entry = zipfile.ZipInfo(FILES + name)
    # Images and exports would not shrink.
    entry.compress_type = zipfile.ZIP_DEFLATED if name.startswith("models/") else zipfile.ZIP_STORED
    with stored, archive.open(entry, "w", force_zip64=True) as member:
        shutil.copyfileobj(stored, member)
    return True


def _restore_file(archive: zipfile.ZipFile, member: str) -> None:
    name = member.removeprefix(FILES)
    if name.startswith("/") or ".." in name.split("/"):
        raise InputError(f"The backup holds a path that leaves its folder: {name}")
    default_storage.delete(name)
    with archive.open(member) as stored:
        default_storage.save(name, File(stored))


def _dump_database(archive: zipfile.ZipFile) -> None:
    options = ["--no-owner", "--no-privileges", "--no-comments", "--encoding=UTF8"]
    with (
        _client("pg_dump", options, stdout=subprocess.PIPE) as dump,
        archive.open(DATABASE, "w", force_zip64=True) as member,
    ):
        shutil.copyfileobj(dump, member)


def _load_database(archive: zipfile.ZipFile) -> None:
    options = ["--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1"]
    with _client("psql", options, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as psql:
        # Not --single-transaction, which would commit whatever came before a damaged part of the backup.
        psql.write(b"BEGIN;\n")
        with archive.open(DATABASE) as member:
            psql.writelines(line for line in member if line != NEWER_SERVERS_ONLY)
        psql.write(b"COMMIT;\n")


@contextmanager
def _client(program: str, options: list[str], **pipes: Any) -> Iterator[IO[bytes]]:
    database = connection.settings_dict
    parts = {"dbname": database["NAME"], "user": database["USER"], "host": database["HOST"], "port": database["PORT"]}
    parts |= database["OPTIONS"] | {"prepare_threshold": None}  # That one is psycopg's own.
    address = make_conninfo(**{key: value for key, value in parts.items() if value})
    environment = os.environ | {"PGPASSWORD": database["PASSWORD"]}
    command = [str(postgres_program(program)), *options, f"--dbname={address}"]
    with tempfile.TemporaryFile() as complaints:
        process = subprocess.Popen(command, env=environment, stderr=complaints, **pipes)
        pipe = process.stdin or process.stdout
        assert pipe
        with suppress(BrokenPipeError), process:
            yield pipe
        if process.wait():
            complaints.seek(0)
            raise InputError(f"{program} failed: {complaints.read().decode(errors='replace').strip()}")
