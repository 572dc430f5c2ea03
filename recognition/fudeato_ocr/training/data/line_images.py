"""Sets of line images with their text, read one line at a time, so that their size costs no memory."""

import os
import tarfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.image_formats import IMAGE_SUFFIXES

_TEXT_ENDINGS = (".gt.txt", ".txt")


class LineImage(NamedTuple):
    name: str
    text: str
    image: Callable[[], bytes]


def line_images(source: Path) -> Iterator[LineImage]:
    """From a folder, at any depth, or a tar file. `a.png` goes with `a.gt.txt` or `a.txt`, and is skipped without."""
    return _in_folder(source) if source.is_dir() else _in_archive(source)


def _in_folder(folder: Path) -> Iterator[LineImage]:
    # Listing or sorting a folder would hold all its names at once.
    with os.scandir(folder) as entries:
        for path in (Path(entry.path) for entry in entries if not entry.name.startswith(".")):
            if path.is_dir():
                yield from _in_folder(path)
            elif path.suffix.lower() in IMAGE_SUFFIXES:
                texts = (path.with_name(path.stem + ending) for ending in _TEXT_ENDINGS)
                if text := next(filter(Path.is_file, texts), None):
                    yield LineImage(path.name, _plain(text.read_bytes(), str(text)), path.read_bytes)


def _in_archive(path: Path) -> Iterator[LineImage]:
    """As in WebDataset's shards, the files of one line follow each other."""
    for key, group in groupby(_members(path), lambda member: member[0]):
        files = {ending: data for _, ending, data in group}
        image = next((data for ending, data in files.items() if ending.lower() in IMAGE_SUFFIXES), None)
        text = next((files[ending] for ending in _TEXT_ENDINGS if ending in files), None)
        if image and text:
            yield LineImage(key, _plain(text, f"{key} in {path.name}"), partial(bytes, image))


def _members(path: Path) -> Iterator[tuple[str, str, bytes]]:
    """Each file's name without its ending, that ending, and its content."""
    try:
        with tarfile.open(path, "r|*") as archive:
            while member := archive.next():
                if member.isfile() and (file := archive.extractfile(member)):
                    ending = ".gt.txt" if member.name.endswith(".gt.txt") else Path(member.name).suffix
                    yield member.name.removesuffix(ending), ending, file.read()
                # It would remember every file that has gone by.
                archive.members.clear()  # type: ignore[attr-defined]
    except (tarfile.TarError, EOFError, OSError) as error:
        raise InputError(f"{path} is neither a folder of line images nor a whole tar file: {error}") from error


def _plain(data: bytes, name: str) -> str:
    """Without ruby and the other marks of Koji, which the public sets often keep."""
    try:
        return "".join(read_koji(decode_text(data)).text.split())
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
