"""How each kanji is read aloud, and how well a run of ruby spells each of those readings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fudeato_ocr import kana
from fudeato_ocr.ink import Floats
from fudeato_ocr.model import Arrays

LONGEST = 5
"""Sounds in one kanji's reading."""
_END = len(kana.HIRAGANA)
_UNLISTED = 0.3
"""The count given to the readings of a kanji that no source has."""
_MISSED = 0.15
"""The chance that the detector finds no box for a sound."""
_MISREAD, _UNRELATED = 0.05, 0.05
"""The chances that one glyph, and that a whole run, say nothing about the kanji."""


@dataclass(frozen=True)
class Readings:
    spellings: Floats
    """uint8 [readings, LONGEST]: places in `kana.HIRAGANA`, filled up with its length."""
    usual: Floats
    """Each reading's share of all ruby."""
    kanji: Floats
    reading: Floats
    share: Floats
    """The last three are one table: a code point, a row of `spellings`, and how often the kanji is read so."""

    @classmethod
    def of(cls, counts: Mapping[str, Mapping[str, float]], occurrences: Mapping[str, int]) -> "Readings":
        """How often each kanji bore each reading, spelt as `kana.sounds` gives it, and how often it stands in text."""
        rows = {text: row for row, text in enumerate(sorted({text for each in counts.values() for text in each}))}
        spellings = [[*map(kana.HIRAGANA.index, text), *[_END] * (LONGEST - len(text))] for text in rows]
        table = [
            (ord(kanji), rows[text], count / (sum(each.values()) + _UNLISTED), occurrences.get(kanji, 0) + 1)
            for kanji, each in sorted(counts.items())
            for text, count in sorted(each.items())
        ]
        kanji, reading, share, frequency = map(np.array, zip(*table, strict=True))
        usual = np.bincount(reading, share * frequency).astype(np.float32)
        columns = kanji.astype(np.int32), reading.astype(np.int32), share.astype(np.float32)
        return cls(np.array(spellings, np.uint8), usual / usual.sum(), *columns)

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Readings":
        readings = cls(*(arrays[name] for name in cls.__dataclass_fields__))
        with np.errstate(all="ignore"):
            trial = readings.support(np.ones((1, _END)) / _END, np.ones(1) / 2)
        if not np.isfinite(trial).all():
            raise ValueError("Its table holds values that are no shares")
        return readings

    def to_arrays(self) -> Arrays:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def of_kanji(self, kanji: str) -> dict[str, float]:
        """Each reading's sounds, and its share."""
        rows = np.flatnonzero(self.kanji == ord(kanji[0]))
        spelt = zip(self.spellings[self.reading[rows]].tolist(), self.share[rows].tolist(), strict=True)
        return {"".join(kana.HIRAGANA[at] for at in places if at < _END): share for places, share in spelt}

    def places(self, texts: Sequence[str]) -> Floats:
        """Where each text stands in the result of `support`."""
        place_of = {code: place for place, code in enumerate(self._listed[0].tolist())}
        return np.array([place_of.get(ord(text[0]), -1) if text else -1 for text in texts])

    def support(self, sounds: Floats, belonging: Floats) -> Floats:
        """The logarithm of how much likelier a run of ruby makes each kanji. The last is for texts without readings.

        `sounds` gives each glyph's probability of being each sound, from the top down. `belonging` is the chance that
        it is a kana at all, and this kanji's and not its neighbour's.
        """
        fits = self._fits(sounds, belonging)
        fits /= fits @ self.usual
        listed, place = self._listed
        gains = np.bincount(place, self.share * (fits[self.reading] - 1), len(listed) + 1)
        return np.asarray(np.log1p((1 - _UNRELATED) * gains), np.float32)

    def _fits(self, sounds: Floats, belonging: Floats) -> Floats:
        """Sums, for every reading at once, over all ways to pair the glyphs with its sounds in order."""
        spellings, lengths = self._columns
        surprises = np.pad(_MISREAD + (1 - _MISREAD) * sounds / self._sound_shares, ((0, 0), (0, 1)))
        spelt = np.repeat(_MISSED ** np.arange(LONGEST + 1, dtype=np.float32)[:, None], len(lengths), axis=1)
        for surprise, belongs in zip(surprises.astype(np.float32), belonging.tolist(), strict=True):
            further = spelt[:-1] * (surprise * (belongs * (1 - _MISSED)))[spellings]
            for sound in range(1, LONGEST):
                further[sound] += _MISSED * further[sound - 1]
            spelt *= 1 - belongs
            spelt[1:] += further
        return np.asarray(spelt[lengths, np.arange(len(lengths))])

    @cached_property
    def _columns(self) -> tuple[Floats, Floats]:
        return np.ascontiguousarray(self.spellings.T, np.intp), (self.spellings < _END).sum(axis=1)

    @cached_property
    def _listed(self) -> tuple[Floats, Floats]:
        return np.unique(self.kanji, return_inverse=True)

    @cached_property
    def _sound_shares(self) -> Floats:
        shares = np.bincount(self.spellings.ravel(), self.usual.repeat(LONGEST), _END)[:_END] + 1e-3
        return np.asarray(shares / shares.sum())
