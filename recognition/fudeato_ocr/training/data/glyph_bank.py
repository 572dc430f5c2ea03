"""Every labelled glyph that training draws from, by character and by where it came from."""

import csv
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from fudeato_ocr import kana
from fudeato_ocr.errors import InputError
from fudeato_ocr.ink import Pixels, paste, scaled
from fudeato_ocr.training.data.fonts import draw_glyphs
from fudeato_ocr.training.labelled_pages import InkPage

COMMON_JIBO = (
    "安阿以宇於可加幾起久具介計希遣己古左佐之志寸春須世勢曽楚多太堂知川徒津天帝止登奈那尓爾仁丹耳奴祢年乃能農者八盤波"
    "比飛不婦布部遍本保末満万美三見武無女免毛也屋由遊与良利里留類流礼連呂路和王為恵遠越"
)
"""The kanji that Edo-period kana were usually written from."""
_STAND_INS = {
    "候": ("ゝヽいく", 0.35),
    "之": ("し", 0.1),
    **{kata: (same, 0.6) for kata, same in zip("エオカタチトニハヘミリロ", "工才力夕千卜二八へ三り口", strict=True)},
}
"""Characters that are written like others, and how much their samples count beside its own.

Documents shrink 候 to a dot or a hook, which the books' samples do not show. Real katakana are scarce.
"""


class Sample(NamedTuple):
    ink: Pixels
    box: tuple[float, float, float, float] | None = None
    """Where the glyph stands when `ink` is a whole page; None when `ink` is the glyph alone."""

    def alone(self) -> Pixels:
        if self.box is None:
            return self.ink
        x, y, width, height = (max(0, round(value)) for value in self.box)
        return self.ink[y : y + height + 1, x : x + width + 1]


@dataclass
class Source:
    """One book's, font's or file's samples of one character."""

    trust: float
    samples: list[Sample] = field(default_factory=list)
    mark: str = ""
    """A voicing mark still to be drawn on each sample."""

    @property
    def weight(self) -> float:
        # The root keeps one long book from drowning the hands of twenty short ones.
        return self.trust * float(np.sqrt(len(self.samples)))


class GlyphBank:
    def __init__(self) -> None:
        self.sources: dict[str, dict[str, Source]] = defaultdict(dict)
        self._weights: dict[str, list[float]] = {}

    def add(self, character: str, source: str, sample: Sample, trust: float = 1.0) -> None:
        self.sources[character].setdefault(source, Source(trust)).samples.append(sample)
        self._weights.pop(character, None)

    def add_page(self, page: InkPage) -> None:
        height, width = page.ink.shape
        for boxes, texts, kind in ((page.boxes, page.texts, ""), (page.ruby_boxes, page.ruby_texts, " ruby")):
            for (x, y, w, h), text in zip(boxes.tolist(), texts, strict=True):
                if text and min(w, h) >= 1 and x < width - 1 and y < height - 1:
                    self.add(text, page.source + kind, Sample(page.ink, (x, y, w, h)), page.trust)

    def add_glyphs(self, source: str, glyphs: Iterable[tuple[str, Pixels]], trust: float) -> None:
        for character, ink in glyphs:
            self.add(character, source, Sample(ink), trust)

    def add_hentaigana(self, table: Path, font: Path) -> None:
        """A font's variant kana, and the real cursive kanji that they were written from, as samples of the kana."""
        with table.open(encoding="utf-8", newline="") as file:
            rows = {row["char"]: row for row in csv.DictReader(file, delimiter="\t") if len(row["kana"]) == 1}
        for variant, ink in draw_glyphs(font, rows):
            common = rows[variant]["jibo"] in COMMON_JIBO
            self.add(rows[variant]["kana"], f"hentaigana {common}", Sample(ink), 2.5 if common else 0.6)
        for sound, jibo in sorted({(row["kana"], row["jibo"]) for row in rows.values() if row["jibo"] in COMMON_JIBO}):
            for name, source in list(self.sources.get(jibo, {}).items()):
                self.sources[sound][f"{jibo} {name}"] = Source(0.3 * source.trust, source.samples[:80])
        self._weights.clear()

    def add_stand_ins(self) -> None:
        for character, (others, share) in _STAND_INS.items():
            own = sum(source.weight for source in self.sources.get(character, {}).values())
            lent = {f"as {c} {name}": source for c in others for name, source in self.sources.get(c, {}).items()}
            for name, source in lent.items() if own else ():
                factor = own * share / sum(each.weight for each in lent.values())
                self.sources[character][name] = Source(factor * source.trust, source.samples)
        self._weights.clear()

    def derive_voiced(self) -> None:
        for voiced, (plain, mark) in kana.VOICED.items():
            for name, source in self.sources.get(plain, {}).items():
                self.sources[voiced][f"{plain} {name}"] = Source(0.4 * source.trust, source.samples, mark)
        self._weights.clear()

    def draw(self, character: str, rng: random.Random) -> Sample:
        sources = list(self.sources[character].values())
        if character not in self._weights:
            self._weights[character] = np.cumsum([source.weight for source in sources]).tolist()
        source = rng.choices(sources, cum_weights=self._weights[character])[0]
        sample = rng.choice(source.samples)
        return Sample(with_voicing_mark(sample.alone(), source.mark, rng)) if source.mark else sample


def with_voicing_mark(ink: Pixels, mark: str, rng: random.Random) -> Pixels:
    height, width = ink.shape
    size = max(height, width, 24)
    length = size * rng.uniform(0.09, 0.2)
    strength, thickness = max(int(ink.max()), 120), max(2, round(size * rng.uniform(0.035, 0.08)))
    canvas = np.zeros((height + size, width + size), np.uint8)
    paste(canvas, ink, 0, size // 2)
    x, y = width + size * rng.uniform(-0.2, 0.1), size // 2 + height * rng.uniform(-0.1, 0.3)
    if mark == kana.HANDAKUTEN:
        cv2.circle(canvas, (round(x + length), round(y)), round(length * 0.7), strength, 2, cv2.LINE_AA)
        return trimmed(canvas)
    slant, apart, rise = rng.uniform(0.5, 1.5), thickness + size * rng.uniform(0.05, 0.12), rng.uniform(-0.6, 0.15)
    for left, top in ((x, y), (x + apart, y + apart * rise)):
        end = round(left + length * np.cos(slant)), round(top + length * np.sin(slant))
        cv2.line(canvas, (round(left), round(top)), end, strength, thickness - 1, cv2.LINE_AA)
    return trimmed(canvas)


def trimmed(ink: Pixels) -> Pixels:
    x, y, width, height = cv2.boundingRect((ink > 70).view(np.uint8))
    return ink[y : y + height, x : x + width] if width else ink


def read_glyph_set(path: Path) -> Iterator[tuple[str, Pixels]]:
    """An `.npz` of `images` and `codepoints`, Kuzushiji-49's `*-imgs.npz`, or Kuzushiji-Kanji's folder."""
    for character, image in _published_glyphs(path):
        if image.shape[0] < 64:
            # Small images are soft and grey; left so, the softness would give their classes away.
            image = cv2.normalize(scaled(image, 60 / image.shape[0]), np.empty(0), 0, 255, cv2.NORM_MINMAX)
            image = cv2.addWeighted(image, 1.6, image, 0, -75)
        yield character, trimmed(image)


def _published_glyphs(path: Path) -> Iterator[tuple[str, Pixels]]:
    if path.is_dir():
        for file in sorted(path.glob("U+*/*.png")):
            if (image := cv2.imread(str(file), cv2.IMREAD_GRAYSCALE)) is None:
                raise InputError(f"{file} is no image")
            yield chr(int(file.parent.name[2:], 16)), image
    elif path.name.endswith("-imgs.npz"):
        with (path.parent / f"{path.name.split('-')[0]}_classmap.csv").open(encoding="utf-8-sig") as table:
            characters = {int(row["index"]): row["char"] for row in csv.DictReader(table)}
        labels = np.load(path.with_name(path.name.replace("-imgs", "-labels")))["arr_0"]
        yield from zip((characters[label] for label in labels.tolist()), np.load(path)["arr_0"], strict=True)
    else:
        with np.load(path) as arrays:
            yield from zip(map(chr, arrays["codepoints"].tolist()), arrays["images"], strict=True)
