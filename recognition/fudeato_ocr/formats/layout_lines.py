"""What PAGE and ALTO share: a line holds one kind of writing, and knows nothing of ruby bases or editors' marks.

So a column goes out as one line and each run of its ruby as another. Notes on the column's line hold its Koji, which
gives the structure back on the way in. Files without such notes get theirs from the boxes.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from fudeato_ocr.formats.koji import koji_of_line, read_koji_lines
from fudeato_ocr.nesting import nest
from fudeato_ocr.page import Box, Outline, Role
from fudeato_ocr.spans import BESIDE_THE_COLUMN, IN_THE_COLUMN, spans_for
from fudeato_ocr.text import characters
from fudeato_ocr.transcription import LEFT_OUT, STATES, SUGGESTED, Character, Line, Region, bounds

_LATER_PART = re.compile(r"(l[0-9a-f-]{36})_\d+")
_STATE_OF_LETTER = {state[0]: state for state in STATES}


class LayoutLine(NamedTuple):
    line: Line
    role: Role
    notes: dict[str, str]


def layout_lines(line: Line, name: str) -> Iterator[LayoutLine]:
    """Their ids begin with `name`."""
    column, roles = line.column, {each.role for each in line.column}
    states = "".join(each.state[:1] or "-" for each in line.characters)
    notes = {
        "koji": "　" * line.indent + koji_of_line(line) if line.indent or any(c.spans for c in line.characters) else "",
        "states": states if not all(each.sure_box for each in line.characters) else "",
        "folio": line.folio,
        "unplaced": "" if line.box else "true",
    }
    role = roles.pop() if len(roles) == 1 else Role.MAIN
    yield LayoutLine(replace(line, characters=column, outline=outline_of(line), id=name), role, _said(notes))
    for number, run in enumerate(line.asides, 1):
        if box := bounds(run):
            yield LayoutLine(Line(run, box.corners, id=f"{name}_{number}"), run[0].role, {"beside": name})


def outline_of(line: Line) -> Outline | None:
    return line.outline or (box.corners if (box := line.box) else None)


def baseline_of(line: Line, region: Region) -> Outline | None:
    """Where none is stored, it runs through the middle of the line in the direction of reading."""
    if line.baseline or not (box := line.box):
        return line.baseline
    x, y = (round(value) for value in box.centre)
    down, across = ((x, box.y), (x, box.bottom)), ((box.x, y), (box.right, y))
    ways = [down, across, down[::-1], across[::-1]]
    return ways[(region.turn // 90 + region.horizontal) % 4]


def runs_across(lines: Sequence[LayoutLine], turn: int = 0) -> bool:
    """For a file that does not say which way its text runs."""
    boxes = [box for each in lines if len(each.line.characters) > 1 and (box := each.line.box)]
    return 2 * sum((box.width > box.height) != (turn % 180 == 90) for box in boxes) > len(boxes)


def characters_in(text: str, box: Box | None = None, outline: Outline | None = None) -> list[Character]:
    """The box is a character's own only if the text is one character."""
    letters = characters(text.strip("\n").replace("\n", " ").replace("\t", " "))
    placed = Character("", box, outline=outline) if len(letters) == 1 and box and box.area > 0 else Character("")
    return [placed._replace(text=letter, is_left_out=letter == LEFT_OUT) for letter in letters]


def corrected(parts: Sequence[Character], text: str) -> list[Character]:
    """People correct a line's text and leave its words and glyphs as they were, so the text wins, on their boxes."""
    if not text.strip():
        return list(parts)
    whole = sorted({each.text for each in parts if len(characters(each.text)) > 1}, key=len, reverse=True)
    pieces = re.split(f"({'|'.join(map(re.escape, whole))})", text.strip()) if whole else [text.strip()]
    wanted = [each for piece in pieces for each in ([Character(piece)] if piece in whole else characters_in(piece))]
    written = [index for index, each in enumerate(wanted) if not each.text.isspace()]
    inked = [each for each in parts if not each.text.isspace()]
    for old, new in _pairs(inked, [wanted[index] for index in written]).items():
        given = wanted[written[new]]
        wanted[written[new]] = inked[old]._replace(text=given.text, is_left_out=given.is_left_out)
    return wanted


def columns_of(found: Sequence[LayoutLine], horizontal: bool, turn: int) -> tuple[Line, ...]:
    """The lines of one region."""
    found, beside = _rejoined(found), defaultdict[str, list[Character]](list)
    noted = {each.line.id for each in found if "koji" in each.notes}
    for each in found:
        if each.notes.get("beside") in noted:
            beside[each.notes["beside"]] += each.line.characters
    lines = [_column(each, beside[each.line.id]) for each in found if each.notes.get("beside") not in noted]
    lines = [line for line in lines if line.characters or line.outline]
    return tuple(lines) if noted else nest(lines, horizontal, turn=turn)


def _rejoined(found: Sequence[LayoutLine]) -> list[LayoutLine]:
    """Version 1.0 cut a line wherever the role changed, and numbered the later parts."""
    lines: list[LayoutLine] = []
    for each in found:
        part = _LATER_PART.fullmatch(each.line.id)
        if part and lines and part[1] == lines[-1].line.id and not each.notes:
            characters = (*_with_roles(lines[-1]), *_with_roles(each))
            lines[-1] = LayoutLine(Line(characters, id=part[1]), Role.MAIN, {})
        else:
            lines.append(each)
    return lines


def _with_roles(found: LayoutLine) -> list[Character]:
    return [each._replace(spans=each.spans or spans_for(found.role)) for each in found.line.characters]


def _column(found: LayoutLine, beside: list[Character]) -> Line:
    line, _, notes = found
    line = replace(
        line, id="", folio=notes.get("folio", "")[:40], outline=None if "unplaced" in notes else line.outline
    )
    if "koji" not in notes:
        return replace(line, characters=tuple(_with_states(_with_roles(found), notes)))
    marked = read_koji_lines(notes["koji"].replace("\n", ""), prefix=f"{found.line.id[-12:]}-")[0]
    characters = _with_states(marked.characters, notes)
    asides = [index for index, each in enumerate(characters) if each.role in BESIDE_THE_COLUMN]
    for old, new in _pairs(beside, [characters[index] for index in asides]).items():
        characters[asides[new]] = beside[old]._replace(spans=characters[asides[new]].spans)
    return replace(line, characters=tuple(_in_structure(line.characters, characters)), indent=marked.indent)


def _in_structure(column: Sequence[Character], marked: Sequence[Character]) -> Iterator[Character]:
    """The column as the file has it now, in the spans of the Koji, which another program may have left behind."""
    places = [index for index, each in enumerate(marked) if each.role in IN_THE_COLUMN]
    twins = {places[old]: new for old, new in _pairs([marked[index] for index in places], column).items()}
    done = 0
    for index, each in enumerate(marked):
        if index in twins:
            yield from (added._replace(spans=()) for added in column[done : twins[index]])
            done = twins[index] + 1
            yield column[done - 1]._replace(spans=each.spans, state=column[done - 1].state or each.state)
        elif each.role not in IN_THE_COLUMN:
            yield each
    yield from (added._replace(spans=()) for added in column[done:])


def _with_states(characters: Sequence[Character], notes: dict[str, str]) -> list[Character]:
    """A letter for each character. Where they no longer match, nothing counts as checked unless all was."""
    letters = notes.get("states", "")
    if letters and len(letters) != len(characters):
        letters = (letters[0] if len(set(letters)) == 1 else SUGGESTED[0]) * len(characters)
    states = (_STATE_OF_LETTER.get(letter, "") for letter in letters.ljust(len(characters)))
    return [each._replace(state=each.state or state) for each, state in zip(characters, states, strict=False)]


def _pairs(old: Sequence[Character], new: Sequence[Character]) -> dict[int, int]:
    """Those that stay, and those that are replaced one for one between others that stay."""
    edits = Levenshtein.opcodes([each.text for each in old], [each.text for each in new]).as_list()
    is_uneven = [False, *(tag in ("insert", "delete") for tag, *_ in edits), False]
    return {
        start + step: new_start + step
        for number, (tag, start, end, new_start, _) in enumerate(edits)
        if tag == "equal" or (tag == "replace" and not is_uneven[number] and not is_uneven[number + 2])
        for step in range(end - start)
    }


def _said(notes: dict[str, str]) -> dict[str, str]:
    return {name: value for name, value in notes.items() if value}
