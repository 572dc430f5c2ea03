"""The character tag method (Fukushima, Shimomura and Mori 1996): reads a lattice against a word table.

Every candidate character is tagged with each place in each word where it could stand. Tags are then linked by
dynamic programming, within a word and between words alike, so a link can pass over characters that were lost.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fudeato_ocr.lattice import Lattice, Reading, Segment
from fudeato_ocr.lexicon.words import Integers, Lexicon
from fudeato_ocr.methods.tags.costs import DEFAULT_COSTS, Costs, Floats
from fudeato_ocr.text import characters

REJECTION_MARGIN = 100.0
LEAST_SEEN_SHARE = 0.4
_CROWDED = 1000


@dataclass(frozen=True)
class Step:
    """One character of an answer. The word table supplied it if it has no segment."""

    text: str
    segment: Segment | None = None
    cost: float = 0.0


@dataclass(frozen=True)
class Answer:
    words: tuple[str, ...]
    steps: tuple[Step, ...]
    cost: float
    cut_short: bool
    """Another word should follow and the lattice has room for one, but none was found."""

    @property
    def text(self) -> str:
        return "".join(self.words)

    @property
    def seen(self) -> tuple[Segment, ...]:
        return tuple(step.segment for step in self.steps if step.segment)


class _Tags(NamedTuple):
    """One array a field, in order of position."""

    source: Integers
    start: Integers
    end: Integers
    word: Integers
    before: Integers
    after: Integers
    """`before` and `after` count the word's other characters."""
    level: Integers
    cost: Floats


class _Links(NamedTuple):
    """In order of the earlier tag."""

    earlier: Integers
    later: Integers
    cost: Floats


def search(lattice: Lattice, lexicon: Lexicon, costs: Costs = DEFAULT_COSTS, count: int = 3) -> list[Answer]:
    """The best answer, then the best that bring in a word which no better answer has. Empty when nothing matches."""
    segments = sorted(lattice.segments, key=lambda segment: segment.start)
    sources = [(segment, c) for segment in segments for c in segment.candidates if c.text in lexicon.index]
    if not sources:
        return []
    tags = _make_tags(sources, lexicon, costs)
    if not len(tags.cost):
        return []
    links = _make_links(tags, lexicon, costs)
    origin, length = segments[0].start, lattice.length
    entering = costs.edge(tags.before, tags.start - origin, tags.level)
    leaving = costs.edge(tags.after, length - tags.end, tags.level)
    previous, following = _connect(tags, links, entering, leaving)
    through = entering + tags.cost + leaving
    answers: list[Answer] = []
    while len(answers) < count and np.isfinite(through[best := int(through.argmin())]):
        chain = [*reversed(_trace(best, previous)), *_trace(best, following)[1:]]
        answers.append(_spell(chain, tags, sources, lexicon, float(through[best]), range(origin, length)))
        used = np.zeros(len(lexicon), dtype=bool)
        used[tags.word[chain]] = True
        through[used[tags.word]] = np.inf
    return answers


def is_rejected(answers: list[Answer], margin: float = REJECTION_MARGIN) -> bool:
    """Whether the best answer is too weak to show: cut short, mostly supplied, or with another close behind."""
    if not answers or answers[0].cut_short or len(answers[0].seen) < LEAST_SEEN_SHARE * len(answers[0].steps):
        return True
    best = answers[0]
    return any(rival.text != best.text and rival.cost - best.cost < margin for rival in answers[1:])


def _make_tags(sources: list[tuple[Segment, Reading]], lexicon: Lexicon, costs: Costs) -> _Tags:
    """Step 1."""
    places = _places({reading.text for _, reading in sources}, lexicon)
    entries = [places[reading.text] for _, reading in sources]
    word, place = np.concatenate(entries, axis=1)
    source = np.repeat(np.arange(len(sources)), [entry.shape[1] for entry in entries])
    return _Tags(
        source=source,
        start=np.array([segment.start for segment, _ in sources])[source],
        end=np.array([segment.end for segment, _ in sources])[source],
        word=word,
        before=place,
        after=lexicon.lengths[word] - place - 1,
        level=lexicon.levels[word],
        cost=np.array([reading.cost + costs.initial for _, reading in sources], dtype=np.float64)[source],
    )


def _places(seen: set[str], lexicon: Lexicon) -> dict[str, Integers]:
    """The character index, less the last words whose only evidence is a character that thousands of them share.

    村 alone names none of 60,000 villages, and tagging them all would take most of the time.
    """
    places = {text: lexicon.index[text] for text in seen}
    if crowded := [text for text, entries in places.items() if entries.shape[1] > _CROWDED]:
        evidence = np.bincount(np.concatenate([entries[0] for entries in places.values()]), minlength=len(lexicon))
        telling = (evidence > 1) | (np.diff(lexicon.first_link) > 0) | (lexicon.lengths == 1)
        places |= {text: places[text][:, telling[places[text][0]]] for text in crowded}
    return places


def _make_links(tags: _Tags, lexicon: Lexicon, costs: Costs) -> _Links:
    """Steps 2.1 to 2.3, and the cut of step 2.5, for all tags at once."""
    # Each tag looks on into its own word, and into each word that may follow. Slot -1 is its own word.
    first = lexicon.first_link[tags.word]
    earlier, slot = _expand(np.where(tags.after > 0, -1, 0), lexicon.first_link[tags.word + 1] - first)
    crosses = slot >= 0
    word = tags.word[earlier]
    word[crosses] = lexicon.links[(first[earlier] + slot)[crosses], 1]

    stride = int(tags.end.max()) + costs.reach + 2
    keys = tags.word * stride + tags.start
    order = np.argsort(keys, kind="stable")
    keys, nearest = keys[order], word * stride + tags.end[earlier]
    look, found = _expand(np.searchsorted(keys, nearest), np.searchsorted(keys, nearest + costs.reach, side="right"))
    earlier, later = earlier[look], order[found]

    skipped = tags.before[later] + np.where(crosses[look], tags.after[earlier], -tags.before[earlier] - 1)
    cost = costs.link(np.maximum(skipped, 0), tags.start[later] - tags.end[earlier], tags.level[later])
    kept = (skipped >= 0) & np.isfinite(cost)
    return _Links(earlier[kept], later[kept], cost[kept])


def _expand(starts: Integers, stops: Integers) -> tuple[Integers, Integers]:
    """Every value of every range, beside the number of its range."""
    sizes = stops - starts
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) + (stops - np.cumsum(sizes))[owner]


def _connect(tags: _Tags, links: _Links, entering: Floats, leaving: Floats) -> tuple[Integers, Integers]:
    """Steps 2.4 to 3. Lowers `entering` and `leaving` to each tag's best chain on that side, and gives the neighbours.

    The paper goes forward only. Going back as well gives the best chain through every tag, and so the runners-up.
    """
    bounds = [0, *(np.flatnonzero(np.diff(tags.start[links.earlier])) + 1).tolist(), len(links.cost)]
    positions = [slice(a, b) for a, b in pairwise(bounds)]
    previous = _relax(entering, links.earlier, links.later, links.cost + tags.cost[links.earlier], positions)
    following = _relax(leaving, links.later, links.earlier, links.cost + tags.cost[links.later], positions[::-1])
    return previous, following


def _relax(best: Floats, sources: Integers, targets: Integers, costs: Floats, positions: list[slice]) -> Integers:
    for position in positions:
        np.minimum.at(best, targets[position], best[sources[position]] + costs[position])
    chosen = best[sources] + costs == best[targets]
    neighbour = np.full(len(best), -1)
    neighbour[targets[chosen]] = sources[chosen]
    return neighbour


def _trace(tag: int, neighbour: Integers) -> list[int]:
    """Step 4."""
    chain = [tag]
    while (tag := int(neighbour[tag])) >= 0:
        chain.append(tag)
    return chain


def _spell(
    chain: list[int], tags: _Tags, sources: list[tuple[Segment, Reading]], lexicon: Lexicon, cost: float, span: range
) -> Answer:
    first, last = chain[0], chain[-1]
    room = int(tags.start[first] - span.start - tags.before[first])
    words = _lost_words(int(tags.word[first]), room, lexicon)
    steps = [Step(character) for word in words for character in characters(word)]
    word_start = 0
    for earlier, tag in zip([None, *chain], chain, strict=False):
        if earlier is None or tags.word[earlier] != tags.word[tag] or tags.before[earlier] >= tags.before[tag]:
            words.append(lexicon.words[tags.word[tag]])
            word_start = len(steps)
            steps += map(Step, characters(words[-1]))
        segment, reading = sources[tags.source[tag]]
        steps[word_start + tags.before[tag]] = Step(reading.text, segment, reading.cost)
    goes_on = lexicon.first_link[tags.word[last]] < lexicon.first_link[tags.word[last] + 1]
    left_over = span.stop - tags.end[last] - tags.after[last]
    return Answer(tuple(words), tuple(steps), cost, cut_short=bool(goes_on and left_over >= 2))


def _lost_words(word: int, room: int, lexicon: Lexicon) -> list[str]:
    """The words that must come before `word`, as far as they fit the unread room before it."""
    words: list[str] = []
    while (word := int(lexicon.only_predecessor[word])) >= 0 and (room := room - int(lexicon.lengths[word])) >= 0:
        words.insert(0, lexicon.words[word])
    return words
