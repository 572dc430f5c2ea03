"""Weighs what detector and classifier saw in each cut, makes the lattice of it, and makes glyphs of the choices."""

import math
from collections.abc import Sequence

import numpy as np

from fudeato_ocr.classify.neural import NO_CHARACTER_PRIOR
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
_SUREST_BOX = 8.0


class Scorer:
    def __init__(self, model: Model) -> None:
        self.classes, self.calibration, self.hints = model.classes, model.calibration, Hints(model)
        self.language = model.language
        self.index = {text: number for number, text in enumerate(self.classes)}
        self.sound_places = sound_places(model.classes)
        self.log_priors = np.log(model.language.priors(model.classes), dtype=np.float32)

    def score(
        self, cuts: Sequence[Cut], logits: Floats, detection: Detection | None = None, ruby: Ruby | None = None
    ) -> list[ScoredCut]:
        """Without a detection the boxes are a person's, and are all kept."""
        if not cuts:
            return []
        scores, character_odds = self._from_image(logits)
        if detection and ruby:
            self.hints.add_in_text(scores, [cut.box for cut in cuts], detection.glyph_size, ruby)
        return self._scored(cuts, logits, scores, character_odds, detection)

    def score_ruby(self, cuts: Sequence[Cut], logits: Floats, detection: Detection | None) -> list[ScoredCut]:
        if not cuts:
            return []
        scores, character_odds = self._from_image(logits)
        self.hints.add_in_ruby(scores)
        return self._scored(cuts, logits, scores, character_odds, detection)

    def _from_image(self, logits: Floats) -> tuple[Floats, Floats]:
        weights = self.calibration
        scores = weights.sharpness * logits
        no_character = scores[:, 0] + weights.prior_weight * math.log(NO_CHARACTER_PRIOR)
        scores += weights.prior_weight * self.log_priors
        return scores, (_log_sum(scores[:, 1:]) - no_character).clip(-6, 5)

    def _scored(
        self, cuts: Sequence[Cut], logits: Floats, scores: Floats, character_odds: Floats, detection: Detection | None
    ) -> list[ScoredCut]:
        weights = self.calibration
        scores[:, 0] = -1e4
        scores -= _log_sum(scores)[:, None]
        centre, misfit = evidence([cut.box for cut in cuts], detection) if detection else (logit(0.8), 0.0)
        keep = weights.keep_bias + weights.keep_centre * centre + weights.keep_misfit * misfit
        keep = keep + weights.keep_character * character_odds + weights.keep_legible * scores.max(axis=1)
        keep, likeness = keep.clip(None if detection else 1.0, _SUREST_BOX), logits[:, 1:].max(axis=1) / COSINE_SCALE
        return list(map(ScoredCut, cuts, scores, keep.tolist(), character_odds.tolist(), likeness.tolist()))

    def lattice(self, scored_cuts: Sequence[ScoredCut]) -> Lattice:
        """One segment for each cut, in order. Every path pays the same for each position that it covers."""
        segments = []
        for scored, logs in zip(scored_cuts, self._likeliest(scored_cuts, _IN_LATTICE), strict=True):
            logs.update(scored.proposed)
            dropped = _SUREST_BOX * scored.cut.width
            least = dropped - min(scored.keep_odds, _SUREST_BOX) + max(logs.values())
            readings = [Reading(text, min(least - log, WORST_COST)) for text, log in logs.items()]
            segments.append(Segment(*scored.cut[:2], (*readings, Reading("", min(dropped, WORST_COST)))))
        return Lattice(tuple(segments))

    def log_probability(self, scored: ScoredCut, text: str) -> float:
        return float(scored.log_probabilities[self.index[text]]) if text in self.index else -math.inf

    def candidates(self, scored: ScoredCut) -> tuple[Candidate, ...]:
        """From the image alone."""
        return self.candidates_of_each([scored])[0]

    def candidates_of_each(self, scored_cuts: Sequence[ScoredCut]) -> list[tuple[Candidate, ...]]:
        return [
            tuple(map(Candidate, logs, map(math.exp, logs.values()))) for logs in self._likeliest(scored_cuts, OFFERED)
        ]

    def _likeliest(self, scored_cuts: Sequence[ScoredCut], count: int) -> list[dict[str, float]]:
        """Each cut's best classes, in order, with their log-probabilities."""
        if not scored_cuts:
            return []
        rows, classes = np.array([scored.log_probabilities for scored in scored_cuts]), self.classes
        each, best, logs = np.arange(len(rows)), [], []
        # For a dozen of thousands, this is quicker than a partition.
        for _ in range(min(count, rows.shape[1] - 1)):
            best.append(rows.argmax(axis=1))
            logs.append(rows[each, best[-1]])
            rows[each, best[-1]] = -np.inf
        found = zip(np.transpose(best).tolist(), np.transpose(logs).tolist(), strict=True)
        return [dict(zip(map(classes.__getitem__, numbers), its, strict=True)) for numbers, its in found]

    def glyph(self, scored: ScoredCut, candidates: Sequence[Candidate]) -> Glyph:
        """The first candidate is the reading. The others share what its calibrated confidence leaves."""
        first, *others = candidates[:OFFERED]
        confidence = self.calibration.confidence(first.confidence, scored.keep_odds, scored.likeness)
        left = min((1 - confidence) / max(1 - first.confidence, 1e-3), confidence / max(first.confidence, 1e-3) * 20)
        rest = (Candidate(other.text, min(other.confidence * left, confidence)) for other in others)
        cut, offered = scored.cut, (Candidate(first.text, confidence), *rest)
        return Glyph(cut.box, first.text, confidence, offered, cut.outline)

    def plain_glyphs(self, scored_cuts: Sequence[ScoredCut]) -> tuple[Glyph, ...]:
        """One for each cut, from the image alone."""
        return tuple(map(self.glyph, scored_cuts, self.candidates_of_each(scored_cuts)))

    def glyphs(self, scored_cuts: Sequence[ScoredCut], choices: Sequence[Choice]) -> tuple[Glyph, ...]:
        return tuple(self.glyph(scored_cuts[choice.segment], choice.candidates) for choice in choices)


def _log_sum(scores: Floats) -> Floats:
    top = scores.max(axis=1)
    return np.asarray(top + np.log(np.exp(np.maximum(scores - top[:, None], -60)).sum(axis=1)))
