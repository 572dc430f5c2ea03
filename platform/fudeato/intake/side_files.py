"""Which of an import's files are no part of a document."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath

from fudeato_ocr.formats.codh import TABLE_NAME
from fudeato_ocr.formats.values import image_key
from fudeato_ocr.image_formats import IMAGE_SUFFIXES

_SYSTEM_NAMES = frozenset({"__macosx", "thumbs.db", "ehthumbs.db", "desktop.ini", "@eadir", "icon"})
_NOTES = re.compile(r"(readme|licen[cs]e|citation|sha256sums|checksums|provenance)(\.\w+)?|.*\.(md|cff|log)", re.I)
# What Transkribus, eScriptorium, NDL's OCR and Fudeato itself put beside the pages.
_BOOKKEEPING = re.compile(r"(.*[_.])?(mets|metadata|doc|tei)\.xml|(.*_)?log\.txt|glyphs\.csv|.*\.json", re.I)
_OVERLAY = re.compile("viz_(.*)")


def wanted_among(paths: Iterable[PurePosixPath]) -> set[PurePosixPath]:
    """Without what operating systems leave behind, and the crops that come with a data set."""
    kept = {path for path in paths if not any(map(_is_left_by_system, path.parts))}
    crops = {path.parent / "characters" for path in kept if TABLE_NAME.search(path.name)}
    return {path for path in kept if crops.isdisjoint(path.parents)}


def side_files_among(paths: set[PurePosixPath]) -> set[PurePosixPath]:
    """A file that is named as an image is belongs to that image, and a JSON file chosen by itself is a manifest."""
    images = {image_key(path.name) for path in paths if path.suffix.lower() in IMAGE_SUFFIXES}

    def is_side_file(path: PurePosixPath) -> bool:
        if overlay := _OVERLAY.fullmatch(path.name):
            return image_key(overlay[1]) in images
        is_chosen = path.suffix.lower() == ".json" and len(path.parts) == 1
        is_bookkeeping = _BOOKKEEPING.fullmatch(path.name) and image_key(path.stem) not in images and not is_chosen
        return bool(_NOTES.fullmatch(path.name) or is_bookkeeping)

    return set(filter(is_side_file, paths))


def _is_left_by_system(name: str) -> bool:
    """Word leaves a ~$ file beside each open document."""
    return name.startswith((".", "~$")) or name.casefold() in _SYSTEM_NAMES
