"""Finds out which page each of an import's transcriptions belongs to."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from fudeato.intake.limits import MAX_TRANSCRIPTION_BYTES
from fudeato.intake.source_files import SourceFile
from fudeato.intake.tally import Tally
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats import alto, codh, page_xml
from fudeato_ocr.formats.koji import written_text
from fudeato_ocr.formats.labels import GAP, PageLabels, image_key
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.formats.xml import parse_xml

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
TEXT_SUFFIXES = (".txt", ".koji")


@dataclass(frozen=True, eq=False)
class Transcription:
    """One page's. It is read again when its page has come, so that a long import holds few at a time."""

    path: PurePosixPath
    """Of its file."""
    images: tuple[str, ...]
    """The names that its page may have, the likelier first."""
    worth: int
    load: Callable[[], PageLabels]


def is_transcription(file: SourceFile) -> bool:
    return _is_table(file) or file.suffix in (".xml", *TEXT_SUFFIXES)


def find_transcriptions(files: Iterable[SourceFile], tally: Tally) -> list[Transcription]:
    found: list[Transcription] = []
    tables: dict[PurePosixPath, list[SourceFile]] = defaultdict(list)
    for file in files:
        if _is_table(file):
            tables[file.path.parent].append(file)
            continue
        with tally.alone(str(file.path)):
            load = partial(_read_xml if file.suffix == ".xml" else _read_text, file)
            labels = load()
            names = tuple(filter(None, (labels.image, file.path.stem)))
            found.append(Transcription(file.path, names, _worth(labels), load))
        tally.report()
    return found + [each for neighbours in tables.values() for each in _read_tables(neighbours, tally)]


def nearest_image(transcription: Transcription, images: dict[str, list[PurePosixPath]]) -> PurePosixPath | None:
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


def _read_tables(files: Sequence[SourceFile], tally: Tally) -> list[Transcription]:
    pages: list[PageLabels] = []
    paths: dict[str, PurePosixPath] = {}
    for file in files:
        with tally.alone(str(file.path)):
            table = codh.read_coordinates(file.read(MAX_TRANSCRIPTION_BYTES), file.path.name)
            pages += table
            for page in table:
                paths.setdefault(image_key(page.image), file.path)
        tally.report()
    return [
        Transcription(paths[key], (page.image,), _worth(page), partial(_as_it_is, page))
        for key, page in codh.by_image(pages).items()
    ]


def _as_it_is(labels: PageLabels) -> PageLabels:
    return labels


def _read_xml(file: SourceFile) -> PageLabels:
    root = parse_xml(file.read(MAX_TRANSCRIPTION_BYTES))
    for reader in (page_xml, alto):
        if root.tag == reader.ROOT:
            labels: PageLabels = reader.page_in(root)
            return labels
    raise InputError(_("This XML is neither PAGE nor ALTO."))


def _read_text(file: SourceFile) -> PageLabels:
    text = written_text(decode_text(file.read(MAX_TRANSCRIPTION_BYTES)))
    return PageLabels(file.path.stem.removesuffix(".koji").removesuffix(".gt"), text=text.replace(GAP, ""))


def _worth(labels: PageLabels) -> int:
    """Of several transcriptions of a page, all its boxes are best, then its text, then some of its boxes."""
    if labels.lines:
        return 3 if labels.complete else 1
    return 2 if labels.text.strip() else 0
