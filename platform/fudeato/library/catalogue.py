"""Choosing and ordering a collection's documents by what their catalogue says."""

from typing import Any, NamedTuple

from django.db.models import BooleanField, F, Func, Q, QuerySet, TextField, Value
from django.db.models.expressions import OrderBy
from django.db.models.functions import Cast, NullIf

from fudeato.library.models import CATALOGUE_HEADINGS, Document
from fudeato_ocr.lexicon.dates import sorting_day

_SORT_COLUMNS = {"number": "number_key", "date": "day"}


class _HasEntry(Func):
    """Whether a document's metadata has the text under this label, or under any."""

    output_field = BooleanField()

    def as_sql(self, compiler: Any, connection: Any, *_: Any, **__: Any) -> tuple[str, list[Any]]:  # type: ignore[override]
        column, label, text = (compiler.compile(each) for each in self.get_source_expressions())
        entries = f"SELECT 1 FROM jsonb_array_elements({column[0]}) entry"
        holds = f"{label[0]} IN ('', entry->>'label') AND strpos(lower(entry->>'value'), lower({text[0]})) > 0"
        return f"EXISTS ({entries} WHERE {holds})", [*column[1], *label[1], *text[1]]


class Selection(NamedTuple):
    words: str = ""
    field: str = ""
    """One of `CATALOGUE_HEADINGS`, or a label in the metadata. Without one, any field will do."""
    year_from: int | None = None
    year_to: int | None = None

    def condition(self, path: str = "") -> Q:
        years = {f"{path}day__year__gte": self.year_from, f"{path}day__year__lte": self.year_to}
        has_words = (self._has(word, path) for word in self.words.split())
        return Q(*has_words, **{lookup: year for lookup, year in years.items() if year})

    def _has(self, word: str, path: str) -> Q:
        if self.field in CATALOGUE_HEADINGS:
            return Q(**{f"{path}{self.field}__icontains": word})
        own = {} if self.field else {f"{path}{name}__icontains": word for name in CATALOGUE_HEADINGS}
        return Q(_HasEntry(F(f"{path}metadata"), Value(self.field), Value(word)), **own, _connector=Q.OR)


def year_of(written: str) -> int | None:
    """From 1833, or from 天保4."""
    if written.isdecimal() and 0 < int(written[:5]) < 9999:
        return int(written)
    return day.year if (day := sorting_day(written)) else None


def in_order(documents: QuerySet[Document], sort: str) -> QuerySet[Document]:
    """By a field or a metadata label, with a minus for the reverse. Documents that lack it come last."""
    name = sort.removeprefix("-") or "number"
    if name in CATALOGUE_HEADINGS:
        column: Any = F(_SORT_COLUMNS.get(name, name))
    else:
        path = Value("$[*] ? (@.label == $label).value")
        label = Func(Value("label"), Cast(Value(name), TextField()), template="jsonb_build_object(%(expressions)s)")
        column = Func(
            F("metadata"),
            path,
            label,
            template="jsonb_path_query_first(%(expressions)s) #>> '{}'",
            output_field=TextField(),
        )
    key = column if name == "date" else NullIf(column, Value(""), output_field=TextField())
    return documents.order_by(OrderBy(key, descending=sort.startswith("-"), nulls_last=True), "number_key", "pk")


def other_labels(documents: QuerySet[Document]) -> list[str]:
    """Those in the documents' metadata, as they first appear."""
    rows = documents.exclude(metadata=[]).order_by("pk").values_list("metadata", flat=True)
    return list(dict.fromkeys(entry["label"] for entries in rows for entry in entries if entry["label"]))
