from uuid import uuid4

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from fudeato.library.models import Membership
from fudeato.transcription.models import Activity, Decision, Glyph, Revision
from fudeato.transcription.reading import box_corrections
from tests.support.factories import make_collection, make_document, make_page
from tests.support.transcribing import Desk, addition, change, deletion, progress, states_of, suggest, text_of


@pytest.mark.parametrize("text", ["𛀂", "𠮷", "葛\U000e0100", "〳〵", "ゟ", "\ufa19", "か\u3099", "<b>"])
def test_text_comes_back_exactly_as_given(first, text):
    first.fix(0, text)
    assert first.glyphs()[0]["text"] == text


def test_lost_and_unreadable_are_different(first):
    a, b, *_ = first.glyphs()
    first.save(change(a, legibility="lost"), change(b, legibility="unreadable"))
    assert [(g["text"], g["legibility"]) for g in first.glyphs()[:2]] == [("□", "lost"), ("■", "unreadable")]


def test_records_whether_a_suggestion_was_accepted(first):
    a, b, c, *_ = first.glyphs()
    first.save(change(a), change(b, text="乃"), deletion(c))
    outcomes = {str(glyph): outcome for glyph, outcome in Revision.objects.values_list("glyph", "outcome")}
    assert outcomes == {a["id"]: "accepted", b["id"]: "changed", c["id"]: "changed"}


def test_a_repeat_changes_nothing(first, second, letter):
    decision = first.decision(change(first.glyphs()[0], text="秋"))
    first.send(decision)
    second.fix(0, "冬")
    version = progress(letter).version
    answer = first.send(decision, decision)
    assert [result["status"] for result in answer["results"]] == ["saved", "saved"]
    assert answer["pages"][str(letter.pk)]["glyphs"][0]["text"] == "冬"
    assert (progress(letter).version, Activity.objects.get(user=first.user).transcribed) == (version, 1)


def test_edits_queued_offline_chain(first, letter):
    glyph = first.glyphs()[0]
    drawn = addition(glyph, position=1.5, box=[500, 500, 30, 30], text="一")
    answer = first.send(
        first.decision(change(glyph, text="秋")),
        first.decision(change(glyph | {"text": "秋"}, text="冬")),
        first.decision(drawn),
        first.decision(change(drawn["now"], text="二")),
    )
    assert {result["status"] for result in answer["results"]} == {"saved"}
    assert text_of(letter) == ["冬二の日", "山川"]


def test_a_stale_save_merges_what_differs_and_returns_what_collides(first, second, letter):
    a, b, *_ = first.glyphs()
    second.fix(0, "冬")
    decision = first.decision(change(a, text="秋"), change(b, text="乃"))
    (result,) = first.send(decision)["results"]
    (conflict,) = result["conflicts"]
    assert (result["status"], conflict["mine"]["text"], conflict["theirs"]["text"]) == ("conflict", "秋", "冬")
    assert conflict["by"] == second.user.username
    assert text_of(letter)[0] == "冬乃日"
    assert first.send(decision)["results"] == [result]

    first.save({"id": a["id"], "was": conflict["theirs"], "now": conflict["mine"], "confirm": True})
    assert text_of(letter)[0] == "秋乃日"


def test_nobody_agrees_with_a_reading_that_they_have_not_seen(first, second, letter):
    first.confirm_all()
    seen = second.glyphs()[0]
    first.fix(0, "秋")
    assert second.attempt(change(seen))["status"] == "conflict"
    assert states_of(letter) == "ccccc"


def test_a_move_in_the_order_merges_with_a_new_reading(first, second, letter):
    stale = first.glyphs()[0]
    second.fix(0, "冬")
    first.save(change(stale, confirm=False, position=9))
    assert (text_of(letter)[0], first.glyphs()[2]["author"]) == ("の日冬", second.user.pk)


def test_an_edit_of_a_deleted_glyph_can_be_kept(first, second, letter):
    glyph = first.glyphs()[0]
    second.save(deletion(glyph))
    (conflict,) = first.attempt(change(glyph, text="秋"))["conflicts"]
    assert conflict["theirs"]["deleted"]
    first.save({"id": glyph["id"], "was": conflict["theirs"], "now": conflict["mine"], "confirm": True})
    assert (text_of(letter)[0], states_of(letter)) == ("秋の日", "cssss")


@pytest.mark.parametrize("shift", [0, 15], ids=["same box", "another box"])
def test_a_queued_decision_beats_suggestions_made_since(first, letter, shift):
    seen = first.glyphs()[0]
    suggest(letter, "秋の日", "山川", shift=-shift)
    first.save(change(seen))
    assert (text_of(letter), states_of(letter)) == (["春の日", "山川"], "cssss")


def test_lines_are_made_and_moved(first, letter):
    line = str(uuid4())
    first.save(change(first.glyphs()[2], confirm=False, line=line), lines=[{"id": line, "position": 9}])
    assert text_of(letter) == ["春の", "山川", "日"]
    moved = first.save(lines=[{"id": line, "position": -1}])
    assert text_of(letter) == ["日", "春の", "山川"]
    first.revert(moved)
    assert text_of(letter) == ["春の", "山川", "日"]


def halves(glyph):
    x, y, width, _ = glyph["box"]
    return change(glyph, box=[x, y, width, 20]), addition(glyph, position=1.5, box=[x, y + 20, width, 20], text="一")


def test_a_split_that_collides_is_not_half_done(first, second, letter):
    stale = first.glyphs()[0]
    second.fix(0, "冬")
    conflicts = first.attempt(*halves(stale), kind="split")["conflicts"]
    assert [conflict["theirs"]["deleted"] for conflict in conflicts] == [False, True]
    assert text_of(letter)[0] == "冬の日"


def test_verified_splits_and_merges_teach_the_segmenter(first, second, letter):
    a, _, _, d, e = first.glyphs()
    first.save(*halves(a), kind="split")
    first.save(change(d, box=[500, 20, 40, 90]), deletion(e), kind="merge")
    assert box_corrections([letter.pk]) == []
    second.confirm_all()
    assert sorted(correction[1:] for correction in box_corrections([letter.pk])) == [
        (tuple(d["box"]), tuple(e["box"]), True),
        ((550, 20, 40, 20), (550, 40, 40, 20), False),
    ]


def test_a_box_without_a_reading_stays_open(first, letter):
    first.save(addition(first.glyphs()[0], position=0, box=[590, -5, 40, 40], text=""))
    assert (states_of(letter), first.glyphs()[0]["box"]) == ("ssssss", [590, 0, 10, 35])


@pytest.mark.parametrize(
    ("now", "cause"),
    [
        ({"text": "あ" * 33}, "32 characters"),
        ({"text": "a\0"}, "control"),
        ({"text": "\ud842"}, "control"),
        ({"text": 5}, "reading"),
        ({"box": [700, 0, 10, 10]}, "cover some of the page"),
        ({"box": [1, 2, 3]}, "4 numbers"),
        ({"position": float("nan")}, "finite"),
        ({"spans": [{"id": "a", "kind": "bold"}]}, "kind must be one of"),
        ({"line": "00000000-0000-4000-8000-000000000000"}, "not on this page"),
        ({"outline": [[1]]}, "point"),
    ],
)
def test_a_bad_decision_is_refused_alone(first, letter, now, cause):
    a, b, c, *_ = first.glyphs()
    bad, good = first.send(first.decision(change(a), change(b, **now)), first.decision(change(c)))["results"]
    assert (bad["status"], good["status"]) == ("refused", "saved")
    assert cause in bad["error"]
    assert states_of(letter) == "sscss"


@pytest.mark.parametrize("body", ["", "[]", '{"decisions": 3}', '{"decisions": [1]}'])
def test_a_bad_batch_is_a_400(first, body):
    response = first.client.post("/decisions/", body, "application/json")
    assert (response.status_code, bool(response.json()["error"])) == (400, True)


def test_another_pages_glyphs_and_lines_are_out_of_reach(first, volunteer, letter):
    glyph = first.glyphs()[0]
    elsewhere = Desk(volunteer, suggest(make_page(letter.document), "雪"))
    assert "another page" in elsewhere.attempt(change(glyph, text="秋"))["error"]
    assert "another page" in elsewhere.attempt(lines=[{"id": glyph["line"], "position": 7}])["error"]
    assert text_of(letter) == ["春の日", "山川"]


def test_an_expired_login_is_a_401_and_so_is_someone_elses_queue(first, second):
    batch = {"user": first.user.pk, "decisions": [first.decision(change(first.glyphs()[0]))]}
    for client in (Client(), second.client):
        assert client.post("/decisions/", batch, "application/json").status_code == 401
    assert not Decision.objects.exists()


def test_only_those_who_may_transcribe_can_save(first, researcher, letter):
    glyph = first.glyphs()[0]
    Membership.objects.filter(user=first.user).update(blocked=True)
    for desk in (first, Desk(researcher, letter)):
        assert "may not" in desk.attempt(change(glyph))["error"]
    private = make_page(make_document(make_collection(visibility="private")))
    assert "gone" in first.attempt(page=private.pk)["error"] == first.attempt(page=10**30)["error"]
    assert not Glyph.objects.exclude(version=0).exists()


def test_queries_do_not_grow_with_the_page(volunteer, document):
    def queries(*lines):
        desk = Desk(volunteer, suggest(make_page(document), *lines, side=8))
        with CaptureQueriesContext(connection) as captured:
            desk.confirm_all()
        return len(captured)

    assert queries("春") == queries(*["いろはにほへとちりぬ" * 4] * 10) <= 30
