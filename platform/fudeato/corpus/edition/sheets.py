"""Sets a volume's columns on sheets of B5, from the top right. Lengths are in points, down from the top."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fudeato.corpus.edition.setting import Column, Face, Sort
from fudeato.corpus.edition.typeface import EM, Typeface
from fudeato.corpus.edition.volume import Picture, Volume
from fudeato_ocr.text import characters

WIDTH, HEIGHT, MARGIN = 516, 729, 57
SIZE = 12
NEVER_FIRST = frozenset("、。，．・）〕］〉》」』々ゝゞヽヾ")
NEVER_LAST = frozenset("（〔［〈《「『")
LONGEST_UNBROKEN = 16
_SCALES = {Face.TEXT: 1, Face.NOTE: 0.75, Face.RETURN_MARK: 0.55, Face.OKURIGANA: 0.55}
_SHIFTS = {Face.RETURN_MARK: -0.28, Face.OKURIGANA: 0.28}


class Type(NamedTuple):
    """A run of characters down from a point on its centre line."""

    text: str
    x: float
    y: float
    size: float
    is_grey: bool = False


@dataclass
class Sheet:
    text: list[Type] = field(default_factory=list)
    beside: list[Type] = field(default_factory=list)
    """Kept apart, so that ruby does not break the phrase that a reader searches for."""
    strikes: list[tuple[float, float, float]] = field(default_factory=list)
    scan: Picture | None = None


def sheets_of(volume: Volume, typeface: Typeface) -> Iterator[Sheet]:
    """The book opens to the right, so a scan on an even page faces the text on the next."""
    compositor = _Compositor(typeface)
    compositor.set(Column([Sort(volume.heading)]), 15)
    for text in volume.particulars:
        compositor.set(Column([Sort(text)], 4), 9)
    compositor.set(Column([]), 6)
    for leaf in volume.leaves:
        if leaf.scan:
            compositor.face(leaf.scan)
        compositor.keep_together(2 if len(leaf.columns) > 1 else 1)
        for column in leaf.columns:
            compositor.set(column, SIZE)
        yield from compositor.take_full()
    for text in ("", "", *volume.colophon):
        compositor.set(Column([Sort(text)], 2), 8)
    yield from compositor.sheets


class _Compositor:
    def __init__(self, typeface: Typeface) -> None:
        self._typeface, self.sheets, self._taken = typeface, [Sheet()], 0
        self._edge, self._x, self._y = float(WIDTH - MARGIN), 0.0, 0.0
        self._ruby_end = 0.0

    def take_full(self) -> list[Sheet]:
        full, self.sheets = self.sheets[:-1], self.sheets[-1:]
        self._taken += len(full)
        return full

    def face(self, scan: Picture) -> None:
        if (self._taken + len(self.sheets)) % 2 == 0:
            self.sheets.append(Sheet())
        self.sheets.append(Sheet(scan=scan))
        self._turn_over()

    def keep_together(self, columns: int) -> None:
        if self._edge - 2 * SIZE * columns < MARGIN:
            self._turn_over()

    def set(self, column: Column, size: float) -> None:
        top = MARGIN + min(column.indent, 30) * size
        self._begin_column(size, top)
        for sort in (part for whole in column.sorts for part in _breakable(whole)):
            length = self._room_for(sort, size)
            needed = length + (size if sort.text in NEVER_LAST else 0)
            if self._y + needed > HEIGHT - MARGIN + (size if sort.text in NEVER_FIRST else 0) and self._y > top:
                self._begin_column(size, top)
            self._clear_of_ruby(sort, size, length)
            self._place(sort, size, length)
            self._y += length

    def _turn_over(self) -> None:
        self.sheets.append(Sheet())
        self._edge = WIDTH - MARGIN

    def _begin_column(self, size: float, top: float) -> None:
        if self._edge - 2 * size < MARGIN:
            self._turn_over()
        self._x, self._y, self._edge = self._edge - size, top, self._edge - 2 * size
        self._ruby_end = 0.0

    def _length(self, text: str, size: float) -> float:
        return sum(self._typeface.shape(each).advance for each in characters(text)) * size / EM

    def _room_for(self, sort: Sort, size: float) -> float:
        """Ruby may hang over its neighbours by half a character on each side."""
        own = self._length(sort.text, size * _SCALES[sort.face])
        if sort.is_plain:
            return own
        beside = (self._length(side, size / 2) - size for side in (sort.right, sort.left))
        return max(own, *beside, *(self._length(half, _half_size(sort, size)) for half in sort.halves))

    def _clear_of_ruby(self, sort: Sort, size: float, length: float) -> None:
        """Moves down where its ruby would run into the ruby above."""
        if sort.right:
            overhang = (self._length(sort.right, size / 2) - length) / 2
            self._y = max(self._y, self._ruby_end + overhang)
            self._ruby_end = self._y + length + overhang

    def _place(self, sort: Sort, size: float, length: float) -> None:
        sheet, grey = self.sheets[-1], sort.is_unverified

        def centred(text: str, shift: float, scaled: float) -> Type:
            return Type(text, self._x + shift * size, self._y + (length - self._length(text, scaled)) / 2, scaled, grey)

        own = centred(sort.text, _SHIFTS.get(sort.face, 0), size * _SCALES[sort.face])
        (sheet.beside if sort.face in _SHIFTS else sheet.text).append(own)
        for number, half in enumerate(sort.halves):
            scaled = _half_size(sort, size)
            sheet.text.append(
                Type(half, self._x + ((max(2, len(sort.halves)) - 1) / 2 - number) * scaled, self._y, scaled, grey)
            )
        dots = "﹅" if sort.is_dotted and not sort.right else ""
        sheet.beside += [
            centred(side, shift, size / 2) for side, shift in ((sort.right or dots, 0.76), (sort.left, -0.76)) if side
        ]
        if sort.is_struck:
            sheet.strikes.append((self._x, self._y, self._y + length))


def _half_size(sort: Sort, size: float) -> float:
    return 1.3 * size / max(2, len(sort.halves))


def _breakable(sort: Sort) -> list[Sort]:
    """In pieces between which a column may end. Long ruby and half-lines are shared out over several."""
    if sort.is_plain:
        return [replace(sort, text=each) for each in characters(sort.text)]
    parts = [characters(text) for text in (sort.text, sort.right, sort.left, *sort.halves)]
    count = -(-max(map(len, parts)) // LONGEST_UNBROKEN)
    if sort.halves and count > 1:
        # Half-lines are read column by column, so a long note runs on in pairs.
        flow = characters("".join(sort.halves))
        pairs = (flow[start : start + 2 * LONGEST_UNBROKEN] for start in range(0, len(flow), 2 * LONGEST_UNBROKEN))
        return [replace(sort, halves=("".join(p[: (len(p) + 1) // 2]), "".join(p[(len(p) + 1) // 2 :]))) for p in pairs]
    if count <= 1:
        return [sort]
    shares = [["".join(p[len(p) * n // count : len(p) * (n + 1) // count]) for p in parts] for n in range(count)]
    return [replace(sort, text=text, right=right, left=left) for text, right, left in shares]
