"""A collection's catalogue as a spreadsheet, in the form that it can be imported in again."""

from collections.abc import Iterator

from django.db.models import QuerySet

from fudeato.corpus.formats.spreadsheets import csv_of, xlsx_of
from fudeato.library.catalogue import other_labels
from fudeato.library.models import CATALOGUE_HEADINGS, Document


def as_csv(documents: QuerySet[Document]) -> bytes:
    return csv_of(_rows(documents))


def as_xlsx(documents: QuerySet[Document]) -> bytes:
    return xlsx_of(_rows(documents), "目録", (12, 44, 24, 24, 24, 8, 8, 36))


def _rows(documents: QuerySet[Document]) -> Iterator[list[str]]:
    own = CATALOGUE_HEADINGS | ({"folder": "フォルダ名"} if documents.exclude(folder="").exists() else {})
    labels = other_labels(documents)
    yield [*own.values(), *labels]
    for document in documents:
        others = ("\n".join(row["value"] for row in document.metadata if row["label"] == label) for label in labels)
        yield [*(getattr(document, name) for name in own), *others]
