"""Everything that a recipe names, read from the data folder when it is first needed."""

import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from fudeato_ocr import kana
from fudeato_ocr.classify.neural import NO_CHARACTER
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.ink import Pixels
from fudeato_ocr.model import Model
from fudeato_ocr.model.language import LanguageModel, count_ngrams
from fudeato_ocr.model.ngrams import Ngrams
from fudeato_ocr.text import characters
from fudeato_ocr.training.data.fonts import draw_glyphs, find_font
from fudeato_ocr.training.data.glyph_bank import GlyphBank, read_glyph_set
from fudeato_ocr.training.data.layouts import Layout, read_layouts
from fudeato_ocr.training.data.line_images import LineImage, line_images
from fudeato_ocr.training.labelled_pages import InkPage, LabelledPage, read_labelled_pages, read_loose_pages
from fudeato_ocr.training.recipe import Recipe
from fudeato_ocr.transcription import LEFT_OUT, LOST, UNREADABLE

LEDGER_CHARACTERS = "一高壱弐二三四五六七八九拾十百千万石斗升合夕勺才村"
_SYLLABARIES = kana.HIRAGANA + kana.KATAKANA + "".join(kana.VOICED) + kana.MARKS
_COMMON_IN_TEXTS, _COMMON_IN_LINES = 12, 3
_NO_READING = (LEFT_OUT, LOST, UNREADABLE)
_RAREST_NGRAM, _RAREST_IN_DOCUMENTS = 0.9, 1.1
_PASSAGE, _LEAST_SOROS = 150, 2
"""A passage of this many characters is taken for 候文 if it has 候 this often."""
_COMMON_IN_DOCUMENTS, _DOCUMENTS_SHARE = 300, 0.3
_GIVEN_WEIGHT = 8.0
_TRUST_IN_OWN_READING = 0.25


class Material:
    def __init__(self, recipe: Recipe, data: Path, font_folders: Sequence[Path] = ()) -> None:
        self.recipe, self.data, self.font_folders = recipe, data, font_folders

    def path(self, name: str) -> Path:
        if not (self.data / name).exists():
            where = "this machine lacks" if Path(name).is_absolute() else f"is not in {self.data}"
            raise InputError(f"The recipe needs {name}, which {where}")
        return self.data / name

    def text(self, name: str) -> str:
        data = self.path(name).read_bytes()
        try:
            return decode_text(data)
        except InputError as error:
            raise InputError(f"{name}: {error}") from error

    @cached_property
    def start(self) -> Model | None:
        name = self.recipe.start
        return Model.load(None if name == "shipped" else self.path(name)) if name else None

    def lines(self) -> Iterator[LineImage]:
        for pattern in self.recipe.lines:
            for source in self._matching(pattern):
                yield from line_images(source)

    def _matching(self, pattern: str) -> list[Path]:
        return sorted(self.data.glob(pattern)) or [self.path(pattern)]

    @cached_property
    def pages(self) -> list[LabelledPage]:
        pages = [page for folder in self.recipe.pages for page in read_labelled_pages(self.path(folder))]
        pages += [page for folder in self.recipe.loose_pages for page in read_loose_pages(self.path(folder))]
        pages = [replace(page, text="".join(self._texts.get(page.name, page.text).split())) for page in pages]
        return [replace(page, trust=self._trust_in(page)) for page in pages]

    def _trust_in(self, page: LabelledPage) -> float:
        has_labels = page.glyphs or page.text or page.book in self.recipe.close_texts
        return self.recipe.trust.get(page.book, 1.0) * (1.0 if has_labels else _TRUST_IN_OWN_READING)

    @cached_property
    def _texts(self) -> dict[str, str]:
        try:
            return tomllib.loads(self.text(self.recipe.transcripts)) if self.recipe.transcripts else {}
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"{self.recipe.transcripts} is no TOML file: {error}") from error

    @cached_property
    def found_documents(self) -> str:
        """The passages of the texts that are in 候文."""
        wholes = ("".join(self._modern(name).split()) for name in self.recipe.texts)
        passages = (text[start : start + _PASSAGE] for text in wholes for start in range(0, len(text), _PASSAGE))
        return "".join(each for each in passages if each.count("候") >= _LEAST_SOROS and _is_mostly_kanji(each))

    @cached_property
    def given_documents(self) -> str:
        lines = self.text(self.recipe.documents).splitlines() if self.recipe.documents else ()
        return "".join(line for line in lines if not line.startswith("#"))

    @cached_property
    def documents(self) -> str:
        """The given ones are repeated, to make about a third."""
        repeats = len(self.found_documents) // (2 * len(self.given_documents) + 1) if self.given_documents else 0
        return self.found_documents + "".join(self.given_documents.split()) * max(repeats, 1)

    @cached_property
    def layouts(self) -> list[Layout]:
        return read_layouts(self.path(self.recipe.layouts)) if self.recipe.layouts else []

    @cached_property
    def glyph_sets(self) -> dict[str, list[tuple[str, Pixels]]]:
        return {
            pattern: [glyph for path in self._matching(pattern) for glyph in read_glyph_set(path)]
            for pattern in self.recipe.glyphs
        }

    @cached_property
    def counts(self) -> Counter[str]:
        """How often each character stands on real pages."""
        counts = Counter(text for layout in self.layouts for text in layout.texts)
        return counts + Counter(glyph.text for page in self.pages for glyph in page.glyphs)

    @cached_property
    def classes(self) -> tuple[str, ...]:
        """Characters with a real sample, and common ones that the fonts can stand in for."""
        seen = {glyph.text for page in self.pages for glyph in page.glyphs}
        seen |= {character for glyphs in self.glyph_sets.values() for character, _ in glyphs}
        if self.recipe.print_font:
            written: Counter[str] = Counter()
            for name, weight in self.recipe.texts.items():
                written.update({c: round(n * weight) for c, n in Counter(self.text(name)).items()})
            seen |= {c for c, n in written.items() if n >= _COMMON_IN_TEXTS and kana.is_kanji(c)}
            seen |= {c for c, n in self.counts.items() if n >= 3} | set(_SYLLABARIES + LEDGER_CHARACTERS)
        in_lines = Counter(text for line in self.lines() for text in characters(line.text))
        seen |= {text for text, count in in_lines.items() if count >= _COMMON_IN_LINES and text not in _NO_READING}
        known = self.start.classes if self.start else (NO_CHARACTER,)
        return (*known, *sorted(seen.difference(known)))

    def shares(self) -> dict[str, float]:
        """How often training draws each class: between its share of running text and an equal one."""
        least = dict.fromkeys(_SYLLABARIES, 60) | dict.fromkeys(kana.KATAKANA, 250)
        least |= dict.fromkeys(kana.HIRAGANA + LEDGER_CHARACTERS, 700)
        factor = _DOCUMENTS_SHARE * self.counts.total() / max(len(self.documents), 1)
        for character, count in Counter(self.documents).most_common(_COMMON_IN_DOCUMENTS):
            least[character] = max(least.get(character, 0), round(count * factor))
        shares = {c: float(max(self.counts[c] + 1, least.get(c, 0)) ** 0.7) for c in self.classes[1:]}
        return shares | {NO_CHARACTER: 0.09 * sum(shares.values())}

    def language(self, without: Sequence[str] = ()) -> LanguageModel:
        """Lines that share a long stretch with a text in `without` are left out."""
        if self.start and not self.recipe.texts:
            return self.start.language
        stretches = {stretch for text in without for stretch in _stretches(text)}
        texts = []
        for name, weight in self.recipe.texts.items():
            lines = self._modern(name).splitlines()
            kept = (line for line in lines if not stretches or stretches.isdisjoint(_stretches(line)))
            texts.append(("".join(kept), weight))
        return LanguageModel(count_ngrams(texts, _RAREST_NGRAM))

    def document_ngrams(self) -> Ngrams:
        """A little of the other texts stays in, for the words that so few documents lack."""
        others = [(self._modern(name), weight) for name, weight in self.recipe.beside_documents.items()]
        return count_ngrams(
            [(self.found_documents, 1.0), (self.given_documents, _GIVEN_WEIGHT), *others], _RAREST_IN_DOCUMENTS
        )

    def _modern(self, name: str) -> str:
        return self.text(name).replace("〳〵", "〱").replace("〴〵", "〲").translate(self._modern_forms)

    @cached_property
    def _modern_forms(self) -> dict[int, int]:
        """Labels mostly use today's form of a kanji, so the texts must too."""
        rows = (line.split() for line in self.text(self.recipe.old_forms).splitlines()) if self.recipe.old_forms else ()
        pairs = ((int(old.removeprefix("U+"), 16), int(new, 16)) for new, *olds in filter(None, rows) for old in olds)
        return {old: new for old, new in pairs if not self.counts[chr(old)]}

    @cached_property
    def font_glyphs(self) -> dict[str, list[tuple[str, Pixels]]]:
        names = filter(None, [*self.recipe.brush_fonts, self.recipe.print_font])
        return {name: list(draw_glyphs(find_font(name, self.font_folders), self.classes[1:])) for name in names}

    def bank(self, pages: Iterable[InkPage]) -> GlyphBank:
        bank = GlyphBank()
        for pattern, glyphs in self.glyph_sets.items():
            bank.add_glyphs(pattern, glyphs, self.recipe.glyphs[pattern])
        for name, glyphs in self.font_glyphs.items():
            bank.add_glyphs(name, glyphs, 0.7 if name == self.recipe.print_font else 0.5)
        for name in self.recipe.katakana_fonts:
            bank.add_glyphs(name, draw_glyphs(find_font(name, self.font_folders), kana.KATAKANA), 0.5)
        if self.recipe.hentaigana:
            font = find_font(self.recipe.print_font, self.font_folders)
            bank.add_hentaigana(self.path(self.recipe.hentaigana), font)
        for page in pages:
            bank.add_page(page)
        bank.add_stand_ins()
        bank.derive_voiced()
        return bank


def _is_mostly_kanji(text: str) -> bool:
    return 2 * sum(map(kana.is_kanji, text)) > len(text)


def _stretches(text: str) -> Iterator[str]:
    return (text[start : start + 7] for start in range(len(text) - 6))
