"""Decodes a line again from its stored candidates, around the characters that a person has fixed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fudeato_ocr.decode.beam import decode
from fudeato_ocr.errors import InputError
from fudeato_ocr.lattice import Lattice, Reading, Segment
from fudeato_ocr.model.language import LanguageModel, advanced
from fudeato_ocr.model.ngrams import ORDER
from fudeato_ocr.page import Candidate, Glyph


def decode_around(
    glyphs: Sequence[Glyph], fixed: Mapping[int, str], language: LanguageModel, weight: float
) -> list[Glyph]:
    """A fixed glyph has its text as its only candidate. Only those within its reach in the n-grams can change."""
    if wrong := [index for index, text in fixed.items() if not (0 <= index < len(glyphs) and text)]:
        raise InputError(f"The line has {len(glyphs)} glyphs, and cannot be fixed at {wrong[0]} with that text.")
    texts = [glyph.text for glyph in glyphs]
    segments = []
    for index, glyph in enumerate(glyphs):
        is_free = index not in fixed and any(abs(index - place) < ORDER for place in fixed)
        held = (Reading(fixed.get(index, glyph.text), 0),)
        segments.append(Segment(index, 1, _readings(glyph, index, texts, language, weight) if is_free else held))
    result = list(glyphs)
    for index, candidates in decode(Lattice(tuple(segments)), language, weight):
        if index in fixed or candidates[0].text != texts[index]:
            result[index] = _chosen(glyphs[index], candidates, index in fixed)
    return result


def _readings(
    glyph: Glyph, index: int, texts: Sequence[str], language: LanguageModel, weight: float
) -> tuple[Reading, ...]:
    """Stored confidences hold the old neighbours' say, which is taken out so that the new ones can have theirs."""
    chances = {glyph.text: glyph.confidence} | {c.text: c.confidence for c in glyph.candidates}
    before, after = texts[max(0, index - ORDER) : index], texts[index + 1 : index + ORDER]
    return tuple(
        Reading(text, weight * _gain(language, [*before, text, *after]) - math.log(max(chance, 1e-9)))
        for text, chance in chances.items()
    )


def _gain(language: LanguageModel, texts: Sequence[str]) -> float:
    gain, context = 0.0, ""
    for text in filter(None, texts):
        gain, context = gain + language.gain(context, text), advanced(context, text)
    return gain


def _chosen(glyph: Glyph, candidates: Sequence[Candidate], is_fixed: bool) -> Glyph:
    # These chances add up to one among the candidates, while the stored ones leave room for a reading that is missing.
    share = 1.0 if is_fixed else min(sum(c.confidence for c in glyph.candidates), 0.85)
    offered = tuple(Candidate(c.text, c.confidence * share) for c in candidates)
    return replace(glyph, text=offered[0].text, confidence=offered[0].confidence, candidates=offered, inferred=False)
