"""Finds the transcriptions among an import's files."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePosixPath
from urllib.parse import unquote

from fudeato.intake.limits import MAX_TRANSCRIPTION_BYTES
from fudeato.intake.source_files import SourceFile
from fudeato.intake.tally import Tally
from fudeato.transcription.models import Layer
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats import codh
from fudeato_ocr.formats.files import read_transcription
from fudeato_ocr.formats.tables import decode_text, read_rows
from fudeato_ocr.transcription import Transcription

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
TEXT_SUFFIXES = (".txt", ".koji", ".docx", ".doc")
PAGE_LIST = "info.tsv"
"""Minna de Honkoku lists each text file in it, with the addresses of its image and its canvas."""

_IMAGE_REQUEST = re.compile(r"/[^/]+/[^/]+/!?[\d.]+/(?:default|native|color|gray)\.\w+$")


@dataclass(frozen=True, eq=False)
class TranscriptionFile:
    """One page's. It is read again when its page has come, so that a long import holds few at a time."""

    path: PurePosixPath
    """Of its file."""
    images: tuple[str, ...]
    """The names that its page may have, the likelier first."""
    load: Callable[[], Transcription]
    volume: tuple[str, ...] = ()
    """The folders that its image would lie in, beyond its file's own."""
    canvases: tuple[str, ...] = ()

    @property
    def is_table(self) -> bool:
        return _is_table(self.path)

    @property
    def is_text(self) -> bool:
        return self.path.suffix.lower() in TEXT_SUFFIXES and not self.is_table


def is_transcription(file: SourceFile) -> bool:
    if file.suffix == ".json":
        return _is_ndl_json(file)
    return _is_table(file.path) or file.suffix in (".xml", *TEXT_SUFFIXES)


def find_transcriptions(files: Iterable[SourceFile], tally: Tally) -> list[TranscriptionFile]:
    found: list[TranscriptionFile] = []
    others, layers = _without_layers(list(files))
    listed: dict[PurePosixPath, tuple[str, ...]] = {}
    for file in sorted(others, key=lambda each: each.path.name.lower() != PAGE_LIST):
        with tally.alone(str(file.path)):
            if file.path.name.lower() == PAGE_LIST:
                listed |= _read_page_list(file)
            elif _is_table(file.path):
                found += _read_table(file)
            else:
                load = partial(_read, file, layers.get((file.path.parent, file.path.stem), []))
                found.append(_named(file.path, load, listed.get(file.path, ())))
        tally.report()
    return found


def _named(path: PurePosixPath, load: Callable[[], Transcription], addresses: tuple[str, ...]) -> TranscriptionFile:
    images = (PurePosixPath(unquote(_IMAGE_REQUEST.sub("", address))).name for address in addresses[:1])
    names = tuple(filter(None, (*images, load().image, path.stem)))
    return TranscriptionFile(path, names, load, canvases=addresses)


def _is_table(path: PurePosixPath) -> bool:
    return path.suffix.lower() in TABLE_SUFFIXES or bool(codh.TABLE_NAME.search(path.name))


def _read_page_list(file: SourceFile) -> dict[PurePosixPath, tuple[str, ...]]:
    rows = read_rows(file.read(MAX_TRANSCRIPTION_BYTES), file.path.name)
    return {file.path.parent / cells[0]: tuple(cell for cell in cells if "://" in cell) for _, cells in rows}


def _read_table(file: SourceFile) -> Iterator[TranscriptionFile]:
    """`vol2_coordinate.csv` is about the images in `vol2/`, and so is a row that names `vol2/0001`."""
    book = codh.TABLE_NAME.sub("", file.path.name) if codh.TABLE_NAME.search(file.path.name) else file.path.stem
    for page in codh.read_coordinates(file.read(MAX_TRANSCRIPTION_BYTES), file.path.name):
        folders = re.split(r"[/\\]", page.image)[:-1]
        yield TranscriptionFile(file.path, (page.image,), partial(_as_it_is, page), (*folders, book))


def _as_it_is(page: Transcription) -> Transcription:
    return page


def _is_ndl_json(file: SourceFile) -> bool:
    try:
        data = file.read(MAX_TRANSCRIPTION_BYTES)
        return bool(re.search(r'"contents"\s*:\s*\[', decode_text(data))) and b"iiif.io" not in data
    except InputError:
        return False


def _without_layers(
    files: list[SourceFile],
) -> tuple[list[SourceFile], dict[tuple[PurePosixPath, str], list[SourceFile]]]:
    """As a text export lays them out, `layers/NAME.reading.txt` belongs to `NAME.txt`."""
    pages, others, layers = {(file.path.parent, file.path.stem) for file in files}, [], defaultdict(list)
    for file in files:
        stem, _, name = file.path.stem.rpartition(".")
        if name in Layer.Name.values and (page := (file.path.parent.parent, stem)) in pages:
            layers[page].append(file)
        else:
            others.append(file)
    return others, layers


def _read(file: SourceFile, layers: list[SourceFile]) -> Transcription:
    found = read_transcription(file.read(MAX_TRANSCRIPTION_BYTES), file.path.name)
    texts = ((each.path.stem.rpartition(".")[2], decode_text(each.read(MAX_TRANSCRIPTION_BYTES))) for each in layers)
    return replace(found, layers=(*found.layers, *texts))
