"""Weighs what detector and classifier saw in each cut, makes the lattice of it, and makes glyphs of the choices."""

from collections.abc import Iterator, Sequence

import numpy as np

from fudeato_ocr.decode.beam import Choice
from fudeato_ocr.decode.hints import Hints
from fudeato_ocr.decode.ruby import Ruby, sound_places
from fudeato_ocr.decode.scored_cuts import ScoredCut
from fudeato_ocr.ink import Floats
from fudeato_ocr.lattice import WORST_COST, Lattice, Reading, Segment
from fudeato_ocr.model import Model
from fudeato_ocr.model.calibration import logit
from fudeato_ocr.networks.classifier import COSINE_SCALE
from fudeato_ocr.page import Candidate, Glyph
from fudeato_ocr.segment.cuts import Cut, evidence
from fudeato_ocr.segment.detector import Detection

OFFERED = 8
"""Candidates that a glyph keeps."""
_IN_LATTICE = 12
_AT_ONCE = 32
_SUREST_BOX = 8.0
_SETTLED_BOX = 2.0
"""From these log-odds up, recognition has settled a doubtful cut, and no volunteer need look at it."""
_NO_CHARACTER_PRIOR = np.log(0.05)


class Scorer:
    def __init__(self, model: Model) -> None:
        self.classes, self.calibration, self._hints = model.classes, model.calibration, Hints(model)
        self.sound_places = sound_places(model.classes)
        self.log_priors = np.log(model.language.priors(model.classes), dtype=np.float32)

    def score(
        self, cuts: Sequence[Cut], logits: Floats, detection: Detection | None = None, ruby: Ruby | None = None
    ) -> list[ScoredCut]:
        """Without a detection the boxes are a person's, and are all kept."""
        scored_cuts = []
        for part in _parts(cuts):
            hints = self._hints.in_text([cut.box for cut in cuts[part]], detection, ruby) if detection else 0
            scored_cuts += self._score(cuts[part], logits[part], hints, detection)
        return scored_cuts

    def score_ruby(self, cuts: Sequence[Cut], logits: Floats, detection: Detection | None) -> list[ScoredCut]:
        hints = self._hints.in_ruby()
        return [each for part in _parts(cuts) for each in self._score(cuts[part], logits[part], hints, detection)]

    def _score(
        self, cuts: Sequence[Cut], logits: Floats, hints: Floats | float, detection: Detection | None
    ) -> list[ScoredCut]:
        weights = self.calibration
        scores = weights.sharpness * logits + weights.prior_weight * self.log_priors
        no_character = weights.sharpness * logits[:, 0] + weights.prior_weight * _NO_CHARACTER_PRIOR
        character_odds = (_log_sum(scores[:, 1:]) - no_character).clip(-6, 5)
        scores += hints
        scores[:, 0] = -1e4
        scores -= _log_sum(scores)[:, None]
        likeness = (logits[:, 1:].max(axis=1) / COSINE_SCALE).tolist()
        scored_cuts = []
        for cut, row, odds, like in zip(cuts, scores, character_odds.tolist(), likeness, strict=True):
            centre, misfit = evidence(cut.box, detection) if detection else (logit(0.8), 0.0)
            keep = weights.keep_bias + weights.keep_centre * centre + weights.keep_misfit * misfit
            keep += weights.keep_character * odds + weights.keep_legible * float(row.max())
            scored_cuts.append(ScoredCut(cut, row, min(keep if detection else max(keep, 1.0), _SUREST_BOX), odds, like))
        return scored_cuts

    def lattice(self, scored_cuts: Sequence[ScoredCut]) -> Lattice:
        """One segment for each cut, in order. Every path pays the same for each position that it covers."""
        segments = []
        for scored in scored_cuts:
            row, dropped = scored.log_probabilities, _SUREST_BOX * scored.cut.width
            best = _best(row, _IN_LATTICE)
            costs = (dropped - scored.keep_odds + row[best[0]] - row[best]).clip(0, WORST_COST).tolist()
            readings = [Reading(self.classes[index], cost) for index, cost in zip(best, costs, strict=True)]
            segments.append(Segment(*scored.cut[:2], (*readings, Reading("", min(dropped, WORST_COST)))))
        return Lattice(tuple(segments))

    def candidates(self, scored: ScoredCut) -> tuple[Candidate, ...]:
        """From the image alone."""
        row = scored.log_probabilities
        return tuple(Candidate(self.classes[index], float(np.exp(row[index]))) for index in _best(row, OFFERED))

    def glyph(self, scored: ScoredCut, candidates: Sequence[Candidate]) -> Glyph:
        """The first candidate is the reading. The others share what its calibrated confidence leaves."""
        first, *others = candidates[:OFFERED]
        confidence = self.calibration.confidence(first.confidence, scored.keep_odds, scored.likeness)
        left = min((1 - confidence) / max(1 - first.confidence, 1e-3), confidence / max(first.confidence, 1e-3) * 20)
        rest = (Candidate(other.text, min(other.confidence * left, confidence)) for other in others)
        cut, offered = scored.cut, (Candidate(first.text, confidence), *rest)
        doubtful = cut.doubtful and scored.keep_odds < _SETTLED_BOX
        return Glyph(cut.box, first.text, confidence, offered, cut.outline, doubtful_cut=doubtful)

    def glyphs(self, scored_cuts: Sequence[ScoredCut], choices: Sequence[Choice]) -> tuple[Glyph, ...]:
        return tuple(self.glyph(scored_cuts[choice.segment], choice.candidates) for choice in choices)


def _parts(cuts: Sequence[Cut]) -> Iterator[slice]:
    return (slice(start, start + _AT_ONCE) for start in range(0, len(cuts), _AT_ONCE))


def _best(row: Floats, count: int) -> list[int]:
    count = min(count, len(row) - 1)
    best = np.argpartition(-row, count)[:count]
    return list(best[np.argsort(-row[best])].tolist())


def _log_sum(scores: Floats) -> Floats:
    top = scores.max(axis=1)
    return np.asarray(top + np.log(np.exp(np.maximum(scores - top[:, None], -60)).sum(axis=1)))
