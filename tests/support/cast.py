"""One public collection and the people around it."""

import pytest

from tests.support.factories import make_collection, make_document, make_page, make_user


@pytest.fixture
def collection(database):
    return make_collection()


@pytest.fixture
def document(collection):
    return make_document(collection)


@pytest.fixture
def page(document):
    return make_page(document)


@pytest.fixture
def site_admin(database):
    return make_user("site-admin", is_superuser=True)


@pytest.fixture
def owner(collection):
    return make_user("owner", collection, "admin")


@pytest.fixture
def curator(collection):
    return make_user("curator", collection, "curator")


@pytest.fixture
def volunteer(collection):
    return make_user("volunteer", collection)


@pytest.fixture
def reviewer(collection):
    return make_user("reviewer", collection)


@pytest.fixture
def researcher(collection):
    return make_user("researcher", collection, "researcher")


@pytest.fixture
def outsider(database):
    return make_user("outsider")
