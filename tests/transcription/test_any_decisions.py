"""What must hold whatever is sent, and in whatever order."""

import random
from contextlib import suppress
from uuid import uuid4

from hypothesis import given
from hypothesis import strategies as st

from fudeato.library.models import Page
from fudeato.transcription.models import Glyph, Vote
from fudeato.transcription.parsing import KINDS, parse_proposal
from fudeato.transcription.past import steps_of
from fudeato.transcription.revert_work import revert_work
from fudeato.transcription.values import values_of
from fudeato_ocr.errors import InputError
from tests.support.factories import make_user
from tests.support.transcribing import Desk, change, deletion, progress, states_of

CONTENT = {"line": str(uuid4()), "position": 1, "box": [1, 2, 3, 4], "text": "春"}
PLAIN = st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters(), max_size=40)
ANY_JSON = PLAIN | st.lists(PLAIN, max_size=5) | st.dictionaries(st.text(max_size=3), PLAIN, max_size=2)
KEYS = st.sampled_from([*CONTENT, "outline", "role", "legibility", "unsure", "id", "kind", "lines", "reason", "blank"])
KEYS |= st.sampled_from(["spans", "regions", "seen", "layer", "was", "now"])


@given(st.sampled_from(KINDS), st.dictionaries(KEYS, ANY_JSON, max_size=2))
def test_a_decision_is_refused_with_a_cause_or_fits_the_page(kind, damage):
    changes = [{"id": str(uuid4()), "was": CONTENT, "now": CONTENT | damage}]
    decision = {"id": str(uuid4()), "kind": kind, "changes": changes, "reason": "why", "reverts": str(uuid4())}
    with suppress(InputError):
        (parsed,) = parse_proposal(decision | damage, Page(width=600, height=900)).changes
        x, y, width, height = parsed.now["box"] or (0, 0, 1, 1)
        assert 0 <= x < x + width <= 600
        assert 0 <= y < y + height <= 900
        assert b"\0" not in parsed.now["text"].encode()


def test_three_people_at_random_never_verify_alone_or_lose_history(first, second, owner, collection, letter):
    draw, desks = random.Random(5), [first, second, Desk(make_user("third", collection), letter)]
    at_first = {glyph.pk: values_of(glyph) for glyph in Glyph.objects.all()}
    seen, done, states = first.glyphs(), [first.confirm_all()], set()
    for _ in range(120):
        desk, glyph = draw.choice(desks), draw.choice(seen)
        changes, more = draw.choice(
            [([change(glyph)], {})] * 4
            + [([change(glyph, text=draw.choice("春秋"))], {})] * 2
            + [([], {"kind": "revert", "reverts": draw.choice(done[-4:])})] * 3
            + [([change(glyph)], {"kind": "send_back", "reason": "Look again"}), ([deletion(glyph)], {})]
        )
        answer = desk.send(desk.decision(*changes, **more))
        if answer["pages"]:
            done.append(answer["results"][0]["id"])
            fresh = {glyph["id"]: glyph for glyph in answer["pages"][str(letter.pk)]["glyphs"]}
            seen = [fresh.get(old["id"], old) if draw.random() < 0.8 else old for old in seen]
        for glyph in Glyph.objects.all().verified():
            assert Vote.objects.filter(glyph=glyph, text=glyph.text).count() >= 2
        assert progress(letter).verified == states_of(letter).count("v")
        states |= set(states_of(letter))
    assert states == set("scvd")

    steps = steps_of(Glyph.with_deleted.in_bulk())
    assert {pk: past[0].before for pk, past in steps.items()} == at_first
    revert_work(owner, collection, second.user)
    assert not Glyph.objects.filter(author=second.user).exists()
    assert not Glyph.objects.filter(reviewer=second.user).exists()
