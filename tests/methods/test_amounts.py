import csv
import gzip
import random
from decimal import Decimal

import pytest

from fudeato_ocr.lattice import Lattice, Reading, Segment
from fudeato_ocr.lexicon.amounts import amount_grammar, find_amounts, parse_amount
from fudeato_ocr.methods.tags.costs import WholeWordCosts
from fudeato_ocr.methods.tags.search import search
from fudeato_ocr.training.data.ledger_columns import random_entry


def longest_path(text, lexicon):
    lattice = Lattice(tuple(Segment(index, 1, (Reading(character, 0),)) for index, character in enumerate(text)))
    return search(lattice, lexicon, WholeWordCosts(initial=-1))[0].text


@pytest.mark.parametrize(
    ("text", "koku"),
    [
        ("百石", "100"),
        ("千弐百拾三石四斗五升六合七夕八才", "1213.45678"),
        ("二十一石五合九勺", "21.0059"),
        ("拾弐万三千石", "123000"),
        ("五升", "0.05"),
    ],
)
def test_an_amount_is_a_number_of_koku(text, koku):
    assert parse_amount(text) == Decimal(koku)


@pytest.mark.parametrize("text", ["", "石", "百", "三四石", "五升三斗", "百千石", "百石斗"])
def test_other_text_is_no_amount(text):
    assert parse_amount(text) is None


def test_amounts_are_found_in_running_text_but_ages_and_festivals_are_not():
    found = find_amounts("一高百石三斗石田村、七夕に三才の子へ米弐升")
    assert [(a.start, a.end, a.koku) for a in found] == [(2, 6, Decimal("100.3")), (19, 21, Decimal("0.02"))]


def test_amounts_agree_with_the_register(shared):
    with gzip.open(shared / "data/lexicons/tenpo-register.tsv.gz", "rt", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["kokudaka"]][::20]
    # The register's own figures stop at 合.
    agree = [abs((parse_amount(row["kokudaka_text"]) or 0) - Decimal(row["kokudaka"])) < 0.0011 for row in rows]
    assert sum(agree) > 0.98 * len(rows)


def test_the_grammar_spells_whole_entries_in_order_only():
    rng = random.Random(0)
    for entry in (random_entry(rng) for _ in range(200)):
        assert longest_path(entry, amount_grammar()) == entry
    assert longest_path("百三石五升三斗", amount_grammar()) == "百三石五升"
