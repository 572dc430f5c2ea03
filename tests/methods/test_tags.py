import argparse
import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fudeato_ocr.commands import decode
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.lattices import lattice_from_json
from fudeato_ocr.lattice import Lattice, Reading, Segment
from fudeato_ocr.lexicon.files import load_lexicon
from fudeato_ocr.lexicon.words import Lexicon
from fudeato_ocr.methods.tags.costs import DEFAULT_COSTS, PAPER_COSTS
from fudeato_ocr.methods.tags.search import is_rejected, search

KAWASAKI_ROWS = [("川崎市", "宮前区", town) for town in ("梶ヶ谷", "宮崎", "宮前平", "馬絹", "野川", "有馬")]
KAWASAKI = Lexicon.from_rows(KAWASAKI_ROWS)

# Figure 3 gives the first eight and last three segments; section 2.3 places the tags between them.
PAPERS_EXAMPLE = [
    *[(1, 1, "1"), (1, 3, "川小"), (2, 1, "1"), (3, 1, "1"), (3, 2, "仙"), (4, 1, "山小"), (4, 2, "崎"), (5, 1, "奇")],
    *[(6, 1, "市"), (7, 1, "宮"), (8, 2, "?"), (10, 1, "区"), (11, 1, "宮"), (12, 2, "崎")],
    *[(16, 3, "川"), (17, 1, "一"), (18, 1, "1")],
]


def lattice(segments):
    return Lattice(
        tuple(
            Segment(start, width, tuple(Reading(c, 16 * n) for n, c in enumerate(texts)))
            for start, width, texts in segments
        )
    )


def plain(text):
    return lattice((index, 1, character) for index, character in enumerate(text))


@pytest.mark.parametrize("costs", [PAPER_COSTS, DEFAULT_COSTS])
def test_the_papers_example_is_solved_and_the_lost_character_is_marked(costs):
    best = search(lattice(PAPERS_EXAMPLE), KAWASAKI, costs)[0]
    assert best.words == ("川崎市", "宮前区", "宮崎")
    assert [step.text for step in best.steps if step.segment is None] == ["前"]


def test_the_papers_example_costs_what_its_constants_give():
    assert search(lattice(PAPERS_EXAMPLE), KAWASAKI, PAPER_COSTS)[0].cost == 7 * -500 + 110 * 2 + 300


def brute_force(segments, rows):
    """Tries every chain of tags, with the costs written out from section 3.2.2."""
    words = {word for row in rows for word in row}
    level = {word: min(row.index(word) for row in rows if word in row) for word in words}
    follows = {(row[n], row[n + 1]) for row in rows for n in range(len(row) - 1)}
    tags = [
        (s, c, w, p) for s in segments for c in s.candidates for w in words for p in range(len(w)) if w[p] == c.text
    ]

    def onward(segment, reading, word, place):
        ends = [(10 * level[word] + 100) * (len(word) - place - 1)]
        for tag in tags:
            later, _, next_word, next_place = tag
            unread = later.start - segment.end
            ways = [next_place - place - 1] if next_word == word and next_place > place else []
            ways += [len(word) - place - 1 + next_place] if (word, next_word) in follows else []
            for skipped in ways if unread >= 0 else ():
                mismatch = 300 * abs(skipped - unread) if skipped and unread else 1000 * (skipped + unread)
                if (link := (10 * level[next_word] + 100) * unread + mismatch) <= 1500:
                    ends.append(link + onward(*tag))
        return reading.cost - 500 + min(ends)

    return min(((10 * level[tag[2]] + 100) * tag[3] + onward(*tag) for tag in tags), default=math.inf)


readings = st.lists(st.builds(Reading, st.sampled_from("山川田村"), st.integers(0, 50)), min_size=1, max_size=2)
segments = st.lists(
    st.builds(Segment, st.integers(0, 5), st.integers(1, 2), readings.map(tuple)), min_size=2, max_size=6
)
rows = st.lists(st.lists(st.text("山川田村", min_size=1, max_size=3), min_size=1, max_size=3), min_size=1, max_size=3)


@settings(max_examples=200)
@given(segments, rows)
def test_the_search_agrees_with_brute_force(segments, rows):
    answers = search(Lattice(tuple(segments)), Lexicon.from_rows(rows), PAPER_COSTS)
    assert (answers[0].cost if answers else math.inf) == brute_force(segments, rows)
    assert all("".join(step.text for step in answer.steps) == answer.text for answer in answers)


def test_two_equal_answers_are_both_given_and_rejected():
    assert not is_rejected(search(plain("川崎市宮前区有馬"), KAWASAKI))
    assert is_rejected(search(plain("川崎市宮前区??"), KAWASAKI))
    answers = search(plain("山?村"), Lexicon.from_rows([["山田村"], ["山川村"]]))
    assert {answer.text for answer in answers} == {"山田村", "山川村"}
    assert is_rejected(answers)


def test_a_lost_first_word_is_supplied_only_where_there_is_room_for_it():
    assert search(plain("???宮前区有馬"), KAWASAKI)[0].text == "川崎市宮前区有馬"
    assert search(plain("宮前区有馬"), KAWASAKI)[0].text == "宮前区有馬"


def test_in_a_large_table_a_character_that_every_word_has_names_none_of_them():
    villages = Lexicon.from_rows(("三浦郡", chr(0x5000 + n) + "村") for n in range(3000))
    assert search(plain("三浦郡\u5005村"), villages)[0].text == "三浦郡\u5005村"
    assert is_rejected(search(plain("三浦郡?村"), villages))
    assert search(plain("?村"), villages) == []


def test_a_table_may_loop():
    assert search(plain("甲乙丙甲?丙甲乙"), Lexicon.from_rows([["甲乙", "丙", "甲乙"]]))[0].text == "甲乙丙甲乙丙甲乙"


def test_a_variation_selector_stays_with_its_character():
    segments = (Segment(0, 1, (Reading("葛\U000e0100", 0),)), Segment(1, 1, (Reading("城", 0),)))
    assert len(search(Lattice(segments), Lexicon.from_rows([["葛\U000e0100城"]]))[0].seen) == 2


@pytest.mark.parametrize("table", ["kokubunji", "fuji", "sagami"])
def test_first_answers_on_the_simulated_lattices(shared, table):
    lexicon = load_lexicon(shared / f"data/lexicons/{table}.tsv")
    records = [json.loads(line) for line in (shared / f"data/lattices/{table}.jsonl").read_text("utf-8").splitlines()]
    for low, high, least in ((0.8, 1.1, 0.94), (0.6, 0.8, 0.65)):
        band = [record for record in records if low <= record["present"] < high]
        right = sum(search(lattice_from_json(record), lexicon)[0].text == record["truth"] for record in band)
        assert right >= least * len(band)


@pytest.fixture
def run_decode(tmp_path, capsys):
    def run(lines):
        (tmp_path / "in.jsonl").write_text("\r\n".join(lines), encoding="utf-8-sig")
        (tmp_path / "words.csv").write_text("\n".join(["a,b,c", *map(",".join, KAWASAKI_ROWS)]), encoding="cp932")
        decode.add_arguments(parser := argparse.ArgumentParser())
        assert (
            decode.run(parser.parse_args([str(tmp_path / "in.jsonl"), "--lexicon", str(tmp_path / "words.csv")])) == 0
        )
        return [json.loads(line) for line in capsys.readouterr().out.splitlines()]

    return run


def as_json(text, **changes):
    segments = [{"start": n, "width": 1, "candidates": [{"text": c, "cost": 0}]} | changes for n, c in enumerate(text)]
    return json.dumps({"segments": segments})


def test_the_command_prints_a_line_for_each_lattice(run_decode):
    read, empty, unknown = run_decode([as_json("川崎市宮?区有馬"), as_json(""), "", as_json("xyz")])
    assert (read["text"], read["rejected"], read["answers"][0]["inferred"]) == ("川崎市宮前区有馬", False, [4])
    assert empty == unknown == {"text": None, "cost": None, "rejected": True, "answers": []}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"segments": [', "not JSON"),
        ("[]", '"segments" is missing'),
        (as_json("川", width=0), '"width"'),
        (as_json("川", start="1"), '"start"'),
        (as_json("川", candidates=[{"text": "川", "cost": math.nan}]), '"cost"'),
    ],
)
def test_the_command_names_the_line_of_a_bad_lattice(run_decode, line, cause):
    with pytest.raises(InputError, match=f"in.jsonl, line 2: .*{cause}"):
        run_decode([as_json("川"), line])
