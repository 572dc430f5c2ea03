"""The text view's decisions."""

from uuid import uuid4

import pytest

from fudeato.transcription.models import Decision, Glyph, Notice
from tests.support.transcribing import Desk, addition, change, progress, states_of, suggest, text_of


def result_of(desk, decision):
    return desk.send(decision)["results"][0]


def test_a_page_that_the_machine_never_read_can_be_typed_and_reviewed(volunteer, reviewer, page):
    desk = Desk(volunteer, page)
    desk.type(0, "乍恐")
    desk.type(1, "以書付", confirm=False)
    assert (text_of(page), states_of(page), progress(page).unaligned) == (["乍恐", "以書付"], "ccsss", 5)
    desk.type(1, "以書付")
    for number, text in enumerate(text_of(page)):
        Desk(reviewer, page).type(number, text)
    shown = desk.get("transcription")
    assert (progress(page).status, len(shown["regions"]), shown["page"]["aligning"]) == ("verified", 1, True)
    assert desk.get("transcription", since=shown["page"]["version"]) == {"unchanged": True}


def test_a_retyped_glyph_keeps_its_box_as_a_doubtful_one_and_the_reviewer_sees_what_changed(first, second):
    first.type(0, "春乃日和")
    first.type(1, "川")
    shown = second.get("transcription")
    assert [(g["text"], g["suggested"], bool(g["box"]), g["box_sure"]) for g in shown["glyphs"][:4]] == [
        ("春", "春", True, True),
        ("乃", "の", True, False),
        ("日", "日", True, True),
        ("和", None, False, False),
    ]
    assert [each["text"] for each in shown["removed"]] == ["山"]


def test_moving_a_box_leaves_the_reading_verified(first, second, letter):
    first.confirm_all()
    second.confirm_all()
    moved = first.save(change(first.glyphs()[0], confirm=False, box=[540, 10, 50, 50]))
    assert (states_of(letter), first.glyphs()[0]["placed_by"]) == ("vvvvv", "person")
    assert first.get("transcription")["lines"][0]["outline"][0] == [540, 10]
    first.revert(moved)
    assert (states_of(letter), first.glyphs()[0]["box"]) == ("vvvvv", [550, 20, 40, 40])


def test_typing_in_different_places_of_a_line_merges(first, second, letter):
    stale = first.typing(0, "春の日和", confirm=False)
    second.type(0, "初春の日", confirm=False)
    assert (result_of(first, stale)["status"], text_of(letter)[0]) == ("saved", "初春の日和")


@pytest.mark.parametrize(("mine", "theirs"), [("春の日和", "春の日和"), ("秋の日和", "冬の日")])
def test_typing_in_the_same_place_is_a_conflict_that_applies_nothing_and_loses_nothing(
    first, second, letter, mine, theirs
):
    stale = first.typing(0, mine)
    typed = stale["changes"][-1]["now"]
    later = first.decision(change(typed, text="向"), kind="type", seen=[*stale["seen"], typed["id"]])
    second.type(0, theirs)
    answer = first.send(stale, later)
    assert ([each["status"] for each in answer["results"]], text_of(letter)[0]) == (["conflict"] * 2, theirs)
    assert {each["by"] for each in answer["results"][0]["conflicts"]} == {second.user.username}
    assert "".join(each["mine"]["text"] for each in Decision.objects.get(pk=stale["id"]).conflicts) == mine


def test_text_typed_offline_beats_a_reading_made_since(first, letter):
    stale = first.typing(0, "春の日和")
    stale["changes"] = stale["changes"][-1:]
    suggest(letter, "一二三四五", "六七", shift=-16)
    assert (result_of(first, stale)["status"], text_of(letter)[0]) == ("saved", "春の日和")


def test_a_reviewer_who_retypes_a_stretch_needs_its_author_and_no_curator(first, second, letter):
    first.confirm_all()
    second.type(0, "春候")
    assert (text_of(letter)[0], states_of(letter), Notice.objects.exists()) == ("春候", "vccc", False)
    second.type(0, "春")
    assert (text_of(letter)[0], states_of(letter)) == ("春候", "vdcc")


@pytest.mark.parametrize("revives", [False, True])
def test_a_pause_after_backspace_is_still_a_replacement(first, second, letter, revives):
    first.confirm_all()
    glyph = second.glyphs()[1]
    second.type(0, "春日", confirm=False)
    assert (states_of(letter), second.glyphs()[1]["flag"]) == ("cdccc", "deletion")
    typed = addition(glyph, text="乃", box=None, position=2.5) | ({"id": glyph["id"]} if revives else {})
    second.save(typed, kind="type")
    assert (text_of(letter)[0], states_of(letter), second.glyphs()[1]["author"]) == ("春乃日", "ccccc", second.user.pk)


def test_undo_takes_back_a_typed_line_and_redo_brings_it_back(first, letter):
    undone = first.revert(first.type(2, "以上"))
    assert (text_of(letter), len(first.get("transcription")["lines"])) == (["春の日", "山川"], 2)
    first.revert(undone)
    assert (text_of(letter)[2], states_of(letter)) == ("以上", "ssssscc")


def test_spans_are_stored_and_reviewed_as_part_of_the_reading(first, second, letter):
    first.confirm_all()
    base = second.glyphs()[0]
    ruby = addition(base, text="は", box=None, position=1.5, spans=[{"id": "r", "kind": "ruby", "part": 1}])
    second.save(change(base, spans=[{"id": "r", "kind": "ruby", "part": 0}]), ruby, kind="type")
    assert [(g["role"], g["author"], g["box_sure"]) for g in first.glyphs()[:2]] == [
        ("main", second.user.pk, True),
        ("ruby", second.user.pk, False),
    ]


def test_regions_are_drawn_turned_reordered_and_reverted(first, letter):
    region, line, outline = str(uuid4()), first.glyphs()[-1]["line"], [[0, 450], [700, 450], [700, 900], [0, 900]]
    drawn = {"id": region, "position": 0, "outline": outline, "turn": 180, "kind": "table"}
    made = first.save(regions=[drawn], lines=[{"id": line, "region": region, "cell": [0, 1, 1, 1], "indent": 2}])
    shown = first.get("transcription")
    assert (text_of(letter), shown["regions"][0]["outline"][1], shown["lines"][0]["cell"]) == (
        ["山川", "春の日"],
        [600, 450],
        [0, 1, 1, 1],
    )
    suggest(letter, "一", "二", "三")
    assert text_of(letter) == ["山川", "一の日"]
    first.revert(made)
    assert (text_of(letter), len(first.get("transcription")["regions"])) == (["一の日", "山川"], 1)


def test_deleting_a_line_or_region_hides_nobodys_text(first, letter):
    shown = first.get("transcription")
    first.save(**{name: [{"id": shown[name][0]["id"], "deleted": True}] for name in ("regions", "lines")})
    assert first.get("transcription")["glyphs"] == shown["glyphs"]


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        ({"position": 1, "turn": 45}, "turn must be"),
        ({"position": 1, "kind": "poem"}, "kind must be one of"),
        ({"position": 1, "outline": [[700, 0], [800, 0], [800, 9]]}, "cover some of the page"),
        ({"turn": 90}, "not on this page"),
    ],
)
def test_a_bad_region_is_refused(first, part, cause):
    assert cause in first.attempt(regions=[{"id": str(uuid4()), **part}])["error"]


def test_a_layer_has_conflicts_history_and_undo(first, second):
    first.save(kind="layer", layer="reading", was="", now="春の日\n山と川")
    [conflict] = second.attempt(kind="layer", layer="reading", was="", now="はる")["conflicts"]
    assert conflict == {"layer": "reading", "mine": "はる", "theirs": "春の日\n山と川", "by": first.user.username}
    overwritten = second.save(kind="layer", layer="reading", was=conflict["theirs"], now="はる")
    assert first.get("history")["decisions"][0]["layer"] == {
        "name": "reading",
        "before": "春の日\n山と川",
        "after": "はる",
    }
    first.revert(overwritten)
    assert first.get("transcription")["layers"] == {"reading": "春の日\n山と川", "translation": ""}


def test_koji_is_read_for_the_editor_line_by_line(first):
    lines = first.client.post("/koji/", {"text": "　山（やま）\r\n\r\n川》"}, "application/json").json()["lines"]
    assert [(line["indent"], [glyph["text"] for glyph in line["glyphs"]]) for line in lines] == [
        (1, ["山", "や", "ま"]),
        (0, []),
        (0, ["川", "》"]),
    ]
    assert (lines[0]["glyphs"][1]["spans"][0]["part"], lines[2]["glyphs"][1]["spans"][0]["kind"]) == (1, "broken")


def test_a_dispute_about_typed_text_shows_its_question_and_is_settled(first, judge, collection, letter):
    first.type(2, "以上")
    first.save(*map(change, first.glyphs()[-2:]), kind="dispute", reason="已上 or 以上?")
    address = f"/collections/{collection.pk}/disputes/"
    assert judge.client.get(address).text.count("已上 or 以上?") == 2
    glyph = Glyph.objects.get(text="以")
    for text, outcome in (("i", "以上"), ("已", "已上")):
        judge.client.post(address, {"glyph": glyph.pk, "version": glyph.version, "text": text})
        assert text_of(letter)[2] == outcome
