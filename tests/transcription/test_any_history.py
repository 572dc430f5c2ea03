"""What review promises, whatever three people do in whatever order."""

import random

import pytest

from fudeato.transcription.handing_out import hand_out
from fudeato.transcription.models import Glyph, Lease, Vote
from fudeato.transcription.past import steps_of
from fudeato.transcription.revert_work import revert_work
from fudeato.transcription.values import only, values_of
from tests.support.factories import make_user
from tests.support.transcribing import Desk, change, deletion, progress, states_of, text_of


class Referee:
    """Keeps its own account of who said what, from the requests alone."""

    def __init__(self):
        self.stood_for, self.wanted_gone, self.before = {}, {}, {}

    def check(self, desk, decision):
        person, kind = desk.user.pk, decision["kind"]
        now = {glyph.pk: values_of(glyph) for glyph in Glyph.with_deleted.all()}
        is_replacing = any(new["text"] != self.before.get(pk, {}).get("text") for pk, new in now.items())
        is_replacing |= any(old["deleted"] and not now[pk]["deleted"] for pk, old in self.before.items())
        for pk, new in now.items():
            old = self.before.get(pk, new | {"deleted": True, "state": "suggested", "objector": None})
            if new != old and new["state"] != "suggested" and person in (new["author"], new["reviewer"]):
                self.stood_for.setdefault(pk, set()).add((person, new["text"]))
            if new["state"] == "verified" and not new["deleted"]:
                assert len({who for who, text in self.stood_for[pk] if text == new["text"]}) >= 2
            if new["deleted"] and not old["deleted"] and not is_replacing:
                others = {old["author"], old["reviewer"]} - {None, person}
                assert not others or (old["flag"] == "deletion" and old["objector"] != person)
            if old["objector"] and not new["objector"] and kind != "revert" and not old["deleted"]:
                is_answered = new["text"] != old["text"] or (old["flag"] == "sent_back" and person != old["objector"])
                assert is_answered
        self.before = now


def is_offered(desks, collection, letter):
    """To someone who could then do something there."""
    glyphs = list(Glyph.objects.all())
    for desk in desks:
        for review in (False, True):
            Lease.objects.all().delete()
            can_act = any(
                glyph.state == "confirmed" and glyph.author != desk.user
                if review
                else glyph.state == "suggested" and glyph.objector != desk.user
                for glyph in glyphs
            )
            if hand_out(desk.user, collection, review) == letter:
                assert can_act or not glyphs
                return True
    return False


@pytest.mark.parametrize("seed", range(2))
def test_random_histories_keep_the_promises_of_review(first, second, owner, collection, letter, seed):
    draw, desks = random.Random(seed), [first, second, Desk(make_user("third", collection), letter)]
    at_first = {glyph.pk: values_of(glyph) for glyph in Glyph.objects.all()}
    referee, states = Referee(), set()
    seen, done = first.glyphs(), [first.confirm_all()]
    referee.check(first, {"kind": "edit"})
    for step in range(100):
        desk, glyph, line = draw.choice(desks), draw.choice(seen), draw.randrange(2)
        text = "".join(each["text"] for each in seen if each["line"] == seen[-line]["line"])
        decision = draw.choice(
            [lambda d=desk, g=glyph: d.decision(change(g))] * 3
            + [lambda d=desk: d.decision(kind="revert", reverts=draw.choice(done[-4:]))] * 3
            + [lambda d=desk, n=line, t=text: d.typing(n, t)] * 2
            + [
                lambda d=desk, g=glyph: d.decision(change(g, text=draw.choice("春秋"))),
                lambda d=desk, g=glyph: d.decision(change(g), kind="send_back", reason="Look again"),
                lambda d=desk, g=glyph: d.decision(deletion(g)),
                lambda d=desk, n=line, t=text: d.typing(
                    n, t[: draw.randrange(4)] + draw.choice("候也"), draw.random() < 0.7
                ),
            ]
        )()
        if desk.send(decision)["pages"]:
            done.append(decision["id"])
        referee.check(desk, decision)
        seen = (draw.random() < 0.8 and desk.glyphs()) or seen
        assert progress(letter).verified == states_of(letter).count("v")
        if step % 5 == 0 and set(states_of(letter)) & set("sc"):
            assert is_offered(desks, collection, letter)
        states |= set(states_of(letter))
    assert states == set("scvd")

    steps = steps_of(Glyph.with_deleted.in_bulk(at_first))
    assert {pk: past[0].before for pk, past in steps.items()} == at_first
    revert_work(owner, collection, second.user)
    assert not any(second.user.pk in only(values_of(g), ("author", "reviewer")).values() for g in Glyph.objects.all())
    assert not Vote.objects.filter(user=second.user).exists()


def send_back(desk, index):
    desk.save(change(desk.glyphs()[index]), kind="send_back", reason="Look again")


def test_agreeing_with_a_line_leaves_ones_own_objection_waiting_for_the_author(first, second, collection, letter):
    first.confirm_all()
    send_back(second, 1)
    second.confirm_all()
    assert (states_of(letter), second.glyphs()[1]["author"]) == ("vsvvv", first.user.pk)
    assert (hand_out(second.user, collection, False), hand_out(first.user, collection, False)) == (None, letter)


def test_sending_back_does_not_open_the_way_to_deleting_alone(first, second, letter):
    first.confirm_all()
    send_back(second, 0)
    second.save(deletion(second.glyphs()[0]))
    assert states_of(letter) == "dcccc"


def test_changing_or_emptying_a_glyph_does_not_either(first, second, letter):
    first.confirm_all()
    for index, text in enumerate(["秋", ""]):
        second.fix(index, text)
        second.save(deletion(second.glyphs()[index]))
    assert (text_of(letter)[0], states_of(letter)) == ("秋の日", "ddccc")


def test_a_proposal_to_delete_that_was_undone_does_not_count(first, second, collection, letter):
    first.confirm_all()
    second.revert(second.save(deletion(second.glyphs()[0])))
    first.save(change(first.glyphs()[0]), kind="dispute", reason="Which?")
    third = Desk(make_user("third", collection), letter)
    third.save(deletion(third.glyphs()[0]))
    assert states_of(letter) == "dcccc"


def test_a_team_of_two_is_offered_the_page_that_both_worked_on(first, second, collection, letter):
    first.confirm_all()
    second.fix(0, "秋")
    for desk in (first, second):
        Lease.objects.all().delete()
        assert hand_out(desk.user, collection, review=True) == letter
