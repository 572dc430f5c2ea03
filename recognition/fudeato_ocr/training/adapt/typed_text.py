"""Makes labelled pages of pages that have only their text: align, keep the sure boxes, train, align again."""

import math
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from fudeato_ocr import kana
from fudeato_ocr.decode.given_text import lay_text
from fudeato_ocr.images import Scan
from fudeato_ocr.model import Model
from fudeato_ocr.page import Box, Glyph
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import ReadOptions
from fudeato_ocr.text import characters
from fudeato_ocr.training.adapt.classifier import teach_classifier
from fudeato_ocr.training.data.self_labels import mostly_shared
from fudeato_ocr.training.labelled_pages import InkPage, LabelledPage
from fudeato_ocr.training.training_set import ILLEGIBLE, Progress
from fudeato_ocr.transcription import SURE_BOX

_FIRST_STEPS = 2.0
"""Times the root of the number of glyphs. This classifier only has to align better, and is then thrown away."""
_LEAST_FOUND = 0.15
"""Of a text's characters. Another page's text finds a few too, by chance."""
_FOUND_FOR_THE_DETECTOR = 0.7
_LONGEST_GAP = 3
_OLD_SPELLINGS = {"い": "ひゐ", "う": "ふむ", "え": "へゑ", "お": "をほ", "わ": "は", "ん": "む"}
"""What a page may have where a modernised text has this kana."""


def with_boxes(
    base: Model,
    pages: Sequence[LabelledPage],
    options: ReadOptions,
    effort: float = 1,
    seed: int = 0,
    progress: Progress | None = None,
) -> list[LabelledPage]:
    """Each page with the boxes that its text surely has. A page that its text does not fit gains none."""
    reader = Reader(base)
    first = [aligned(reader, page, options) for page in pages]
    if not (inks := [InkPage.of(page) for page in first if page.glyphs]):
        return first
    steps = math.ceil(effort * _FIRST_STEPS * math.sqrt(sum(len(ink.texts) for ink in inks)))
    taught = teach_classifier(base, inks, steps, seed, lambda step, _: progress(step, steps) if progress else None)
    # The base model judges spelling again: the taught one may have learned a modernised text's.
    second = Reader(taught)
    return [aligned(second, page, options, reader) for page in pages]


def aligned(reader: Reader, page: LabelledPage, options: ReadOptions, speller: Reader | None = None) -> LabelledPage:
    """All other writing is marked unsure, so a line that the text lacks is never learned as background."""
    scan, text = Scan.open(page.image, name=page.name), _without_punctuation(page.text)
    letters = characters(text)
    laid = lay_text(reader.see(scan, options), letters, reader.scorer)
    located = {each.character: each.glyph for each in laid.located}
    sure = [glyph for glyph in located.values() if glyph.confidence >= SURE_BOX and glyph.text not in ILLEGIBLE]
    if not sure or len(sure) < _LEAST_FOUND * len(letters):
        return replace(page, text="")
    modernised = set(_modernised(speller or reader, scan, sure))
    found = [glyph for glyph in sure if glyph.box not in modernised and not _is_labelled(glyph.box, page)]
    taken = {glyph.box for glyph in found}
    others = [glyph.box for glyph in (*located.values(), *laid.unmatched) if glyph.box not in taken]
    others = [box for box in others if not _is_labelled(box, page)]
    gaps = _gaps({index: glyph.box for index, glyph in located.items()}, len(letters), options.horizontal)
    return replace(
        page,
        glyphs=(*page.glyphs, *(Glyph(glyph.box, glyph.text) for glyph in found)),
        unsure=(*page.unsure, *others, *gaps),
        complete=len(sure) >= _FOUND_FOR_THE_DETECTOR * len(letters),
        text=text,
    )


def _without_punctuation(text: str) -> str:
    """It is mostly the editor's, and would part each character from the neighbours that vouch for it."""
    return "".join(letter for letter in text if not unicodedata.category(letter).startswith("P"))


def _is_labelled(box: Box, page: LabelledPage) -> bool:
    return any(mostly_shared(box, known.box) for known in page.glyphs)


def _modernised(reader: Reader, scan: Scan, glyphs: Sequence[Glyph]) -> Iterator[Box]:
    """Where the image looks more like the typed kana's old spelling, or like that kana without its voicing mark."""
    suspects = [glyph for glyph in glyphs if glyph.text in _OLD_SPELLINGS or glyph.text in kana.VOICED]
    seen = reader.classify(scan, [glyph.box for glyph in suspects]) if suspects else ()
    for typed, read in zip(suspects, seen, strict=True):
        old = _OLD_SPELLINGS.get(typed.text, kana.unvoiced(typed.text))
        if next((each.text for each in read.candidates if each.text in (typed.text, *old)), typed.text) != typed.text:
            yield typed.box


def _gaps(boxes: Mapping[int, Box], letters: int, horizontal: bool) -> Iterator[Box]:
    """Where a character that found no box may stand: after the glyph before it, or before the glyph after it."""
    for index, (x, y, width, height) in boxes.items():
        for step in (-1, 1):
            for shift in range(step, step * (_LONGEST_GAP + 1), step):
                if index + shift in boxes or not 0 <= index + shift < letters:
                    break
                yield (
                    Box(x + shift * width, y, width, height)
                    if horizontal
                    else Box(x, y + shift * height, width, height)
                )
