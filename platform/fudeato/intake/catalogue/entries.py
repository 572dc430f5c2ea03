"""A catalogue's rows as descriptions of documents."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from fudeato.intake.catalogue.columns import IGNORED, JOINED, OTHER
from fudeato.library.numbers import number_key
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import Row, Table

LONGEST_NUMBER = 200
_PADDED = re.compile(r"^(\d{4}-\d\d-\d\d(?= )|\d+(?=\.))(?: 00:00:00|\.0)$")
"""A day or a whole number, as a spreadsheet writes it out."""
_NUMBER_AS_DATE = re.compile(
    r"\d{4}-\d\d-\d\d \d\d:.*|\d\d?月\d\d?日|(19|20)\d\d/\d\d?/\d\d?|\d\d?-[A-Z][a-z]{2}|[A-Z][a-z]{2}-\d\d"
)
_MONTHS = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"
_DITTO = re.compile("[〃″]|同[上前]")


class Entry(NamedTuple):
    line: int
    fields: dict[str, str]
    others: dict[str, str]

    @property
    def key(self) -> str:
        return number_key(self.fields.get("number", ""))


def entries_of(table: Table, fields: Sequence[str]) -> tuple[list[Entry], list[str]]:
    """And why each of the other rows cannot be used."""
    if not {"number", "title", "folder"} & set(fields):
        message = _("No column holds the document number, title or folder. The columns are: %(columns)s.")
        raise InputError(message % {"columns": ", ".join(table.header)})
    entries: dict[tuple[str, ...], Entry] = {}
    refusals, above = [], [""] * len(fields)
    for line, cells in table.rows:
        above = [old if _DITTO.fullmatch(cell) else cell for old, cell in zip(above, cells, strict=True)]
        try:
            entry = _entry(Row(line, tuple(above)), table.header, fields)
            identity = (entry.key,) if entry.key else (entry.fields.get("folder", ""), entry.fields.get("title", ""))
            if identity in entries:
                raise InputError(_("It names the same document as row %(line)d.") % {"line": entries[identity].line})
            entries[identity] = entry
        except InputError as error:
            refusals.append(_("Row %(line)d was left out.") % {"line": line} + f" {error}")
    return list(entries.values()), refusals


def _entry(row: Row, header: Sequence[str], fields: Sequence[str]) -> Entry:
    parts: dict[str, list[str]] = {field: [] for field in fields if field not in (OTHER, IGNORED)}
    others: dict[str, str] = {}
    for heading, field, cell in zip(header, fields, row.cells, strict=True):
        if field in ("number", "folder"):
            _check_number(cell)
        # Our own CSV puts an apostrophe before what Excel would take for a formula.
        text = re.sub("^'(?=[-=+@＝＋－＠])", "", _PADDED.sub(r"\1", cell))
        if field == OTHER:
            others[heading] = "\n".join(filter(None, (others.get(heading), text)))
        elif field != IGNORED and text:
            parts[field].append(
                text + heading if heading in ("年", "月", "日") and not text.endswith(heading) else text
            )
    values = {field: JOINED.get(field, "\n").join(texts) for field, texts in parts.items()}
    if not any(values.get(name) for name in ("number", "title", "folder")):
        raise InputError(_("It has no number, title or folder."))
    if len(values.get("number", "")) > LONGEST_NUMBER:
        raise InputError(_("Its number is longer than %(most)d characters.") % {"most": LONGEST_NUMBER})
    return Entry(row.line, values, others)


def _check_number(cell: str) -> None:
    if _NUMBER_AS_DATE.fullmatch(cell) and (not re.search("[a-z]", cell) or re.search(_MONTHS, cell)):
        message = _(
            "Its number is the date %(date)s: Excel turns a number such as 1-2 into one. Format the column as text, "
            "and type the number again."
        )
        raise InputError(message % {"date": cell.split()[0]})
