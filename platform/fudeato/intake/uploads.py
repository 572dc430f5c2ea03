"""Puts an import's files into the storage, and takes them out again."""

import uuid
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Protocol

from django.core.files.storage import default_storage
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from fudeato.intake import limits
from fudeato.intake.models import Import, Upload
from fudeato.intake.names import relative_path, storable
from fudeato.jobs.models import ACTIVE_STATES
from fudeato.library.storage import scratch_folder, store
from fudeato_ocr.errors import InputError

FOLDER = "imports"
KEPT_FOR_A_RETRY = timedelta(days=3)


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


def add_upload(batch: Import, number: int, name: str, content: Readable, size: int) -> None:
    """Sending a number again replaces its file. Raises `InputError` before reading a file that cannot be taken."""
    limits.check_file_count(number + 1)
    path = relative_path(name)
    limits.check_size(size, limits.MAX_UPLOAD_BYTES)
    with scratch_folder() as folder:
        copy = Path(folder) / "upload"
        with copy.open("wb") as file:
            while file.tell() <= size and (chunk := content.read(limits.MEGABYTE)):
                file.write(chunk)
        if copy.stat().st_size != size:
            raise InputError(_("The file was cut short, or changed while it was sent."))
        stored = store(copy, f"{FOLDER}/{batch.pk}/{uuid.uuid4().hex}")
    _record(batch, number, name=str(path), stored=stored, size=size, refusal="")


def refuse_upload(batch: Import, number: int, name: str, cause: str) -> None:
    """The import lists it among its failures."""
    _record(batch, number, name=storable(name)[: limits.MAX_NAME_LENGTH], stored="", size=0, refusal=cause)


def remove_uploads(import_id: int) -> None:
    # The rows go first: a retry then knows that the files are gone, and the sweep finishes a removal cut short.
    Upload.objects.filter(batch=import_id).delete()
    folder = f"{FOLDER}/{import_id}"
    with suppress(FileNotFoundError):
        for name in default_storage.listdir(folder)[1]:
            default_storage.delete(f"{folder}/{name}")
        default_storage.delete(folder)


def imports_with_stale_uploads() -> list[int]:
    """Those that were never started, were stopped and not retried, or went with their collection."""
    try:
        stored = {int(name) for name in default_storage.listdir(FOLDER)[0] if name.isdecimal()}
    except FileNotFoundError:
        return []
    since = timezone.now() - KEPT_FOR_A_RETRY
    in_use = Q(created_at__gt=since) | Q(job__state__in=ACTIVE_STATES) | Q(job__finished_at__gt=since)
    return sorted(stored - set(Import.objects.filter(in_use, pk__in=stored).values_list("pk", flat=True)))


def _record(batch: Import, number: int, **fields: object) -> None:
    Upload.objects.update_or_create(fields, batch=batch, number=number)
