from uuid import uuid4

import pytest

from fudeato.accounts.models import User
from fudeato.library.models import Collection, Membership
from fudeato.transcription.models import Glyph
from tests.support.transcribing import change, states_of, text_of


@pytest.fixture
def dispute(first, second, judge, collection):
    first.fix(0, "春")
    second.fix(0, "秋")
    first.fix(0, "春")
    glyph = Glyph.objects.get(state="disputed")
    return f"/collections/{collection.pk}/disputes/", {"glyph": glyph.pk, "version": glyph.version}


@pytest.mark.parametrize("text", ["春", "秋", "■"])
def test_a_curator_settles_a_dispute(dispute, judge, letter, text):
    address, form = dispute
    assert judge.client.get(address).context["cases"][0]["readings"] == ["春", "秋"]
    assert judge.client.post(address, form | {"text": text}, follow=True).context["cases"] == []
    assert (text_of(letter)[0][0], states_of(letter)) == (text, "vssss")


def test_roman_letters_settle_nothing_unless_the_curator_says_that_the_page_has_them(dispute, judge, letter):
    address, form = dispute
    assert "has roman letters" in judge.client.post(address, form | {"text": "haru"}, follow=True).text
    assert states_of(letter) == "dssss"
    judge.client.post(address, form | {"text": "A", "roman": "on"})
    assert text_of(letter)[0][0] == "A"


def test_a_volunteer_or_a_stale_form_settles_nothing(dispute, second, judge, letter):
    address, form = dispute
    assert second.client.post(address, form | {"text": "秋"}).status_code == 403
    second.fix(0, "冬")
    assert "in the meantime" in judge.client.post(address, form | {"text": "春"}, follow=True).text
    assert states_of(letter) == "dssss"


def test_notices_are_new_once_and_markup_stays_text(first, second):
    first.confirm_all()
    second.post("comments", {"id": str(uuid4()), "text": "<img src=x>"})
    assert '<span class="badge bad">1</span>' in first.client.get("/volunteers/").text
    shown = first.client.get("/notices/").text
    assert ("&lt;img src=x&gt;" in shown, ">New<" in shown) == (True, True)
    assert "badge bad" not in first.client.get("/notices/").text

    Collection.objects.update(visibility="private")
    Membership.objects.filter(user=first.user).delete()
    assert "img src=x" not in first.client.get("/notices/").text


def leaders(client):
    rows = client.get("/volunteers/").context["leaders"]
    return [(row["person"], row["glyphs_transcribed"], row["glyphs_reviewed"]) for row in rows]


def test_one_can_opt_out_of_the_leaderboard(client, first, second):
    first.confirm_all()
    second.save(*map(change, second.glyphs()[:2]))
    assert leaders(client) == [(first.user, 5, 0), (second.user, 0, 2)]
    profile = f"/volunteers/{first.user.pk}/"
    assert client.get(profile).context["totals"] == {"days": 1, "glyphs_transcribed": 5, "glyphs_reviewed": 0}

    User.objects.filter(pk=first.user.pk).update(on_leaderboard=False)
    assert (leaders(client), client.get(profile).status_code) == ([(second.user, 0, 2)], 404)
    assert first.client.get(profile).context["recent_pages"] == [first.page]


def test_work_in_a_private_collection_shows_only_to_its_members(client, first, second):
    first.confirm_all()
    Collection.objects.update(visibility="private")
    assert (leaders(client), client.get(f"/volunteers/{first.user.pk}/").status_code) == ([], 404)
    assert leaders(second.client) == [(first.user, 5, 0)]
