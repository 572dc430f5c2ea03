"""Checks each 〆 or 合 line against the entries before it."""

from collections import defaultdict
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from fudeato_ocr.lexicon.ledger_rows import Row, Standing

_TOLERANCE = 1e-7
_SHORT_HUNDRED = 96
"""Copper was mostly strung 96 coins to the hundred (九六銭)."""


class Verdict(StrEnum):
    UNCHECKED = ""
    AGREES = "agrees"
    DIFFERS = "differs"
    LOOK_AGAIN = "look_again"
    """An entry under a total that differs."""


class Check(NamedTuple):
    verdict: Verdict = Verdict.UNCHECKED
    sum: float | None = None
    """For a total: what its entries add up to."""


def check_sums(rows: Sequence[Row], from_the_start: bool = True) -> list[Check]:
    """One for each row. Unless the rows are a document's from the start, a first total may have more entries."""
    checks = [Check()] * len(rows)
    since_total, subtotals = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
    for index, row in enumerate(rows):
        entries, earlier = since_total[row.amount.unit], subtotals[row.amount.unit]
        if row.standing == Standing.ENTRY:
            entries.append(index)
        elif row.standing != Standing.PART:
            # A 〆 may also carry earlier totals forward, so it is tried with ever more of them.
            ways = [[*earlier[len(earlier) - count :], *entries] for count in range(len(earlier) + 1)]
            agreeing = next((way for way in ways if way and _agrees(row, [rows[n] for n in way])), None)
            is_grand = row.standing == Standing.GRAND_TOTAL or not entries
            counted = agreeing or ways[-1 if is_grand else 0]
            amounts = [rows[n].amount.amount for n in counted]
            is_known = None not in (row.amount.amount, *amounts) and (from_the_start or (earlier and not is_grand))
            if agreeing or (counted and is_known):
                verdict = Verdict.AGREES if agreeing else Verdict.DIFFERS
                checks[index] = Check(verdict, row.amount.amount if agreeing else round(sum(filter(None, amounts)), 6))
                # A subtotal that its own entries bear out is not at fault.
                for n in () if agreeing else (n for n in counted if checks[n].verdict == Verdict.UNCHECKED):
                    checks[n] = Check(Verdict.LOOK_AGAIN)
            earlier[:] = [*(n for n in earlier if n not in counted), index]
            entries.clear()
    return checks


def _agrees(total: Row, entries: Sequence[Row]) -> bool:
    wanted, *amounts = known = [each for row in (total, *entries) if (each := row.amount.amount) is not None] or [0.0]
    if len(known) <= len(entries):
        return False
    as_coins = total.amount.unit == "文" and _coins(wanted) == sum(map(_coins, amounts))
    return as_coins or abs(wanted - sum(amounts)) < _TOLERANCE


def _coins(mon: float) -> float:
    return mon // 100 * _SHORT_HUNDRED + mon % 100
