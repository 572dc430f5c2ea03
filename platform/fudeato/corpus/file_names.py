"""Names for exported files. A page keeps its own wherever a file system can hold it."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import PurePosixPath

from fudeato.library.models import Document

# File systems allow 255 bytes, and a crop's name adds its code points and position.
LONGEST_STEM_BYTES = 150
_FORBIDDEN = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|]|^\.')


def safe_stem(name: str) -> str:
    return _FORBIDDEN.sub("_", name).encode()[:LONGEST_STEM_BYTES].decode(errors="ignore") or "_"


def stem_of(file_name: str) -> str:
    return safe_stem(PurePosixPath(file_name).stem)


def renamed_pages(pages: Iterable[tuple[int, str]]) -> dict[int, str]:
    """New stems, by page id, for the pages whose name an earlier page has taken."""
    taken: set[str] = set()
    renamed = {}
    for page_id, name in pages:
        stem = stem_of(name)
        while _as_macos_compares(stem) in taken:
            stem = renamed[page_id] = f"{stem}_{page_id}"
        taken.add(_as_macos_compares(stem))
    return renamed


def _as_macos_compares(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold()


def document_stem(document: Document) -> str:
    return f"{safe_stem(document.title)}_{document.pk}"
