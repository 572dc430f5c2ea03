"""Real threads on real connections."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from fudeato.transcription.handing_out import hand_out
from fudeato.transcription.leases import take_lease
from fudeato.transcription.models import Activity, Revision, Vote
from tests.support.factories import make_page, make_user
from tests.support.transcribing import Desk, change, progress, states_of, suggest

PEOPLE = 6


@pytest.fixture
def crowd(transactional_db, collection):
    return [make_user("volunteer", collection) for _ in range(PEOPLE)]


def at_once(work, arguments):
    barrier = Barrier(len(arguments))

    def run(argument):
        try:
            connection.ensure_connection()
            barrier.wait()
            return work(argument)
        finally:
            connection.close()

    with ThreadPoolExecutor(len(arguments)) as pool:
        return list(pool.map(run, arguments))


def test_one_person_gets_a_lease_and_each_gets_a_different_page(crowd, collection, page):
    holders = at_once(lambda user: take_lease(user, page).user_id, crowd)
    assert len(set(holders)) == 1

    free = [suggest(make_page(page.document), "雪").pk for _ in crowd]
    handed = at_once(lambda user: hand_out(user, collection, review=False).pk, crowd)
    assert sorted(handed) == free


def test_simultaneous_saves_count_once_each(crowd, page):
    desks = [Desk(user, suggest(page, "春の日")) for user in crowd]
    a, b, c = desks[0].glyphs()

    at_once(lambda desk: desk.save(change(a)), desks)
    assert (states_of(page), Revision.objects.count(), Vote.objects.count()) == ("vss", 2, 2)

    results = at_once(lambda desk: desk.attempt(change(b, text=str(desk.user.pk))), desks)
    assert sorted(result["status"] for result in results) == ["conflict"] * (PEOPLE - 1) + ["saved"]

    repeated = desks[0].decision(change(c))
    at_once(lambda desk: desk.send(repeated), [Desk(crowd[0], page) for _ in crowd])
    assert (states_of(page), progress(page).confirmed, Revision.objects.count()) == ("vcc", 2, 4)
    assert sum(Activity.objects.values_list("transcribed", flat=True)) == 3
