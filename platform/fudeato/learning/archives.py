"""A model folder as one ZIP file, the form in which it is stored, downloaded and uploaded."""

import hashlib
import re
import shutil
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from django.utils.translation import gettext as _

from fudeato_ocr.errors import ModelError

MOST_BYTES = 500 * 2**20
CARD = "card.json"
_MEMBER = re.compile(r"card\.json|[a-z][a-z0-9_-]{0,60}\.safetensors")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, UnicodeError)


def digest_of(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in _files(folder):
        with path.open("rb") as file:
            digest.update(path.name.encode() + hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


def pack(folder: Path, archive: Path) -> None:
    with zipfile.ZipFile(archive, "w", strict_timestamps=False) as packed:
        for path in _files(folder):
            packed.write(path, path.name)


def unpack(archive: Path, folder: Path) -> None:
    """Takes only the card and the safetensors files beside it, under their bare names."""
    try:
        with zipfile.ZipFile(archive) as packed:
            members = _members(packed)
            folder.mkdir(parents=True, exist_ok=True)
            for name, member in members.items():
                with packed.open(member) as source, (folder / name).open("wb") as target:
                    shutil.copyfileobj(source, target)
    except _DAMAGE as error:
        raise ModelError(_("This is no ZIP file, or it is damaged or cut short (%s).") % error) from error


def _members(packed: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    paths = {PurePosixPath(member.filename.replace("\\", "/")): member for member in packed.infolist()}
    cards = [path for path in paths if path.name == CARD]
    if len(cards) != 1:
        raise ModelError(_("This is no Fudeato model: the ZIP file must hold exactly one card.json."))
    beside = (path for path in paths if path.parent == cards[0].parent)
    members = {path.name: paths[path] for path in beside if _MEMBER.fullmatch(path.name)}
    if sum(member.file_size for member in members.values()) > MOST_BYTES:
        raise ModelError(_("The model is larger than %d MB.") % (MOST_BYTES // 2**20))
    return members


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if _MEMBER.fullmatch(path.name))
