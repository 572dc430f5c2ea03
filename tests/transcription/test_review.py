import pytest
from django.db import IntegrityError, transaction

from fudeato.library.models import Membership
from fudeato.transcription.doubts import return_to_review
from fudeato.transcription.models import Glyph, Notice, Revision, Vote
from fudeato.transcription.review import is_spot_checked
from tests.support.transcribing import addition, change, deletion, progress, states_of, text_of


def test_a_second_person_verifies_and_the_same_person_does_not(first, second, letter):
    first.confirm_all()
    first.confirm_all()
    assert (states_of(letter), progress(letter).status) == ("ccccc", "review")
    second.confirm_all()
    assert (states_of(letter), progress(letter).status) == ("vvvvv", "verified")
    assert not Glyph.objects.filter(verified_at=None).exists()


@pytest.mark.parametrize(
    "fix", [{"text": "乃"}, *({"spans": [{"id": "a", "kind": kind}]} for kind in ("struck", "unsure"))]
)
def test_a_fix_needs_its_own_second_person_for_that_glyph_only(first, second, letter, fix):
    first.confirm_all()
    second.save(change(second.glyphs()[1], confirm=False, **fix))
    second.confirm_all()
    assert states_of(letter) == "vcvvv"
    first.confirm_all()
    assert states_of(letter) == "vvvvv"


def test_changing_a_verified_glyph_takes_it_out_of_the_verified(first, second, letter):
    first.confirm_all()
    second.confirm_all()
    first.fix(0, "秋")
    assert states_of(letter) == "cvvvv"
    assert Glyph.objects.get(text="秋").verified_at is None


def test_insisting_goes_to_a_curator(first, second, judge, letter):
    first.confirm_all()
    second.fix(0, "秋")
    second.confirm_all()
    first.fix(0, "春")
    assert (states_of(letter), progress(letter).status) == ("dvvvv", "disputed")
    assert {notice.user for notice in Notice.objects.all()} == {judge.user, second.user}
    second.confirm_all()
    second.fix(0, "冬")
    assert states_of(letter) == "dvvvv"
    judge.fix(0, "秋")
    assert (states_of(letter), text_of(letter)[0]) == ("vvvvv", "秋の日")


def test_anyone_can_ask_a_curator(first, judge, letter):
    first.save(change(first.glyphs()[0]), kind="dispute", reason="春 or 奉?")
    assert (states_of(letter), judge.user.notices.get().comment.text) == ("dssss", "春 or 奉?")


def test_sending_back_reopens_glyphs_and_tells_their_author(first, second, letter):
    first.confirm_all()
    glyphs = [{"id": glyph["id"], "was": glyph} for glyph in second.glyphs()[:2]]
    assert "write something" in second.attempt(*glyphs, kind="send_back", reason=" ")["error"]
    assert "someone else" in first.attempt(*glyphs, kind="send_back", reason="Mine")["error"]
    second.save(*glyphs, kind="send_back", reason="See the guidelines")
    assert (states_of(letter), progress(letter).status, first.glyphs()[0]["flag"]) == ("ssccc", "open", "sent_back")
    assert first.user.notices.get().comment.text == "See the guidelines"
    first.confirm_all()
    assert (states_of(letter), first.glyphs()[0]["flag"], progress(letter).returned_to) == ("ccccc", "", [])


def test_deleting_anothers_glyph_needs_a_second_person(first, second, letter):
    first.confirm_all()
    first.save(deletion(first.glyphs()[0]))
    assert (states_of(letter), Notice.objects.exists()) == ("cccc", False)
    for _ in range(2):
        second.save(deletion(second.glyphs()[0]))
        assert states_of(letter) == "dccc"
    assert "の stays until a second person" in first.user.notices.first().comment.wording
    first.save(deletion(first.glyphs()[0]))
    assert text_of(letter) == ["日", "山川"]


def test_a_curator_deletes_alone_and_a_merge_is_reviewed_as_its_new_box(first, second, judge, letter):
    first.confirm_all()
    a, _, _, d, e = first.glyphs()
    judge.save(deletion(a))
    assert first.user.notices.get().comment.text == "春"
    second.save(deletion(d), deletion(e), addition(d, box=[500, 20, 40, 90], text="岸"), kind="merge")
    assert (text_of(letter), states_of(letter)) == (["の日", "岸"], "ccc")


def test_reverting_anothers_new_glyph_is_a_deletion(first, second, letter):
    drawn = first.save(addition(first.glyphs()[0], position=0, box=[5, 5, 9, 9], text="一"))
    second.revert(drawn)
    assert states_of(letter) == "dsssss"


def test_one_person_is_enough_for_a_lone_scholar(first, letter, set_policy):
    first.fix(0, "秋")
    set_policy("one_person")
    first.confirm_all()
    assert states_of(letter) == "vvvvv"


@pytest.mark.parametrize(
    ("trusted", "percent", "states"), [(True, 0, "cvvvv"), (True, 100, "ccccc"), (False, 0, "ccccc")]
)
def test_trusted_volunteers_are_spot_checked(first, letter, set_policy, trusted, percent, states):
    set_policy("spot_check", spot_check_percent=percent)
    Membership.objects.filter(user=first.user).update(trusted=trusted)
    unsure, *others = first.glyphs()
    first.save(change(unsure, spans=[{"id": "a", "kind": "unsure"}]), *map(change, others))
    assert states_of(letter) == states


def test_the_spot_check_draws_about_its_share(page, volunteer):
    drawn = 0
    for page.pk in range(2000):
        drawn += is_spot_checked(page, volunteer)
    assert 300 < drawn < 500


def test_a_blank_page_needs_two_people_too(first, second, letter):
    first.save(kind="blank", blank=True)
    first.save(kind="blank", blank=True)
    assert (text_of(letter), progress(letter).status, progress(letter).awaiting) == ([], "review", [first.user.pk])
    second.save(kind="blank", blank=True)
    assert progress(letter).status == "verified"
    second.save(kind="blank", blank=False)
    assert (text_of(letter), progress(letter).status) == (["春の日", "山川"], "open")


def test_a_page_with_confirmed_glyphs_is_not_blank(first, second):
    first.fix(0, "秋")
    assert "confirmed glyphs" in second.attempt(kind="blank", blank=True)["error"]


def test_the_model_returns_a_glyph_to_review_once(first, second, letter):
    first.confirm_all()
    second.confirm_all()
    doubted = Glyph.objects.get(text="春").pk
    second.post("lease")
    assert return_to_review([doubted], "second") == 0
    second.post("lease/release")
    assert return_to_review([doubted], "second", {doubted: "奉"}) == 1
    first.confirm_all()
    glyph = first.glyphs()[0]
    assert (glyph["state"], glyph["flag"], glyph["text"], glyph["candidates"][0][0]) == (
        "confirmed",
        "model",
        "春",
        "奉",
    )
    second.confirm_all()
    assert (return_to_review([doubted], "third"), states_of(letter)) == (0, "vvvvv")


def test_the_database_holds_the_invariants(first):
    first.fix(0, "秋")
    revision, vote = Revision.objects.get(), Vote.objects.get()
    revision.pk = vote.pk = None
    for breach in (revision.save, vote.save, lambda: Glyph.objects.update(reviewer=first.user)):
        with pytest.raises(IntegrityError), transaction.atomic():
            breach()
