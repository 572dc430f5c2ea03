import hashlib
from dataclasses import dataclass
from pathlib import Path

from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import Max

from fudeato.library.hiding import require_shown
from fudeato.library.models import Document, Page
from fudeato.library.pictures import store_pyramid
from fudeato.library.storage import store
from fudeato_ocr.images import Scan


@dataclass(frozen=True)
class PageFile:
    """An image file on this machine."""

    path: Path
    digest: str

    @classmethod
    def at(cls, path: Path) -> "PageFile":
        with path.open("rb") as file:
            return cls(path, hashlib.file_digest(file, "sha256").hexdigest())


def add_page(
    document: Document,
    file: PageFile,
    name: str,
    *,
    frame: int = 0,
    label: str = "",
    source: str = "",
    full_width: int | None = None,
) -> tuple[Page, bool]:
    """Appends a page, and says whether it is new. Raises `ImageError`. The caller has checked permission.

    A page with the same `source`, or else the same name and bytes, is returned as it is, also when it was removed.
    """
    key = hashlib.sha256(f"{source or (name, file.digest)} {frame}".encode()).hexdigest()
    pages = Page.with_removed.filter(document=document)
    if known := pages.filter(import_key=key).first():
        return known, False
    require_shown(document)
    scan = Scan.open(file.path, frame, name)
    pyramid = store_pyramid(scan, scan.streamed())
    fields = {"name": name, "label": label, "source": source, "frame": frame, "pyramid": pyramid}
    fields |= {"original": _store_original(file), "width": scan.width, "height": scan.height, "full_width": full_width}
    with transaction.atomic():
        require_shown(Document.objects.select_for_update(no_key=True).get(pk=document.pk))
        fields["position"] = (pages.aggregate(last=Max("position"))["last"] or 0) + 1
        return pages.get_or_create(fields, document=document, import_key=key)


def _store_original(file: PageFile) -> str:
    """Named by content, so that the pages of one PDF share one copy."""
    name = f"originals/{file.digest[:2]}/{file.digest}"
    is_whole = default_storage.exists(name) and default_storage.size(name) == file.path.stat().st_size
    return name if is_whole else store(file.path, name)
