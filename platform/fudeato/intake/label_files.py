"""Finds out which page each of an import's transcriptions belongs to."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from fudeato.intake.limits import MAX_TRANSCRIPTION_BYTES
from fudeato.intake.source_files import SourceFile
from fudeato.intake.tally import Tally
from fudeato.transcription.models import Layer
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats import codh
from fudeato_ocr.formats.files import read_transcription
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.formats.values import image_key
from fudeato_ocr.transcription import Transcription

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
TEXT_SUFFIXES = (".txt", ".koji")


@dataclass(frozen=True, eq=False)
class TranscriptionFile:
    """One page's. It is read again when its page has come, so that a long import holds few at a time."""

    path: PurePosixPath
    """Of its file."""
    images: tuple[str, ...]
    """The names that its page may have, the likelier first."""
    worth: int
    load: Callable[[], Transcription]


def is_transcription(file: SourceFile) -> bool:
    if file.suffix == ".json":
        return _is_ndl_json(file)
    return _is_table(file) or file.suffix in (".xml", *TEXT_SUFFIXES)


def find_transcriptions(files: Iterable[SourceFile], tally: Tally) -> list[TranscriptionFile]:
    found: list[TranscriptionFile] = []
    tables: dict[PurePosixPath, list[SourceFile]] = defaultdict(list)
    others, layers = _without_layers(list(files))
    for file in others:
        if _is_table(file):
            tables[file.path.parent].append(file)
            continue
        with tally.alone(str(file.path)):
            load = partial(_read, file, layers.get((file.path.parent, file.path.stem), []))
            labels = load()
            names = tuple(filter(None, (labels.image, file.path.stem)))
            found.append(TranscriptionFile(file.path, names, _worth(labels), load))
        tally.report()
    return found + [each for neighbours in tables.values() for each in _read_tables(neighbours, tally)]


def nearest_image(transcription: TranscriptionFile, images: dict[str, list[PurePosixPath]]) -> PurePosixPath | None:
    """Volumes reuse names such as 0001.jpg, so the image that shares most folders with the transcription wins."""
    named = next((images[key] for key in map(image_key, transcription.images) if key in images), None)
    if named is None:
        return None
    nearness = {path: _nearness(path, transcription.path) for path in named}
    most = max(nearness.values())
    best = [path for path in nearness if nearness[path] == most]
    if len({path.parent for path in best}) > 1:
        raise InputError(_("Several folders hold an image of this name. Put the file into its image's folder."))
    return best[0]


def _nearness(one: PurePosixPath, other: PurePosixPath) -> tuple[int, int]:
    return len(set(one.parents) & set(other.parents)), len(set(one.parent.parts) & set(other.parent.parts))


def _is_table(file: SourceFile) -> bool:
    return file.suffix in TABLE_SUFFIXES or bool(codh.TABLE_NAME.search(file.path.name))


def _read_tables(files: Sequence[SourceFile], tally: Tally) -> list[TranscriptionFile]:
    pages: list[Transcription] = []
    paths: dict[str, PurePosixPath] = {}
    for file in files:
        with tally.alone(str(file.path)):
            table = codh.read_coordinates(file.read(MAX_TRANSCRIPTION_BYTES), file.path.name)
            pages += table
            for page in table:
                paths.setdefault(image_key(page.image), file.path)
        tally.report()
    return [
        TranscriptionFile(paths[key], (page.image,), _worth(page), partial(_as_it_is, page))
        for key, page in codh.by_image(pages).items()
    ]


def _as_it_is(labels: Transcription) -> Transcription:
    return labels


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
        stem, _dot, name = file.path.stem.rpartition(".")
        if name in Layer.Name.values and (page := (file.path.parent.parent, stem)) in pages:
            layers[page].append(file)
        else:
            others.append(file)
    return others, layers


def _read(file: SourceFile, layers: Sequence[SourceFile]) -> Transcription:
    found = read_transcription(file.read(MAX_TRANSCRIPTION_BYTES), file.path.name)
    texts = ((each.path.stem.rpartition(".")[2], decode_text(each.read(MAX_TRANSCRIPTION_BYTES))) for each in layers)
    return replace(found, layers=(*found.layers, *texts))


def _worth(given: Transcription) -> int:
    """Of several transcriptions of a page, all its boxes are best, then its text, then some of its boxes."""
    if not (characters := given.characters):
        return int(bool(given.layers))
    if not given.complete:
        return 1
    return 3 if 2 * sum(bool(each.box) for each in characters) > len(characters) else 2
