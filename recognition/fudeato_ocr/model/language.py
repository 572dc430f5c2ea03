"""A character language model: interpolated Kneser-Ney 4-grams, optionally mixed with a collection's own."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fudeato_ocr.ink import Floats
from fudeato_ocr.model.ngrams import ORDER, UNSEEN, Ngrams, Table

PUNCTUATION = "、。「」『』（）"
"""Old books mark it seldom and transcribers freely, so the model looks through it."""
_DROPPED = str.maketrans("", "", PUNCTUATION)


def count_ngrams(texts: Iterable[tuple[str, float]], rarest: float = 0.0) -> Ngrams:
    """Count (text, weight) pairs. The longest n-grams are kept from a weight of `rarest`, shorter ones from less."""
    counts: dict[str, float] = defaultdict(float)
    letters: dict[str, float] = defaultdict(float)
    for written, weight in texts:
        text = " " * (ORDER - 1) + "".join(written.split()).translate(_DROPPED)
        for gram, count in Counter(text[i : i + ORDER] for i in range(len(text) - ORDER + 1)).items():
            counts[gram] += count * weight
            letters[gram[-1]] += count * weight
    direct: dict[str, float] = {}
    backoff: dict[str, float] = {}
    for least in (rarest, rarest * 0.6, rarest * 0.15, 0.0):
        counts = _discount(counts, least, direct, backoff)
    total = sum(letters.values())
    frequency = {letter: count / total for letter, count in letters.items()}
    return Ngrams.of(*map(Table.of, (direct, backoff, frequency)))


def _discount(
    counts: Mapping[str, float], least: float, direct: dict[str, float], backoff: dict[str, float]
) -> dict[str, float]:
    """Enter one order into the tables, and return the next lower order's counts: in how many contexts each was seen."""
    totals: dict[str, float] = defaultdict(float)
    shorter: dict[str, float] = defaultdict(float)
    for gram, count in counts.items():
        totals[gram[:-1]] += count
        shorter[gram[1:]] += min(count, 1.0)
    for gram, count in counts.items():
        if count >= least:
            context = gram[:-1]
            kept = count - 0.75 * min(count, 1.0) - 0.35 * min(max(count - 1, 0.0), 2.0)
            # The added count keeps a context from a lightly weighted text from being believed like a full one.
            direct[gram] = kept / (totals[context] + 0.5)
            backoff[context] = backoff.get(context, 1.0) - direct[gram]
    return shorter


@dataclass(frozen=True)
class LanguageModel:
    general: Ngrams
    own: Ngrams = field(default_factory=lambda: count_ngrams(()))
    own_share: float = 0.0
    out_of_vocabulary: Mapping[str, float] = field(default_factory=dict)
    """The frequency of characters that volunteers use and the texts lack. No context speaks for or against them."""

    def with_out_of_vocabulary(self, shares: Mapping[str, float]) -> "LanguageModel":
        lacking = {text: share for text, share in shares.items() if share > self.frequency(text)}
        return replace(self, out_of_vocabulary=lacking) if lacking else self

    def with_own_texts(self, texts: Iterable[str], share: float = 0.2) -> "LanguageModel":
        """Mix in a collection's texts, in place of any that were mixed in before."""
        return replace(self, own=count_ngrams((text, 1.0) for text in texts), own_share=share)

    @cached_property
    def _frequencies(self) -> dict[str, float]:
        general, own = self.general.frequency, self.own.frequency
        mixed = {c: (1 - self.own_share) * general.get(c, 0) + self.own_share * own.get(c, 0) for c in {*general, *own}}
        return {character: share + UNSEEN for character, share in mixed.items()} | dict.fromkeys(PUNCTUATION, 0.0005)

    def frequency(self, text: str) -> float:
        return self.out_of_vocabulary.get(text) or self._frequencies.get(text[:1], UNSEEN)

    def priors(self, texts: Iterable[str]) -> list[float]:
        """Frequencies with a floor, so that a character that the texts lack can still be read."""
        return [self.frequency(text) + 1e-5 for text in texts]

    def gain(self, context: str, text: str) -> float:
        """How much likelier a glyph's text is after `context` than anywhere, as a logarithm."""
        if text in self._neutral:
            return 0.0
        probability = self.general.probability(context, text[0])
        if self.own_share:
            probability += self.own_share * (self.own.probability(context, text[0]) - probability)
        return math.log(probability / self._frequencies.get(text[0], UNSEEN))

    @cached_property
    def _neutral(self) -> frozenset[str]:
        return frozenset(("", *PUNCTUATION, *self.out_of_vocabulary))

    def to_arrays(self) -> dict[str, Floats]:
        return {
            "own_share": np.array([self.own_share]),
            **self.general.to_arrays("general"),
            **self.own.to_arrays("own"),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Floats]) -> "LanguageModel":
        return cls(
            Ngrams.from_arrays(arrays, "general"), Ngrams.from_arrays(arrays, "own"), float(arrays["own_share"][0])
        )


def advanced(context: str, text: str) -> str:
    """The context after one more glyph."""
    return context if text in PUNCTUATION else (context + text[0])[1 - ORDER :]
