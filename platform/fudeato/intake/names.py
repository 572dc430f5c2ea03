"""File names: their encoding and their order."""

import re
import unicodedata
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

from django.utils.translation import gettext as _
from natsort import natsort_key

from fudeato.intake.limits import MAX_NAME_LENGTH
from fudeato_ocr.errors import InputError
from fudeato_ocr.lexicon.calendar import era_names
from fudeato_ocr.text import with_digits

_UNSTORABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")
_NUMBERED = {"元年": "一年", "正月": "一月", "霜月": "十一月", "極月": "十二月", "朔日": "一日", "晦日": "三十一日"}
_NAMED = re.compile("|".join(_NUMBERED))
_ERA = re.compile(f"(?:{'|'.join(era_names())})(?=[\\d元一二三四五六七八九十壱弐参拾廿])")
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
        raise InputError(_("The path leaves its folder. Pack the files again, without .. in their paths."))
    if not path.name or len(name) > MAX_NAME_LENGTH:
        raise InputError(_("The name is empty or too long. Rename the file."))
    return path


def natural_order(path: PurePosixPath) -> tuple[Any, ...]:
    """1, 2, 10; １, ２; 1r, 1v; 1オ, 1ウ; 巻二, 巻十; 上, 中, 下; 壱, 弐; 天保元年, 天保二年, 弘化元年."""
    return [_order(part) for part in path.parent.parts], _order(path.stem), str(path)


def _order(name: str) -> Any:
    plain = unicodedata.normalize("NFKC", name).casefold()
    plain = _ERA.sub(lambda found: f" {era_names().index(found[0])} ", plain)
    plain = _NAMED.sub(lambda found: _NUMBERED[found[0]], plain)
    # Digits before a numeral, as in 2一, stay a number of their own.
    plain = re.sub(r"(?<=\d)(?=[〇一二三四五六七八九十])", " ", plain)
    plain = re.sub(r"閏(\d+)月", r"\1月閏", with_digits(plain))
    return natsort_key(_RANKED.sub(lambda found: _RANKS[found[0]], plain))
