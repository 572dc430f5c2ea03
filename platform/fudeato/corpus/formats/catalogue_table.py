"""A collection's catalogue as a spreadsheet, in the form that it can be imported in again."""

from collections.abc import Iterator
from io import BytesIO, StringIO

from django.db.models import QuerySet

from fudeato.corpus.formats.excel import write_rows
from fudeato.library.catalogue import other_labels
from fudeato.library.models import CATALOGUE_HEADINGS, Document
from fudeato_ocr.formats.xml_writing import legal


def as_csv(documents: QuerySet[Document]) -> bytes:
    write_rows(file := StringIO(), _rows(documents))
    return file.getvalue().encode("utf-8-sig")


def as_xlsx(documents: QuerySet[Document]) -> bytes:
    from openpyxl import Workbook  # Slow to load.
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("目録")
    sheet.freeze_panes = "A2"
    for letter, width in zip("ABCDEFGH", (12, 44, 24, 24, 24, 8, 8, 36), strict=True):
        sheet.column_dimensions[letter].width = width
    for row in _rows(documents):
        cells = [WriteOnlyCell(sheet, legal(text)) for text in row]
        for cell in cells:
            cell.data_type, cell.number_format = "s", "@"  # Neither a formula nor, once edited, a date.
        sheet.append(cells)
    book.save(file := BytesIO())
    return file.getvalue()


def _rows(documents: QuerySet[Document]) -> Iterator[list[str]]:
    own = CATALOGUE_HEADINGS | ({"folder": "フォルダ名"} if documents.exclude(folder="").exists() else {})
    labels = other_labels(documents)
    yield [*own.values(), *labels]
    for document in documents:
        others = ("\n".join(row["value"] for row in document.metadata if row["label"] == label) for label in labels)
        yield [*(getattr(document, name) for name in own), *others]
