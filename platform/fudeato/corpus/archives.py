"""Makes the ZIP files of exports and releases, in a worker."""

import hashlib
import os
import uuid
import zipfile
from collections.abc import Iterator
from pathlib import Path

from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import timezone

from fudeato.corpus.formats.catalogue import write_export
from fudeato.corpus.models import EXPORT_LIFETIME, Export, Release
from fudeato.corpus.records import Corpus
from fudeato.corpus.snapshot import Progress, corpus_of, snapshot
from fudeato.library.storage import scratch_folder, store

ALREADY_COMPRESSED = (".jpg", ".png", ".parquet", ".docx", ".pdf")


def build_export(export_id: int, site: str, progress: Progress) -> None:
    waiting = Export.objects.filter(pk=export_id, file="")
    if not (export := waiting.first()):
        return
    with snapshot(progress) as report:
        corpus = corpus_of(
            export.collection_id,
            site,
            report,
            include=export.include,
            document_id=export.document_id,
            edition=export.edition,
        )
        fields = _store_archive(corpus, export.format)
    if not waiting.update(**fields):
        default_storage.delete(str(fields["file"]))


def freeze_release(release_id: int, site: str, progress: Progress) -> None:
    """All its files come from one snapshot, and appear together."""
    waiting = Release.objects.filter(pk=release_id, frozen_at=None)
    if not (release := waiting.first()):
        return
    formats = list(release.exports.values_list("format", flat=True))
    files: dict[str, dict[str, object]] = {}
    with snapshot(progress) as report:

        def report_overall(done: int, total: int) -> None:
            report(len(files) * total + done, len(formats) * total)

        corpus = corpus_of(release.collection_id, site, report_overall, release=release.number)
        for name in formats:
            files[name] = _store_archive(corpus, name)
    with transaction.atomic():
        if waiting.update(frozen_at=corpus.provenance.exported_at, citation=corpus.provenance.citation):
            for name, fields in files.items():
                release.exports.filter(format=name).update(**fields)


def delete_expired_exports() -> None:
    for export in Export.objects.filter(release=None, created_at__lt=timezone.now() - EXPORT_LIFETIME)[:20]:
        export.file.delete(save=False)
        export.delete()


def _store_archive(corpus: Corpus, format_name: str) -> dict[str, object]:
    with scratch_folder() as scratch:
        folder, archive = Path(scratch) / "export", Path(scratch) / "export.zip"
        write_export(corpus, format_name, folder)
        _pack(folder, archive)
        with archive.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        name = store(archive, f"exports/{uuid.uuid4().hex}.zip")
        return {"file": name, "size": archive.stat().st_size, "sha256": digest}


def _pack(folder: Path, archive: Path) -> None:
    with zipfile.ZipFile(archive, "w") as packed:
        for path in _files_in(folder):
            method = zipfile.ZIP_STORED if path.suffix in ALREADY_COMPRESSED else zipfile.ZIP_DEFLATED
            packed.write(path, path.relative_to(folder), method, compresslevel=3)
            path.unlink()


def _files_in(folder: Path) -> Iterator[Path]:
    for parent, _, names in os.walk(folder):
        yield from (Path(parent) / name for name in sorted(names))
