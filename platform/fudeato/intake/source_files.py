"""An import's files as one list, whether they were uploaded one by one or lie in a ZIP."""

import errno
import lzma
import os
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from django.utils.translation import gettext as _

from fudeato.intake import limits
from fudeato.intake.models import Upload
from fudeato.intake.names import decode_name, natural_order, relative_path
from fudeato.intake.side_files import side_files_among, wanted_among
from fudeato.intake.tally import Tally
from fudeato.library.storage import local_path, scratch_folder
from fudeato_ocr.errors import InputError

_ENCRYPTED, _NAMED_IN_UTF8 = 0x1, 0x800
_END_RECORD, _MOST_BYTES_AFTER_END_RECORD = b"PK\x05\x06", 2**16 + 22
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError, OverflowError)


@dataclass(frozen=True, eq=False)
class SourceFile:
    path: PurePosixPath
    """With its folders. An archive counts as a folder."""
    size: int
    on_disk: Callable[[], AbstractContextManager[Path]]

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def read(self, limit: int) -> bytes:
        limits.check_size(self.size, limit)
        with self.on_disk() as path:
            return path.read_bytes()


@contextmanager
def source_files(tally: Tally) -> Iterator[list[SourceFile]]:
    """In natural order. They can be read inside the block."""
    files: list[SourceFile] = []
    with _OpenArchive() as archive:
        for upload in tally.batch.uploads.order_by("number"):
            with tally.alone(upload.name):
                files += _files_of(upload, archive, tally)
        wanted = wanted_among(file.path for file in files)
        limits.check_file_count(len(wanted))
        for path in sorted(side_files := side_files_among(wanted)):
            tally.pass_over(str(path))
        wanted -= side_files
        yield sorted((file for file in files if file.path in wanted), key=lambda file: natural_order(file.path))


class _OpenArchive(ExitStack):
    """Keeps the last archive open: reading the index for each member is slow, and there may be too many to hold."""

    _stored = ""

    def get(self, stored: str) -> zipfile.ZipFile:
        if stored != self._stored:
            self.close()
            self._stored = ""
            with _stored_file(stored) as path, _reading_zip():
                _check_index_size(path)
                self._archive = self.enter_context(zipfile.ZipFile(path))
            self._stored = stored
        return self._archive


def _files_of(upload: Upload, archive: _OpenArchive, tally: Tally) -> list[SourceFile]:
    if upload.refusal:
        raise InputError(upload.refusal)
    path = PurePosixPath(upload.name)
    if path.suffix.lower() != ".zip" or not wanted_among([path]):
        return [SourceFile(path, upload.size, partial(_stored_file, upload.stored))]
    members = archive.get(upload.stored).infolist()
    expanded = sum(member.file_size for member in members)
    if expanded > max(limits.HARMLESS_EXPANDED_BYTES, limits.MAX_EXPANSION * upload.size):
        raise InputError(
            _("The ZIP expands to more than %(times)d times its size. Unpack it first.")
            % {"times": limits.MAX_EXPANSION}
        )
    files = []
    for member in members:
        name = _name_of(member)
        if not name.endswith(("/", "\\")):
            with tally.alone(f"{path}/{name}"):
                extract = partial(_extracted, archive, upload.stored, member)
                files.append(SourceFile(path / relative_path(name), member.file_size, extract))
    if any(member.flag_bits & _ENCRYPTED for member in members):
        raise InputError(_("The ZIP needs a password. Save a copy without one."))
    return files


def _name_of(member: zipfile.ZipInfo) -> str:
    is_marked = member.flag_bits & _NAMED_IN_UTF8
    return member.orig_filename if is_marked else decode_name(member.orig_filename.encode("cp437"))


def _check_index_size(path: Path) -> None:
    """`ZipFile` reads the whole index into memory before it can be asked how long that is."""
    with path.open("rb") as file:
        file.seek(-min(path.stat().st_size, _MOST_BYTES_AFTER_END_RECORD), os.SEEK_END)
        _before, found, record = file.read().rpartition(_END_RECORD)
    size = int.from_bytes(record[8:12], "little")
    if found and min(size, path.stat().st_size) > limits.MAX_ARCHIVE_INDEX_BYTES and size != 0xFFFFFFFF:
        raise InputError(_("The ZIP holds too many files. Import it in parts."))


@contextmanager
def _stored_file(stored: str) -> Iterator[Path]:
    try:
        path = local_path(stored)
        path.stat()
    except FileNotFoundError as error:
        raise InputError(_("The uploaded file is no longer in the storage. Upload it again.")) from error
    yield path


@contextmanager
def _extracted(archive: _OpenArchive, stored: str, member: zipfile.ZipInfo) -> Iterator[Path]:
    """The member's own name never becomes a path, and `ZipFile` gives no more bytes than the index states."""
    limits.check_size(member.file_size, limits.MAX_UPLOAD_BYTES)
    opened = archive.get(stored)
    with scratch_folder() as folder:
        path = Path(folder) / "member"
        with path.open("wb") as copy, _reading_zip(), opened.open(member) as content:
            shutil.copyfileobj(content, copy)
        yield path


@contextmanager
def _reading_zip() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except NotImplementedError as error:
        raise InputError(_("The ZIP is packed by a method that cannot be read. Unpack it first.")) from error
    except (*_ZIP_ERRORS, OSError) as error:
        # A damaged offset is an invalid seek, and damaged bzip2 has no number. Other faults are the machine's.
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        raise InputError(_("The ZIP is damaged or cut short. Copy or pack it again.")) from error
