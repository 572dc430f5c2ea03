"""Gives a collection's documents their catalogue entries, whether their scans came before or come after."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext as _

from fudeato.intake.catalogue.entries import Entry, entries_of
from fudeato.library.models import Collection, Document, Page
from fudeato.library.numbers import number_key
from fudeato_ocr.formats.tables import Table
from fudeato_ocr.lexicon.dates import sorting_day


@dataclass
class Outcome:
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    refusals: list[str] = field(default_factory=list)
    without_scans: list[str] = field(default_factory=list)
    without_rows: list[str] = field(default_factory=list)
    undated: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        message = _("Documents: %(added)d new, %(changed)d changed, %(unchanged)d unchanged. Rows left out: %(out)d.")
        return message % (vars(self) | {"out": len(self.refusals)})

    @property
    def lists(self) -> list[tuple[str, list[str]]]:
        named = (
            (_("Rows that have no scans yet"), self.without_scans),
            (_("Documents that no row describes"), self.without_rows),
            (_("Dates that name no year, and sort last"), self.undated),
        )
        return [(heading, names) for heading, names in named if names]


@transaction.atomic
def describe(collection: Collection, table: Table, fields: Sequence[str], *, save: bool = True) -> Outcome:
    """Without `save`, it only tells what would happen. The caller has checked permission."""
    entries, refusals = entries_of(table, fields)
    Collection.objects.select_for_update(no_key=True).get(pk=collection.pk)
    scanned = Page.with_removed.filter(document=OuterRef("pk"))
    documents = list(collection.documents.annotate(has_scans=Exists(scanned)).order_by("pk"))
    shelf, outcome = _Shelf(documents), Outcome(refusals=refusals)
    for entry in entries:
        known = shelf.take(entry)
        document = known or Document(collection=collection)
        is_changed = _fill(document, entry)
        if is_changed and save:
            document.save()
        outcome.added += not known
        outcome.changed += bool(known and is_changed)
        outcome.unchanged += bool(known and not is_changed)
        if not (known and known.has_scans):  # type: ignore[attr-defined]
            outcome.without_scans.append(_name(document))
        if document.date and not sorting_day(document.date):
            outcome.undated.append(f"{_name(document)}: {document.date}")
    outcome.without_rows = [_name(document) for document in documents if document.pk not in shelf.taken]
    return outcome


def awaiting_scans(collection: Collection, folder: str) -> Document | None:
    """The entry for a folder or a PDF that no import has brought before."""
    described = collection.documents.filter(~Q(number="") | ~Q(folder=""), import_key="")
    keys = _keys_of(folder)
    by_folder = {number_key(name): pk for pk, name in described.exclude(folder="").values_list("pk", "folder")}
    for key in keys:
        if found := described.filter(Q(pk=by_folder.get(key)) | Q(number_key=key)).order_by("pk").first():
            return found
    return None


def _keys_of(folder: str) -> list[str]:
    """A folder may be named by its path, by itself, or by the number that its name begins with: 1-2_皆済目録."""
    last = folder.rpartition("/")[2].strip()
    leading = re.match(r".*?\d(?:[-－_ー]?\d)*(?=[\s_－-]*[^\x00-\u2e7f０-９－ー])", last)
    return [key for name in (folder, last, leading[0] if leading else "") if (key := number_key(name))]


class _Shelf:
    """Each document answers to one row."""

    def __init__(self, documents: Sequence[Document]) -> None:
        self.taken: set[int] = set()
        self._numbered: dict[str, list[Document]] = defaultdict(list)
        self._others: dict[str, list[Document]] = defaultdict(list)
        for document in documents:
            if document.number_key:
                self._numbered[document.number_key].append(document)
                continue
            for key in dict.fromkeys((*_keys_of(document.folder or document.title), number_key(document.title))):
                self._others[key].append(document)

    def take(self, entry: Entry) -> Document | None:
        folder, title = (number_key(entry.fields.get(name, "")) for name in ("folder", "title"))
        alike = (self._others[key] for key in (folder, entry.key, title) if key)
        for found in (self._numbered[entry.key], *alike):
            if len(free := [document for document in found if document.pk not in self.taken]) == 1:
                self.taken.add(free[0].pk)
                return free[0]
        return None


def _fill(document: Document, entry: Entry) -> bool:
    """Fields that the file has no column for stay as they are."""
    values: dict[str, object] = dict(entry.fields)
    values["title"] = values.get("title") or document.title or values.get("number") or values.get("folder")
    kept = [row for row in document.metadata if row["label"] not in entry.others]
    values["metadata"] = kept + [{"label": label, "value": value} for label, value in entry.others.items() if value]
    changed = {name: value for name, value in values.items() if getattr(document, name) != value}
    for name, value in changed.items():
        setattr(document, name, value)
    return bool(changed)


def _name(document: Document) -> str:
    return " ".join(dict.fromkeys(filter(None, (document.number, document.title))))
