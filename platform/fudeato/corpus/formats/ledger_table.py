"""A ledger's rows as a table, the same in every file."""

from collections.abc import Iterable, Iterator

from fudeato.tags.ledgers import LedgerRow
from fudeato.tags.tagger import Tagger
from fudeato_ocr.spans import SpanKind

COLUMNS = {
    "document": 24,
    "page": 12,
    "line": 6,
    "item": 12,
    "text": 30,
    "amount": 12,
    "unit": 6,
    "place": 16,
    "person": 16,
    "standing": 12,
    "check": 12,
    "sum": 12,
    "verified": 9,
    "link": 44,
}
"""Each with its width."""


def table_rows(rows: Iterable[LedgerRow], tagger: Tagger, site: str) -> Iterator[tuple[object, ...]]:
    """Names are given as the index has them."""
    for each in rows:
        row, amount = each.row, each.row.amount
        where = each.page.document.title, str(each.page), each.number
        names = tagger.heading_of(SpanKind.PLACE, row.place), tagger.heading_of(SpanKind.PERSON, row.person)
        check = row.standing.value, each.check.verdict.value, each.check.sum, each.is_verified
        yield *where, row.item, amount.text, amount.amount, amount.unit, *names, *check, site + each.path
