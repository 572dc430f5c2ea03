import pytest

from tests.support.transcribing import Desk, suggest


@pytest.fixture
def letter(page):
    return suggest(page, "春の日", "山川")


@pytest.fixture
def first(volunteer, letter):
    return Desk(volunteer, letter)


@pytest.fixture
def second(reviewer, letter):
    return Desk(reviewer, letter)


@pytest.fixture
def judge(curator, letter):
    return Desk(curator, letter)


@pytest.fixture
def set_policy(collection):
    def apply(policy, **fields):
        type(collection).objects.filter(pk=collection.pk).update(review_policy=policy, **fields)

    return apply
