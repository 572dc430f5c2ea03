"""Glyphs drawn from fonts, for the characters that real pages have too few of."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont

from fudeato_ocr.errors import InputError
from fudeato_ocr.ink import Pixels

_SYSTEM_FOLDERS = (
    "/usr/share/fonts",
    "/usr/local/share/fonts",
    "~/.local/share/fonts",
    "/Library/Fonts",
    "/System/Library/Fonts",
    "~/Library/Fonts",
)


def find_font(name: str, folders: Iterable[Path] = ()) -> Path:
    for folder in (*folders, *(Path(folder).expanduser() for folder in _SYSTEM_FOLDERS)):
        if found := next(folder.glob(f"**/{name}"), None):
            return found
    raise InputError(f"The font {name} is not installed. Install it, or name its folder with --fonts.")


def draw_glyphs(path: Path, characters: Iterable[str], size: int = 60) -> Iterator[tuple[str, Pixels]]:
    """Each character that the font has, cut to its ink."""
    with TTFont(path, lazy=True) as tables:
        known = set(tables.getBestCmap())
    font = ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)
    for character in characters:
        if ord(character) in known:
            image = Image.new("L", (size * 3, size * 3))
            ImageDraw.Draw(image).text((size, size), character, 255, font)
            if bounds := image.getbbox():
                yield character, np.array(image.crop(bounds))
