from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from fudeato.transcription.models import Lease, PageProgress
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr.page import Role
from tests.support.factories import make_page
from tests.support.transcribing import Desk, reading, suggest


@pytest.fixture
def other(letter):
    return suggest(make_page(letter.document), "雪")


def ask(desk, kind="transcribe", **more):
    """The id of the page handed out."""
    address = desk.client.post(f"/collections/{desk.page.document.collection_id}/next-page/", {"kind": kind} | more).url
    return int(address.split("/")[2]) if address.startswith("/pages/") else None


def test_a_lease_is_one_persons_until_it_is_released_or_expires(first, second):
    assert first.post("lease").json()["mine"]
    second.post("lease/release")
    refused = second.post("lease").json()
    assert (refused["mine"], refused["holder"]) == (False, first.user.username)
    first.post("lease/release")
    assert second.post("lease").json()["mine"]
    Lease.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert first.post("lease").json()["mine"]


def test_a_lease_needs_the_right_to_transcribe(client, researcher, letter):
    assert client.post(f"/pages/{letter.pk}/lease/").status_code == 401
    assert Desk(researcher, letter).post("lease").status_code == 403


def test_nobody_is_handed_a_page_that_another_holds(first, second, judge, letter, other):
    assert [ask(desk) for desk in (first, first, second, judge)] == [letter.pk, letter.pk, other.pk, None]


def test_pages_that_teach_most_come_first_and_unread_ones_last(first, second, judge, letter, other):
    unread = make_page(letter.document)
    PageProgress.objects.filter(page=other).update(priority=2)
    assert [ask(desk) for desk in (first, second, judge)] == [other.pk, letter.pk, unread.pk]


def test_moving_on_frees_the_page_and_does_not_come_straight_back(first, second, letter, other):
    third = suggest(make_page(letter.document), "月")
    assert [ask(first), ask(first, after=letter.pk), ask(first, after=other.pk)] == [letter.pk, other.pk, third.pk]
    assert ask(second) == letter.pk


def test_nobody_is_handed_their_own_work_to_review(first, second, letter):
    assert ask(second, "review") is None
    first.confirm_all()
    assert (ask(first, "review"), ask(second, "review")) == (None, letter.pk)
    second.fix(0, "秋")
    second.confirm_all()
    second.post("lease/release")
    assert (ask(second, "review"), ask(first, "review")) == (None, letter.pk)


def test_a_lone_scholar_gets_back_work_that_waited_under_an_earlier_policy(first, letter, set_policy):
    first.confirm_all()
    set_policy("one_person")
    assert ask(first, "review") == letter.pk


def test_work_that_was_sent_back_goes_to_its_author_first(first, second, letter, other):
    first.confirm_all()
    second.save({"id": (glyph := second.glyphs()[0])["id"], "was": glyph}, kind="send_back", reason="Look again")
    PageProgress.objects.filter(page=other).update(priority=2)
    assert ask(first) == letter.pk


def test_a_removed_page_is_not_handed_out(first, letter):
    letter.removed_at = timezone.now()
    letter.save()
    assert ask(first) is None


def test_doubtful_ruby_does_not_make_a_page_harder(page):
    main, ruby = reading("山川", "やま").lines
    ruby = replace(ruby, role=Role.RUBY, glyphs=tuple(replace(glyph, confidence=0.2) for glyph in ruby.glyphs))
    store_suggestions(page, replace(reading(), lines=(main, ruby)), "first")
    assert PageProgress.objects.get(page=page).difficulty == "easy"


def test_the_page_suits_the_persons_level_and_then_teaches_most(first, letter, other, collection):
    hard, telling = (suggest(make_page(letter.document), "月") for _ in range(2))
    for page, doubt, priority in ((other, 0.2, 2), (hard, 0.6, 3), (telling, 0.1, 1)):
        PageProgress.objects.filter(page=page).update(doubt=doubt, priority=priority)
    assert first.client.get(letter.document.get_absolute_url()).text.count(">Easy<") == 2
    assert ask(first) == telling.pk
    first.user.activity.create(collection=collection, day="2020-01-01", transcribed=1000)
    assert ask(first) == other.pk
    first.client.post("/learn/", {"level": "hard"})
    assert ask(first) == hard.pk
