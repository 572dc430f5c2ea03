"""CODH's coordinate tables: a row for each character, with its code point, image, box and place in the order."""

import re
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

from natsort import natsort_key, natsorted

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import Table, read_table
from fudeato_ocr.formats.values import coordinate, image_key, role_named, state_named
from fudeato_ocr.image_formats import IMAGE_SUFFIXES
from fudeato_ocr.messages import _
from fudeato_ocr.nesting import nest
from fudeato_ocr.page import Box, Role
from fudeato_ocr.spans import IN_THE_COLUMN, spans_for
from fudeato_ocr.text import characters
from fudeato_ocr.transcription import LEFT_OUT, Character, Line, Region, Transcription

COLUMNS = ("Unicode", "Image", "X", "Y", "Width", "Height")
OPTIONAL_COLUMNS = ("Block ID", "Char ID", "Line", "Role", "State")
TABLE_NAME = re.compile(r"(?:^|_)(coordinate|partial)\.(?:csv|tsv|txt|xlsx)(?:\.gz)?$", re.IGNORECASE)
_CODE_POINTS = re.compile(r"(?:U\+[0-9A-F]{4,6}[\s_,+]*)+", re.IGNORECASE)


class _Row(NamedTuple):
    text: str
    box: Box
    state: str
    role: Role
    block: str
    order: str
    line: str


def read_coordinates(data: bytes, name: str = "") -> list[Transcription]:
    """A table named `*_partial.csv` leaves some of its pages' characters out. Boxes may have no area."""
    pages: dict[str, list[_Row]] = defaultdict(list)
    for line, cells in _named_cells(read_table(data, name, COLUMNS)):
        try:
            pages[cells["Image"]].append(_row(cells))
        except InputError as error:
            cause = _("line %(line)d: %(cause)s") % {"line": line, "cause": error}
            raise InputError(f"{name}: {cause}" if name else cause) from error
    kind = TABLE_NAME.search(name)
    complete = kind is None or kind[1].lower() != "partial"
    return [_page(image, list(dict.fromkeys(rows)), complete) for image, rows in pages.items()]


def with_lines_found_again(page: Transcription) -> Transcription:
    """After its boxes were turned: a table's lines were found from where they lay before."""
    rows = [
        _Row(each.text, each.box, each.state, each.role, "", str(number) if page.ordered else "", "")
        for number, each in enumerate(page.characters)
        if each.box
    ]
    return replace(page, regions=_page(page.image, rows, page.complete).regions)


def by_image(pages: Iterable[Transcription]) -> dict[str, Transcription]:
    """By `image_key`. Of two tables for one image, the complete one counts."""
    return {image_key(page.image): page for page in sorted(pages, key=lambda page: page.complete)}


def read_folder(folder: Path) -> list[tuple[Path, Transcription | None]]:
    """Each image of `images/` in natural order, with what the tables beside that folder say of it."""
    tables = [path for path in sorted(folder.glob("[!.]*")) if TABLE_NAME.search(path.name)]
    labels = by_image(page for table in tables for page in read_coordinates(table.read_bytes(), table.name))
    images = [path for path in folder.glob("images/[!.]*") if path.suffix.lower() in IMAGE_SUFFIXES]
    return [(path, labels.get(image_key(path.name))) for path in natsorted(images, key=str)]


def _named_cells(table: Table) -> Iterator[tuple[int, dict[str, str]]]:
    columns = {}
    for name in COLUMNS + OPTIONAL_COLUMNS:
        with suppress(ValueError):
            columns[name] = table.column(name)
    for line, cells in table.rows:
        named = dict.fromkeys(OPTIONAL_COLUMNS, "") | {name: cells[index] for name, index in columns.items()}
        # A total or a remark under the table names no image and no code point.
        if named["Image"] or _CODE_POINTS.match(named["Unicode"]):
            yield line, named


def _row(cells: dict[str, str]) -> _Row:
    if empty := [name for name in COLUMNS if not cells[name]]:
        raise InputError(_("%(column)s is empty. Fill it in, or delete the row.") % {"column": empty[0]})
    box = Box(*(_number(cells[name]) for name in ("X", "Y", "Width", "Height")))
    if box.width < 0 or box.height < 0:
        raise InputError(_("a box cannot be %(width)d x %(height)d pixels. Correct it in the file.") % box._asdict())
    state, role = state_named([cells["State"]]), role_named([cells["Role"]]) or Role.MAIN
    return _Row(_text(cells["Unicode"]), box, state, role, cells["Block ID"], cells["Char ID"], cells["Line"])


def _number(cell: str) -> int:
    """Spreadsheets add thousands separators and decimal commas. No page is measured to a thousandth of a pixel."""
    plain = unicodedata.normalize("NFKC", cell).replace("−", "-").lstrip("'")
    if grouped := re.fullmatch(r"(-?[1-9]\d{0,2}(?:[, '’]\d{3})+|-?[1-9]\d{0,2}(?:\.\d{3})+)([.,]\d{1,2})?", plain):
        if re.fullmatch(r"-?\d+\.\d{3}", plain):
            message = _('"%(text)s" may be a decimal or a thousand. Save the table with whole, plain numbers.')
            raise InputError(message % {"text": cell})
        plain = re.sub(r"[^-\d]", "", grouped[1]) + (grouped[2] or "")
    return coordinate(plain.replace(",", "."))


def _text(cell: str) -> str:
    code = unicodedata.normalize("NFKC", cell)
    if _CODE_POINTS.fullmatch(code):
        points = [int(digits, 16) for digits in re.findall("[0-9A-Fa-f]+", code)]
        if all(point <= sys.maxunicode and unicodedata.category(chr(point)) not in ("Cc", "Cs") for point in points):
            return "".join(map(chr, points))
    elif len(characters(cell)) == 1:
        return cell
    raise InputError(
        _('"%(text)s" is not a character. Write one character, or its code as U+81EA.') % {"text": cell[:40]}
    )


def _page(image: str, rows: list[_Row], complete: bool) -> Transcription:
    ordered = all(row.order for row in rows)
    rows = _in_order(rows) if ordered else rows
    horizontal = ordered and _runs_across(rows)
    if all(row.line for row in rows):
        lines = [
            list(line) for _, line in groupby(rows, key=lambda row: (row.line, row.role in IN_THE_COLUMN or row.role))
        ]
    else:
        lines = _break_lines(rows, horizontal) if ordered else _find_columns(rows)
    columns = nest([Line(tuple(map(_character, line))) for line in lines], horizontal)
    return Transcription((Region(columns, horizontal=horizontal),), image=image, complete=complete, ordered=ordered)


def _character(row: _Row) -> Character:
    return Character(row.text, row.box, spans_for(row.role), row.state, is_left_out=row.text == LEFT_OUT)


def _in_order(rows: list[_Row]) -> list[_Row]:
    """Most tables number a page's characters through. Some start again in each block, and some in each column."""
    if len({row.order for row in rows}) == len(rows):
        return sorted(rows, key=lambda row: natsort_key(row.order))
    if len({(row.block, row.order) for row in rows}) == len(rows):
        return sorted(rows, key=lambda row: (natsort_key(row.block), natsort_key(row.order)))
    blocks = groupby(sorted(rows, key=lambda row: natsort_key(row.block)), lambda row: row.block)
    return [row for _, block in blocks for column in _find_columns(list(block)) for row in column]


def _runs_across(rows: Sequence[_Row]) -> bool:
    steps = [_step(before.box, after.box) for before, after in pairwise(rows)]
    return sum(across > abs(down) for across, down in steps) > len(steps) / 2


def _break_lines(rows: Sequence[_Row], horizontal: bool) -> list[list[_Row]]:
    """A line ends where the next character goes back, or well to one side."""
    size, lines = _usual_size(rows), [[rows[0]]]
    for before, row in pairwise(rows):
        aside, onward = _step(before.box, row.box)[:: -1 if horizontal else 1]
        if onward < -size / 4 or abs(aside) > 1.5 * size or row.role != before.role:
            lines.append([])
        lines[-1].append(row)
    return lines


def _find_columns(rows: Sequence[_Row]) -> list[list[_Row]]:
    """Going down the page, each character joins the column whose last character is most nearly above it."""
    size = _usual_size(rows)
    columns: list[list[_Row]] = []
    for row in sorted(rows, key=lambda row: row.box.centre[::-1]):
        offsets = [
            (abs(_step(column[-1].box, row.box)[0]), index)
            for index, column in enumerate(columns)
            if column[-1].role == row.role
        ]
        offset, nearest = min(offsets, default=(size, 0))
        if offset < 0.7 * size:
            columns[nearest].append(row)
        else:
            columns.append([row])
    return sorted(columns, key=lambda column: -median(row.box.centre[0] for row in column))


def _step(before: Box, after: Box) -> tuple[float, float]:
    return after.centre[0] - before.centre[0], after.centre[1] - before.centre[1]


def _usual_size(rows: Sequence[_Row]) -> float:
    return median(max(row.box.width, row.box.height) for row in rows)
