"""The one place that decodes users' text and table files, however they were saved. Loads no torch."""

import codecs
import csv
import gzip
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple
from xml.etree.ElementTree import ParseError

from fudeato_ocr.errors import InputError

MAX_EXPANDED_BYTES = 256 * 2**20
MAX_TITLE_ROWS = 20
DELIMITERS = "\t,;|"

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_RARE_IN_REAL_TEXT = re.compile("[\x80-\x9f\ue000-\uf8ff\uff61-\uff9f]")
_PADDING = " \t\n\x0b\x0c\xa0\u2007\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
_SAVE_AGAIN = "Save it as UTF-8 text, CSV or xlsx."


class Row(NamedTuple):
    line: int
    """Counted from 1, as an editor or a spreadsheet shows it."""
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    header: tuple[str, ...]
    rows: list[Row]
    """Each has at least as many cells as the header."""

    def column(self, name: str) -> int:
        return [_fold(cell) for cell in self.header].index(_fold(name))


def decode_text(data: bytes) -> str:
    """The text of a UTF-8, UTF-16, Shift_JIS or EUC-JP file, gzipped or not, with "\\n" for every line end."""
    text = _decode(_gunzip(data)).lstrip("\ufeff").rstrip("\x1a").replace("\x00", "")
    if _CONTROL.search(text):
        raise InputError(f"This is not a text file. {_SAVE_AGAIN}")
    return re.sub("\r\r\n|\r\n|[\r\x85\u2028\u2029]", "\n", text)


def read_rows(data: bytes, name: str = "") -> list[Row]:
    """The rows of a CSV, TSV, text or xlsx file, trimmed, without empty ones. `name` is for messages."""
    try:
        data = _gunzip(data)
        rows = _sheet_rows(data) if data.startswith(b"PK\x03\x04") else _text_rows(decode_text(data))
        trimmed = (Row(line, _trim(cells)) for line, cells in rows)
        return [row for row in trimmed if row.cells]
    except InputError as error:
        raise InputError(_named(name, str(error))) from error


def read_table(data: bytes, name: str = "", columns: Sequence[str] = ()) -> Table:
    """A header, which must hold `columns`, and the rows under it. A title above the header is passed over."""
    return find_table(read_rows(data, name), name, columns)


def find_table(rows: Sequence[Row], name: str = "", columns: Sequence[str] = ()) -> Table:
    if not rows:
        raise InputError(_named(name, "The file is empty."))
    index = _row_with(rows, columns, name) if columns else _first_full_row(rows)
    header = rows[index].cells
    padded = [
        Row(line, cells + ("",) * (len(header) - len(cells)))
        for line, cells in rows[index + 1 :]
        if cells != header  # Files that were joined end to end repeat their header.
    ]
    return Table(header, padded)


def usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width))


def _first_full_row(rows: Sequence[Row]) -> int:
    width = usual_width(rows)
    return next((index for index, row in enumerate(rows[:MAX_TITLE_ROWS]) if len(row.cells) >= width), 0)


def _row_with(rows: Sequence[Row], columns: Sequence[str], name: str) -> int:
    missing = [
        [column for column in columns if _fold(column) not in map(_fold, row.cells)] for row in rows[:MAX_TITLE_ROWS]
    ]
    nearest = min(missing, key=len)
    if nearest:
        raise InputError(_named(name, f"The header lacks these columns: {', '.join(nearest)}."))
    return missing.index(nearest)


def _fold(heading: str) -> str:
    return re.sub(r"[\s_-]", "", heading).casefold()


def _named(name: str, message: str) -> str:
    return f"{name}: {message}" if name else message


def _trim(cells: Sequence[str]) -> tuple[str, ...]:
    trimmed = [cell.strip(_PADDING) for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return tuple(trimmed)


def _gunzip(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        expanded = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_EXPANDED_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError("The gzip file is damaged or cut short.") from error
    _check_expanded_size(len(expanded))
    return expanded


def _check_expanded_size(size: int) -> None:
    if size > MAX_EXPANDED_BYTES:
        raise InputError(f"The file expands to more than {MAX_EXPANDED_BYTES // 2**20} MB.")


def _decode(data: bytes) -> str:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"This is an old or password-protected Office file. {_SAVE_AGAIN}")
    if encoding := _marked_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(f"The {encoding.upper()} text is damaged at byte {error.start}.") from error
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        return _decode_legacy(data, error.start)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\x1b$B" in data[:4096]:
        return "iso2022_jp"
    head = data[:4096]
    if b"\x00" not in head:
        return None
    # Unmarked UTF-16, or a stray NUL. Counting zero bytes misleads, since 一 is U+4E00.
    return max(("utf-16-le", "utf-16-be", None), key=lambda e: _plausibility(head.decode(e or "utf-8", "replace")))


def _plausibility(text: str) -> int:
    return len(re.findall("[\t\n\r -~\u3000-\u30ff]", text)) - 2 * len(re.findall("[\x00\ufffd]", text))


def _decode_legacy(data: bytes, first_bad_byte: int) -> str:
    # Much EUC-JP is also valid Shift_JIS, where it reads as half-width katakana.
    readings = []
    for encoding in ("cp932", "euc_jp"):
        try:
            readings.append(data.decode(encoding))
        except UnicodeDecodeError:
            continue
    # Damaged UTF-8 can pass for Shift_JIS too, but no Shift_JIS text begins with a long run of valid UTF-8 kanji.
    if not readings or len(re.findall("[\u3000-\u9fff]", data[:first_bad_byte].decode())) >= 4:
        line = data.count(b"\n", 0, first_bad_byte) + 1
        raise InputError(f"Line {line} is not UTF-8, UTF-16, Shift_JIS or EUC-JP text. {_SAVE_AGAIN}")
    return min(readings, key=lambda text: len(_RARE_IN_REAL_TEXT.findall(text)))


def _text_rows(text: str) -> Iterator[tuple[int, Sequence[str]]]:
    if declared := re.match(r'"?sep=(.)"?\n', text):
        text, delimiter = "\n" + text[declared.end() :], declared[1]
    else:
        delimiter = _guess_delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quotation mark that never closes swallows the rows below it, delimiters and all.
            if any(cell.count("\n") > 1 and cell.count(delimiter) > 1 for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"Line {line} cannot be read: {error}.") from error


def _guess_delimiter(text: str) -> str:
    lines = list(islice((re.sub('"[^"]*"', "", line) for line in io.StringIO(text) if line.strip()), 200))
    counts = {delimiter: sum(delimiter in line for line in lines) for delimiter in DELIMITERS}
    best = max(counts, key=counts.__getitem__)
    # A comma in the title of a plain word list separates nothing.
    return best if counts[best] > 1 or len(lines) <= 2 else "\t"


def _sheet_rows(data: bytes) -> list[tuple[int, Sequence[str]]]:
    """The first visible sheet that holds anything."""
    import openpyxl  # Slow to load, and every process of the site imports this module.

    try:
        _check_expanded_size(sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()))
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some programs state a wrong size.
            values = enumerate(sheet.iter_rows(values_only=True), 1)
            rows: list[tuple[int, Sequence[str]]] = [(n, [_cell_text(v) for v in row]) for n, row in values if row]
            if sheet.sheet_state == "visible" and any(any(cells) for _, cells in rows):
                return rows
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, ParseError, KeyError, OSError, TypeError, ValueError) as error:
        raise InputError(f"This is not an xlsx workbook, or it is damaged. {_SAVE_AGAIN}") from error
    return []


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
