"""File names: their encoding, their order, and which of them are no part of a document."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

from django.utils.translation import gettext as _
from natsort import natsort_key

from fudeato.intake.limits import MAX_NAME_LENGTH
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.codh import TABLE_NAME
from fudeato_ocr.formats.values import image_key
from fudeato_ocr.image_formats import IMAGE_SUFFIXES

_SYSTEM_NAMES = frozenset({"__macosx", "thumbs.db", "ehthumbs.db", "desktop.ini", "@eadir", "icon"})
_NOTES = re.compile(
    r"(readme|licen[cs]e|citation|sha256sums|checksums|provenance)(\.\w+)?|.*\.(md|cff)|mets\.xml|glyphs\.csv", re.I
)
_UNSTORABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")
_KANJI_DIGITS = "〇一二三四五六七八九"
_KANJI_UNITS = {"十": 10, "百": 100, "千": 1000}
# Front and back of a leaf, and the volumes of a set, which their code points would put in another order.
_RANKS = {"オ": "a", "表": "a", "ウ": "b", "裏": "b", "上": "a", "中": "b", "下": "c"}
_RANKED = re.compile(r"(?<=[\d丁])[オウ表裏]|[上中下](?=$|[巻冊\W_\d])")


def storable(text: str) -> str:
    """Without what PostgreSQL or a terminal cannot take."""
    return _UNSTORABLE.sub("", text)


def decode_name(raw: bytes) -> str:
    """A name from an archive or a disk that does not state its encoding."""
    for encoding in ("utf-8", "cp932"):
        with suppress(UnicodeDecodeError):
            return raw.decode(encoding)
    return raw.decode("cp437")


def relative_path(name: str) -> PurePosixPath:
    path = PurePosixPath(storable(name).replace("\\", "/"))
    if path.is_absolute() or ".." in path.parts or re.match("[A-Za-z]:/", str(path)):
        raise InputError(_("The path leaves its folder."))
    if not path.name or len(name) > MAX_NAME_LENGTH:
        raise InputError(_("The name is empty or too long."))
    return path


def wanted_among(paths: Iterable[PurePosixPath]) -> set[PurePosixPath]:
    """Without what operating systems leave behind, and the notes and crops that come with a data set."""
    given = {path for path in paths if not _is_left_by_system(path)}
    images = {image_key(path.name) for path in given if path.suffix.lower() in IMAGE_SUFFIXES}
    kept = {path for path in given if not _is_note(path, images)}
    crops = {path.parent / "characters" for path in kept if TABLE_NAME.search(path.name)}
    return {path for path in kept if crops.isdisjoint(path.parents)}


def natural_order(path: PurePosixPath) -> tuple[Any, ...]:
    """1, 2, 10; １, ２; 1r, 1v; 1オ, 1ウ; 巻二, 巻十; 上, 中, 下."""
    return [_order(part) for part in path.parent.parts], _order(path.stem), str(path)


def _is_left_by_system(path: PurePosixPath) -> bool:
    return any(part.startswith(".") or part.casefold() in _SYSTEM_NAMES for part in path.parts)


def _is_note(path: PurePosixPath, images: set[str]) -> bool:
    """A JSON file counts if it was chosen by itself, or is named as an image is."""
    is_stray_json = path.suffix.lower() == ".json" and len(path.parts) > 1 and image_key(path.stem) not in images
    return is_stray_json or bool(_NOTES.fullmatch(path.name))


def _order(name: str) -> Any:
    plain = unicodedata.normalize("NFKC", name).casefold()
    plain = re.sub(f"[{_KANJI_DIGITS}十百千]+", lambda found: f"\0{_kanji_number(found[0])}", plain)
    return natsort_key(_RANKED.sub(lambda found: _RANKS[found[0]], plain))


def _kanji_number(text: str) -> int:
    total = digits = 0
    for character in text:
        if unit := _KANJI_UNITS.get(character):
            total, digits = total + (digits or 1) * unit, 0
        else:
            digits = digits * 10 + _KANJI_DIGITS.index(character)
    return total + digits
