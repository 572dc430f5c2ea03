"""The one place that decodes users' text and table files, however they were saved. Loads no torch."""

import codecs
import csv
import gzip
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple
from xml.etree.ElementTree import ParseError

from fudeato_ocr.errors import InputError
from fudeato_ocr.messages import _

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
_LONGEST_ENTRY = 30
_PADDING = " \t\n\x0b\x0c\xa0\u2007\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"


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
        raise _to_save_again(_("This is not a text file."))
    return re.sub("\r\r\n|\r\n|[\r\x85\u2028\u2029]", "\n", text)


def read_rows(data: bytes, name: str = "", columns: Sequence[str] = ()) -> list[Row]:
    """The rows of a CSV, TSV, text or xlsx file, trimmed, without empty ones. `name` is for messages.

    Of a workbook's sheets, one that has `columns` is taken, or else the fullest. Those with the same header follow it.
    """
    try:
        data = _gunzip(data)
        if data.startswith(b"PK\x03\x04"):
            return _table_among([rows for sheet in _sheets(data) if (rows := _trimmed(sheet))], columns)
        return _trimmed(_text_rows(decode_text(data)))
    except InputError as error:
        raise InputError(_named(name, str(error))) from error


def read_table(data: bytes, name: str = "", columns: Sequence[str] = ()) -> Table:
    """A header, which must hold `columns`, and the rows under it. A title above the header is passed over."""
    return find_table(read_rows(data, name, columns), name, columns)


def find_table(rows: Sequence[Row], name: str = "", columns: Sequence[str] = ()) -> Table:
    if not rows:
        raise InputError(_named(name, _("The file is empty. Copy or save it again.")))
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


def _trimmed(rows: Iterable[tuple[int, Sequence[str]]]) -> list[Row]:
    return [Row(line, cells) for line, given in rows if (cells := _trim(given))]


def _table_among(sheets: list[list[Row]], columns: Sequence[str]) -> list[Row]:
    """A workbook often opens with a cover, or with notes on how to use it."""

    def merit(rows: list[Row]) -> tuple[bool, int]:
        names = {_fold(cell) for row in rows[:MAX_TITLE_ROWS] for cell in row.cells}
        short_cells = sum(0 < len(cell) <= _LONGEST_ENTRY and "。" not in cell for row in rows for cell in row.cells)
        return names.issuperset(map(_fold, columns)), short_cells

    if not sheets:
        return []
    header = (best := max(sheets, key=merit))[_first_full_row(best)].cells
    starts = [(rows, [row.cells for row in rows[:MAX_TITLE_ROWS]]) for rows in sheets]
    first, *later = ((rows, cells.index(header)) for rows, cells in starts if header in cells)
    return first[0] + [row for rows, start in later for row in rows[start + 1 :]]


def _first_full_row(rows: Sequence[Row]) -> int:
    width = usual_width(rows)
    return next((index for index, row in enumerate(rows[:MAX_TITLE_ROWS]) if len(row.cells) >= width), 0)


def _row_with(rows: Sequence[Row], columns: Sequence[str], name: str) -> int:
    missing = [
        [column for column in columns if _fold(column) not in map(_fold, row.cells)] for row in rows[:MAX_TITLE_ROWS]
    ]
    nearest = min(missing, key=len)
    if nearest:
        message = _("The header lacks these columns: %(columns)s. Add them, or leave this file out.")
        raise InputError(_named(name, message % {"columns": ", ".join(nearest)}))
    return missing.index(nearest)


def _fold(heading: str) -> str:
    return re.sub(r"[\s_-]", "", heading).casefold()


def _named(name: str, message: str) -> str:
    return f"{name}: {message}" if name else message


def _to_save_again(cause: str) -> InputError:
    return InputError(f"{cause} " + _("Save it as UTF-8 text, CSV or xlsx."))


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
        raise InputError(_("The gzip file is damaged or cut short. Copy or save it again.")) from error
    _check_expanded_size(len(expanded))
    return expanded


def _check_expanded_size(size: int) -> None:
    if size > MAX_EXPANDED_BYTES:
        raise InputError(
            _("The file expands to more than %(size)d MB. Divide it.") % {"size": MAX_EXPANDED_BYTES // 2**20}
        )


def _decode(data: bytes) -> str:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise _to_save_again(_("This is an old or password-protected Office file."))
    if encoding := _marked_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            cause = _("The %(encoding)s text is damaged at byte %(byte)d.")
            raise _to_save_again(cause % {"encoding": encoding.upper(), "byte": error.start}) from error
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
        raise _to_save_again(_("Line %(line)d is not UTF-8, UTF-16, Shift_JIS or EUC-JP text.") % {"line": line})
    return min(readings, key=lambda text: len(_RARE_IN_REAL_TEXT.findall(text)))


def _text_rows(text: str) -> Iterator[tuple[int, Sequence[str]]]:
    text = _with_plain_commas(text)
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
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        message = _("Line %(line)d cannot be read: a quotation mark is not closed, or a cell is too long. Correct it.")
        raise InputError(message % {"line": line}) from error


def _with_plain_commas(text: str) -> str:
    """A table typed with the Japanese input on has ， or 、 between its cells, on most lines."""
    lines = list(islice(filter(str.strip, io.StringIO(text)), 200))
    is_plain = sum(any(each in line for each in DELIMITERS) for line in lines)
    is_wide = sum(bool(re.search("[，、；]", line)) for line in lines)
    if is_wide > max(1, len(lines) / 2, is_plain):
        wide = max("，、；", key=text.count)
        return text.replace(wide, ",")
    is_mixed = is_plain > 1 and any("，" in line and not any(each in line for each in DELIMITERS) for line in lines)
    return (
        re.sub(r"(?m)^[^\t,;|\n]*$", lambda line: line[0].replace("，", ","), text)
        if is_mixed and _guess_delimiter(text) == ","
        else text
    )


def _guess_delimiter(text: str) -> str:
    lines = list(islice((re.sub('"[^"]*"', "", line) for line in io.StringIO(text) if line.strip()), 200))
    counts = {delimiter: sum(delimiter in line for line in lines) for delimiter in DELIMITERS}
    best = max(counts, key=counts.__getitem__)
    # A comma in the title of a plain word list separates nothing.
    return best if counts[best] > 1 or len(lines) <= 2 else "\t"


def _sheets(data: bytes) -> list[list[tuple[int, Sequence[str]]]]:
    """The rows of each visible sheet."""
    import openpyxl  # Slow to load, and every process of the site imports this module.

    try:
        _check_expanded_size(sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()))
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in visible:
            sheet.reset_dimensions()  # Some programs state a wrong size.
        numbered = (enumerate(sheet.iter_rows(values_only=True), 1) for sheet in visible)
        return [[(line, [_cell_text(value) for value in row]) for line, row in rows if row] for rows in numbered]
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, ParseError, KeyError, OSError, TypeError, ValueError) as error:
        raise _to_save_again(_("This is not an xlsx workbook, or it is damaged.")) from error


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
