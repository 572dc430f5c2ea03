"""Stored files as local paths, whether the storage is a folder or S3. A stored file never changes."""

import fcntl
import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.core.files import File
from django.core.files.storage import FileSystemStorage, default_storage

_SECONDS_TO_TAKE_A_LOCK = 0.2


def store(path: Path, name: str) -> str:
    """Returns the stored name, which differs from `name` when that is taken."""
    with path.open("rb") as file:
        return default_storage.save(name, File(file))


def local_path(name: str) -> Path:
    if isinstance(default_storage, FileSystemStorage):
        return Path(default_storage.path(name))
    copy = _copies() / hashlib.sha256(name.encode()).hexdigest()
    if not copy.exists():
        _download(name, copy)
        _trim_copies(keep=copy)
    copy.touch()
    return copy


@contextmanager
def scratch_folder() -> Iterator[str]:
    """Inside the data folder, because the system's temporary folder is often small or held in memory."""
    settings.DATA_FOLDER.cache.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="scratch-", dir=settings.DATA_FOLDER.cache) as folder, _locked(folder):
        yield folder


def clear_scratch_folders() -> None:
    """Those that killed processes left behind. A lock ends with its process, in whichever container that ran."""
    for folder in settings.DATA_FOLDER.cache.glob("scratch-*"):
        with suppress(BlockingIOError, FileNotFoundError):
            if time.time() - folder.stat().st_mtime > _SECONDS_TO_TAKE_A_LOCK:
                with _locked(folder):
                    shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _locked(folder: Path | str) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
    finally:
        os.close(descriptor)


def _copies() -> Path:
    folder: Path = settings.DATA_FOLDER.cache / "copies"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def _download(name: str, target: Path) -> None:
    with scratch_folder() as folder:
        draft = Path(folder) / "download"
        with default_storage.open(name) as source, draft.open("wb") as copy:
            shutil.copyfileobj(source, copy)
        draft.replace(target)


def _trim_copies(keep: Path) -> None:
    """Drops the copies that have been unused for longest."""
    with suppress(FileNotFoundError):  # Another process is trimming.
        entries = sorted(os.scandir(_copies()), key=lambda entry: entry.stat().st_mtime, reverse=True)
        size = 0
        for entry in entries:
            size += entry.stat().st_size
            if size > settings.FILE_CACHE_BYTES and entry.name != keep.name:
                Path(entry.path).unlink()
