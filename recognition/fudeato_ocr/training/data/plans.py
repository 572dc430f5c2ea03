"""Where the glyphs of a composed page go. Sizes are in pixels at which a typical character has `GLYPH_SIZE`."""

import random
from collections.abc import Iterator
from typing import NamedTuple

from fudeato_ocr import kana
from fudeato_ocr.ink import GLYPH_SIZE, Pixels, resized
from fudeato_ocr.training.data.glyph_bank import GlyphBank
from fudeato_ocr.training.data.layouts import Layout

SIDE = 900
"""A composed sheet is a square part of a page."""
_PARTICLES = "ニ而者江茂与ハヲヘノ"
_SHRUNK = "候之ゝかりく"


class Placed(NamedTuple):
    ink: Pixels
    x: float
    y: float
    ruby: bool = False


class Planner:
    def __init__(
        self, bank: GlyphBank, layouts: list[Layout], print_font: str, rng: random.Random, documents: str = ""
    ) -> None:
        self.bank, self.layouts, self.print_font, self.rng = bank, layouts, print_font, rng
        self.running_text = [text for layout in layouts for text in layout.texts if text in bank.sources]
        self.running_text = self.running_text or list(bank.sources)
        self.documents = [text for text in documents if text in bank.sources] or self.running_text
        self.kanji = [text for text in self.running_text if kana.is_kanji(text)] or self.running_text

    def real_spacing(self) -> list[Placed]:
        """A real page's boxes, each filled with another writing of its character."""
        layout = self.rng.choice(self.layouts)
        left, top = layout.boxes[self.rng.randrange(len(layout.boxes)), :2] - SIDE / 2
        ruby_share, placed = self.rng.choice((0, 0.3, 0.9, 0.9)), []
        for (x, y, width, height), text in zip(layout.boxes.tolist(), layout.texts, strict=True):
            if -50 < x - left < SIDE and -50 < y - top < SIDE:
                placed.append(Placed(resized(self._glyph(text), width, height), x - left, y - top))
                if kana.is_kanji(text) and self.rng.random() < ruby_share:
                    placed += self._ruby(x - left + max(width, (width + 45) / 2), y - top, height)
        return placed

    def columns(self, kind: str) -> list[Placed]:
        """Columns of `amounts`, `kanji`, `text`, `katakana` or `print`, from touching to well apart."""
        pitch = GLYPH_SIZE * self.rng.choice((1.15, 1.35, 1.6, 2.2, 3.5))
        gap = (
            self.rng.uniform(-0.12, 0.1 if kind == "amounts" else 0.3)
            if kind != "print"
            else self.rng.uniform(0.1, 0.4)
        )
        placed: list[Placed] = []
        x = self.rng.uniform(30, 70)
        while x < SIDE:
            placed += self._column(kind, x, gap)
            x += pitch
        return placed

    def handwritten(self, is_document: bool) -> list[Placed]:
        """Wandering columns of very uneven characters that run into each other. A document's particles stand right."""
        rng, text = self.rng, self.documents if is_document else self.running_text
        pitch, gap, squat = rng.uniform(1.4, 2.8), rng.uniform(-0.1, 0.12), rng.uniform(0.7, 1.1)
        placed, at = list[Placed](), rng.randrange(len(text))
        for column in range(round(SIDE / (pitch * GLYPH_SIZE))):
            x, y = 50 + column * pitch * GLYPH_SIZE, rng.uniform(-30, 100)
            while y < SIDE:
                at, x = (at + 1) % len(text), x + rng.gauss(0, 2)
                is_aside = is_document and text[at] in _PARTICLES and rng.random() < 0.65
                is_small = is_aside or (text[at] in _SHRUNK and rng.random() < 0.6)
                size = rng.uniform(0.35, 0.62) if is_small else rng.lognormvariate(0.03, 0.17)
                ink = self._sized(text[at], "text", GLYPH_SIZE * size)
                ink = resized(ink, ink.shape[1], ink.shape[0] * squat * rng.uniform(0.85, 1.2))
                aside = GLYPH_SIZE * (rng.uniform(0.15, 0.45) if is_aside else rng.gauss(0, 0.05))
                placed.append(Placed(ink, x + aside - ink.shape[1] / 2, y))
                y += ink.shape[0] + max(GLYPH_SIZE * rng.gauss(gap, 0.07), -0.25 * ink.shape[0])
        return placed

    def rows(self, kind: str) -> list[Placed]:
        placed, gap = [], self.rng.uniform(0.05, 0.3)
        for y in range(40, SIDE, round(GLYPH_SIZE * self.rng.uniform(1.4, 2.4))):
            x = self.rng.uniform(0, 80)
            while x < SIDE:
                ink = self._sized(next(self._words(kind)), kind, GLYPH_SIZE)
                placed.append(Placed(ink, x, y - ink.shape[0] / 2 + self.rng.gauss(0, 2)))
                x += max(ink.shape[1], 25) + GLYPH_SIZE * self.rng.gauss(gap, 0.04)
        return placed

    def _column(self, kind: str, x: float, gap: float) -> Iterator[Placed]:
        y, end = self.rng.uniform(-30, 120), SIDE * self.rng.uniform(0.7, 1.4)
        with_ruby = kind in ("text", "print") and self.rng.random() < 0.4
        for text in self._words(kind):
            if y > min(end, SIDE):
                return
            if kind != "amounts" and self.rng.random() < 0.012:
                halves = [*self._small_run(x + 16, y, 5, kind), *self._small_run(x - 16, y, 5, kind)]
                yield from halves
                y = max(half.y + half.ink.shape[0] for half in halves) + 10
            ink = self._sized(text, kind, GLYPH_SIZE)
            yield Placed(ink, x - ink.shape[1] / 2 + self.rng.gauss(0, 0.5 if kind == "print" else 2.5), y)
            if with_ruby and kana.is_kanji(text):
                yield from self._ruby(x + GLYPH_SIZE / 2, y, ink.shape[0])
            y += ink.shape[0] + max(GLYPH_SIZE * self.rng.gauss(gap, 0.06), -0.3 * ink.shape[0])

    def _small_run(self, x: float, y: float, count: int, kind: str) -> Iterator[Placed]:
        for _ in range(count):
            ink = self._sized(next(self._words(kind)), kind, GLYPH_SIZE * 0.56)
            yield Placed(ink, x - ink.shape[1] / 2, y)
            y += ink.shape[0] + 4

    def _ruby(self, x: float, y: float, height: float) -> Iterator[Placed]:
        size, syllabary = self.rng.uniform(15, 25), self.rng.choice((kana.HIRAGANA,) * 5 + (kana.KATAKANA,))
        x, top = x + size / 2 + self.rng.uniform(-2, 5), y + self.rng.uniform(-6, 8)
        while top < y + height - 8:
            ink = self._sized(self.rng.choice(syllabary), "text", size)
            yield Placed(ink, x - ink.shape[1] / 2, top, ruby=True)
            top += ink.shape[0] + self.rng.uniform(0, 6)

    def _words(self, kind: str) -> Iterator[str]:
        while True:
            if kind == "amounts":
                yield from self._amount()
            elif kind == "katakana":
                yield self.rng.choice(self.rng.choice((kana.KATAKANA, kana.KATAKANA, self.kanji, list(kana.VOICED))))
            else:
                yield self.rng.choice(self.kanji if kind == "kanji" else self.running_text)

    def _amount(self) -> Iterator[str]:
        yield from "一高"
        for unit in "千百拾石斗升合夕才":
            if self.rng.random() < (0.25 if unit in "千夕才" else 0.85):
                yield from (self.rng.choice("壱弐三四五六七八九一二三"), unit)

    def _sized(self, text: str, kind: str, size: float) -> Pixels:
        face = self.bank.sources.get(text, {}).get(self.print_font) if kind == "print" else None
        if face:
            ink, scale = face.samples[0].ink, size / 54
        else:
            ink = self._glyph(text)
            small = 0.3 if text in "・、。" else 1.0 if kana.is_kanji(text) else 0.85
            scale = size * small * self.rng.uniform(0.82, 1.15) / max(ink.shape)
        return resized(ink, ink.shape[1] * scale, ink.shape[0] * scale)

    def _glyph(self, text: str) -> Pixels:
        return self.bank.draw(text if text in self.bank.sources else self.rng.choice(self.kanji), self.rng).alone()
