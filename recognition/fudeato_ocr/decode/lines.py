"""Decodes a page's lines, each after the text before it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from fudeato_ocr.decode.beam import Choice, decode
from fudeato_ocr.decode.doubts import doubtful_boxes
from fudeato_ocr.decode.same_hand import voters_of, with_votes
from fudeato_ocr.decode.scored_cuts import ScoredLine
from fudeato_ocr.decode.scoring import Scorer
from fudeato_ocr.ink import Floats
from fudeato_ocr.page import Box, Glyph, Line, Role

_DOUBT_FOR_A_ROUND = (0.08, 0.12)
"""The mean doubt of a page's readings from which its glyphs vote, and from which they vote again."""


def decode_lines(scored: Sequence[ScoredLine], scorer: Scorer) -> list[Line]:
    return _lines(scored, list(_choices(scored, scorer)), scorer)


def decode_as_one_hand(
    scored: Sequence[ScoredLine], scorer: Scorer, embeddings: Mapping[Box, Floats]
) -> tuple[Sequence[ScoredLine], list[Line]]:
    """The cuts as their lookalikes have changed them, and the lines."""
    voted, choices = choose_as_one_hand(scored, scorer, embeddings)
    return voted, _lines(voted, choices, scorer)


def choose_as_one_hand(
    scored: Sequence[ScoredLine], scorer: Scorer, embeddings: Mapping[Box, Floats]
) -> tuple[Sequence[ScoredLine], list[list[Choice]]]:
    voted, choices = scored, list(_choices(scored, scorer))
    doubts = [1 - choice.candidates[0].confidence for line in choices for choice in line]
    for least in _DOUBT_FOR_A_ROUND:
        voters = voters_of(voted, choices, embeddings, scorer.index) if sum(doubts) > least * len(doubts) else None
        if voters:
            voted = [
                line if line.role == Role.RUBY else line._replace(scored_cuts=with_votes(line[1], voters, embeddings))
                for line in scored
            ]
            choices = list(_choices(voted, scorer))
    return voted, choices


def _choices(scored: Sequence[ScoredLine], scorer: Scorer) -> Iterator[list[Choice]]:
    """None for ruby: its context is its base, which `ruby_words` gives it."""
    before = ""
    for role, cuts in scored:
        weight = scorer.calibration.language_weight
        yield (choices := [] if role == Role.RUBY else decode(scorer.lattice(cuts), scorer.language, weight, before))
        before += "".join(choice.candidates[0].text for choice in choices)


def _lines(scored: Sequence[ScoredLine], choices: Sequence[Sequence[Choice]], scorer: Scorer) -> list[Line]:
    doubtful = doubtful_boxes(line[1][each.segment] for line, its in zip(scored, choices, strict=True) for each in its)

    def marked(glyphs: Sequence[Glyph]) -> tuple[Glyph, ...]:
        return tuple(replace(glyph, doubtful_cut=True) if glyph.box in doubtful else glyph for glyph in glyphs)

    return [
        Line(scorer.plain_glyphs(cuts) if role == Role.RUBY else marked(scorer.glyphs(cuts, chosen)), role)
        for (role, cuts), chosen in zip(scored, choices, strict=True)
    ]
