"""Finds a page in the text of a whole work."""

from collections import Counter
from collections.abc import Iterator

from fudeato_ocr import kana

_SEED = 4


class ReferenceText:
    """A long text, in which a roughly read page can be found."""

    def __init__(self, text: str) -> None:
        self._text = kana.unvoiced("".join(text.split()))

    def passage(self, reading: str) -> str:
        """The stretch around the page, or nothing when too little of the reading occurs in one place."""
        reach = len(reading) + 50
        votes = Counter(place // reach for places in self._places(kana.unvoiced(reading)) for place in places)
        best = max(votes, key=lambda bin: votes[bin] + votes[bin + 1], default=0)
        found = votes[best] + votes[best + 1] >= 6
        return self._text[max(0, (best - 1) * reach) : (best + 3) * reach] if found else ""

    def _places(self, reading: str) -> Iterator[list[int]]:
        for start in range(len(reading) - _SEED + 1):
            seed = reading[start : start + _SEED]
            places = [self._text.find(seed)]
            while places[-1] >= 0 and len(places) < 40:
                places.append(self._text.find(seed, places[-1] + 1))
            if places[-1] < 0:
                yield places[:-1]
