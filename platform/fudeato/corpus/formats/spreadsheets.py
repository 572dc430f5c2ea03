"""One table as a CSV file or an Excel workbook. Text stays text in both."""

import csv
from collections.abc import Iterable, Sequence
from io import BytesIO, StringIO
from typing import TextIO

from fudeato_ocr.formats.xml_writing import legal

FORMULA_STARTS = tuple("=+-@\t\r\n＝＋－＠")
Rows = Iterable[Iterable[object]]


def as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell


def write_rows(file: TextIO, rows: Rows) -> None:
    csv.writer(file).writerows(map(as_text, row) for row in rows)


def csv_of(rows: Rows) -> bytes:
    write_rows(file := StringIO(), rows)
    return file.getvalue().encode("utf-8-sig")


def xlsx_of(rows: Rows, title: str, widths: Sequence[int]) -> bytes:
    from openpyxl import Workbook  # Slow to load.
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = width

    def cell_of(value: object) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, legal(value))
        cell.data_type, cell.number_format = "s", "@"  # Neither a formula nor, once edited, a date.
        return cell

    for row in rows:
        sheet.append(list(map(cell_of, row)))
    book.save(file := BytesIO())
    return file.getvalue()
