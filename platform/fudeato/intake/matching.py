"""Finds the page that a transcription belongs to."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable
from pathlib import PurePosixPath
from typing import Generic, NamedTuple, TypeVar

from django.utils.translation import gettext as _

from fudeato.intake.label_files import TranscriptionFile
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.values import image_key

Key = TypeVar("Key", bound=Hashable)


class Place(NamedTuple, Generic[Key]):
    """An image among the files, or a page that is already there."""

    key: Key
    name: str
    folders: tuple[str, ...]
    canvas: str = ""


class Places(Generic[Key]):
    def __init__(self, places: Iterable[Place[Key]]) -> None:
        self._named: dict[str, list[Place[Key]]] = defaultdict(list)
        for place in places:
            for name in {image_key(place.name), _without_zeros(place.name), place.canvas} - {""}:
                self._named[name].append(place)

    def find(self, file: TranscriptionFile) -> Key | None:
        """By its canvas, by a name, or else by a name without leading zeros: 001.txt belongs to 1.tif.

        Volumes reuse names such as 0001.jpg, so of several the one that shares most folders with the file wins.
        """
        names = (*file.canvases, *map(image_key, file.images), *map(_without_zeros, file.images))
        if not (named := next((self._named[name] for name in names if name in self._named), None)):
            return None
        most = max(_nearness(place.folders, file) for place in named)
        best = [place for place in named if _nearness(place.folders, file) == most]
        if len({place.folders for place in best}) > 1:
            message = _(
                "Several pages are called %(name)s. Put the file into its image's folder, or choose its document."
            )
            raise InputError(message % {"name": file.images[0]})
        return best[0].key


def _without_zeros(name: str) -> str:
    return "#" + re.sub(r"(?<!\d)0+(?=\d)", "", unicodedata.normalize("NFKC", image_key(name)))


def _nearness(folders: tuple[str, ...], file: TranscriptionFile) -> tuple[int, int, int]:
    own = file.path.parent
    shared_start = len(set((PurePosixPath(*folders) / "_").parents) & {own, *own.parents})
    return shared_start, len(set(folders) & set(file.volume)), len(set(folders) & set(own.parts))
