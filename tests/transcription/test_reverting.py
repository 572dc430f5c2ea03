import pytest
from django.core.exceptions import PermissionDenied

from fudeato.transcription.models import Activity, Revision, Vote
from fudeato.transcription.revert_work import revert_work
from tests.support.factories import make_user
from tests.support.transcribing import Desk, addition, change, deletion, progress, states_of, text_of


@pytest.fixture
def vandal(collection, letter):
    return Desk(make_user("vandal", collection), letter)


def test_undo_and_redo_add_revisions(first, letter):
    before = first.glyphs()
    a, b, c, *_ = before
    done = first.save(change(a, text="秋"), deletion(b), addition(c, position=9, box=[5, 5, 9, 9], text="一"))
    after = first.glyphs()
    undone = first.revert(done)
    assert (first.glyphs(), Activity.objects.get().transcribed, Vote.objects.count()) == (before, 0, 0)
    first.revert(undone)
    assert (first.glyphs(), Activity.objects.get().transcribed, Revision.objects.count()) == (after, 2, 9)


def test_undo_walks_back_through_several_decisions(first):
    seen, done = [], []
    for text in "秋冬夏":
        seen.append(first.glyphs())
        done.append(first.fix(0, text))
    while done:
        first.revert(done.pop())
        assert first.glyphs() == seen.pop()


def test_undoing_a_fix_brings_the_verified_reading_back(first, second, letter):
    first.confirm_all()
    second.confirm_all()
    second.revert(second.fix(0, "秋"))
    assert (text_of(letter)[0], states_of(letter)) == ("春の日", "vvvvv")
    assert not Vote.objects.filter(text="秋").exists()


def test_undo_does_not_overwrite_a_later_fix(first, second, letter):
    done = first.fix(0, "秋")
    second.fix(0, "冬")
    (conflict,) = first.attempt(kind="revert", reverts=done)["conflicts"]
    assert (conflict["mine"]["text"], text_of(letter)[0]) == ("春", "冬の日")


def test_undo_cannot_verify_a_reading_that_nobody_reviewed(first, second, letter):
    first.confirm_all()
    second.confirm_all()
    nudged = first.save(change(first.glyphs()[0], box=[549, 20, 40, 40]))
    first.fix(0, "秋")
    first.attempt(kind="revert", reverts=nudged)
    assert states_of(letter) == "cvvvv"


def test_a_volunteers_revert_of_another_is_a_fix_and_a_curators_is_exact(
    first, second, vandal, judge, outsider, letter
):
    first.confirm_all()
    second.confirm_all()
    Desk(outsider, letter).revert(vandal.fix(0, "糞"))
    judge.revert(vandal.fix(1, "糞"))
    first.revert(vandal.fix(2, "糞"))
    assert (text_of(letter)[0], states_of(letter)) == ("春の日", "cvdvv")
    assert judge.user.notices.get().comment.text == "糞 / 日"


def test_a_volunteer_is_told_that_they_cannot_take_back_anothers_confirmation(first, second, letter):
    assert "curator" in second.attempt(kind="revert", reverts=first.confirm_all())["error"]
    assert states_of(letter) == "ccccc"


def test_undoing_a_blank_mark(first, letter):
    first.revert(first.save(kind="blank", blank=True))
    assert (text_of(letter), progress(letter).blank) == (["春の日", "山川"], False)


def test_reverting_a_vandal_keeps_everyone_elses_work(first, second, vandal, owner, collection, letter):
    first.confirm_all()
    second.save(*map(change, second.glyphs()[:3]))
    a, b, c, d, e = vandal.glyphs()
    vandal.save(
        change(a, text="糞"), deletion(b), change(c, text="糞"), change(d), change(e, confirm=False, position=0)
    )
    vandal.save(addition(a, position=0, box=[5, 5, 9, 9], text="糞"), lines=[{"id": a["line"], "position": 9}])
    second.save(change(a | {"text": "糞"}), change(c | {"text": "糞"}, text="月"))

    assert revert_work(owner, collection, vandal.user) == 6
    assert (text_of(letter), states_of(letter)) == (["春の月", "山川"], "vvccc")
    assert not Vote.objects.filter(user=vandal.user).exists()
    assert not Activity.objects.filter(user=vandal.user).exists()

    second.confirm_all()
    assert (revert_work(owner, collection, vandal.user), states_of(letter)) == (0, "vvcvv")


def test_a_vandals_reading_that_an_undo_brought_back_goes_too(first, vandal, owner, collection, letter):
    vandal.fix(0, "糞")
    first.revert(first.fix(0, "秋"))
    revert_work(owner, collection, vandal.user)
    assert "糞" not in text_of(letter)[0]


def test_only_an_admin_reverts_all_of_someones_work(curator, volunteer, collection):
    with pytest.raises(PermissionDenied):
        revert_work(curator, collection, volunteer)
