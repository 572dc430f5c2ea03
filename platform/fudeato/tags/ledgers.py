"""A ledger's rows with their sums checked. A total may stand pages after its first entry."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from fudeato.library.models import Page
from fudeato.tags.tagger import Tagger
from fudeato.transcription.from_rows import transcriptions_of
from fudeato_ocr.lexicon.ledger_rows import Row, Standing, ledger_rows
from fudeato_ocr.lexicon.ledger_sums import Check, Verdict, check_sums
from fudeato_ocr.transcription import VERIFIED, Transcription

PAGES_AROUND = 10
PAGES_A_QUERY = 20
VERDICTS = {
    Verdict.UNCHECKED: "",
    Verdict.AGREES: _("The sum agrees"),
    Verdict.DIFFERS: _("The entries add up to %(sum)s"),
    Verdict.LOOK_AGAIN: _("Look again"),
}


class LedgerRow(NamedTuple):
    page: Page
    number: int
    """Of its line on the page, from 1."""
    row: Row
    check: Check

    @property
    def amount(self) -> str:
        return figure(self.row.amount.amount)

    @property
    def is_total(self) -> bool:
        return self.row.standing in (Standing.TOTAL, Standing.GRAND_TOTAL)

    @property
    def is_verified(self) -> bool:
        return all(each.state == VERIFIED for each in self.row.amount.characters)

    @property
    def remark(self) -> str:
        return str(VERDICTS[self.check.verdict]) % {"sum": figure(self.check.sum)}

    @property
    def path(self) -> str:
        return f"{self.page.get_absolute_url()}#l{self.number}"


def figure(number: float | None) -> str:
    return "" if number is None else f"{number:.6f}".rstrip("0").rstrip(".")


def checked_rows(pages: Iterable[tuple[Page, Transcription]], tagger: Tagger, is_whole: bool = True) -> list[LedgerRow]:
    """`is_whole` says that the pages begin with their document's first."""
    found, has_gaps = [], False
    for page, text in pages:
        has_gaps |= any(each.is_left_out for each in text.characters)
        numbers = {line.id: number for number, line in enumerate(text.lines, 1)}
        found += [(page, numbers[row.line.id], row) for row in ledger_rows(text, tagger.names)]
    checks = check_sums([row for _page, _number, row in found], is_whole)
    # Text that is withheld may hold the missing entry.
    checks = [check if check.verdict == Verdict.AGREES or not has_gaps else Check() for check in checks]
    return [LedgerRow(*each, check) for each, check in zip(found, checks, strict=True)]


def rows_on(page: Page, text: Transcription, states: Sequence[str], tagger: Tagger) -> list[LedgerRow]:
    if not ledger_rows(text, tagger.names):
        return []
    order = list(page.document.pages.values_list("pk", flat=True))
    place = order.index(page.pk) if page.pk in order else None
    ids = [] if place is None else order[max(place - PAGES_AROUND, 0) : place + PAGES_AROUND + 1]
    pages = with_texts(list(Page.objects.filter(pk__in=ids)), states) if ids else [(page, text)]
    return [each for each in checked_rows(pages, tagger, ids[:1] == order[:1]) if each.page == page]


def with_texts(pages: Sequence[Page], states: Sequence[str]) -> Iterator[tuple[Page, Transcription]]:
    for start in range(0, len(pages), PAGES_A_QUERY):
        batch = pages[start : start + PAGES_A_QUERY]
        texts = transcriptions_of([page.pk for page in batch], states)
        yield from ((page, texts[page.pk]) for page in batch)
