import pytest
from django.contrib.auth.models import AnonymousUser

from fudeato.library.access import Right, can, collections_for
from fudeato.library.guidelines import render_guidelines
from fudeato.library.models import Collection

ALL = {"READ", "TRANSCRIBE", "CURATE", "ADMINISTER"}


def rights(visitor, collection):
    collection.refresh_from_db()
    singly = {right.name for right in Right if can(visitor, right, collection)}
    assert singly == {right.name for right in Right if collection in collections_for(visitor, right)}
    return singly


@pytest.mark.parametrize("visibility", ["public", "members", "private"])
def test_a_role_gives_the_same_rights_everywhere(
    visibility, collection, site_admin, owner, curator, volunteer, researcher
):
    Collection.objects.update(visibility=visibility)
    assert rights(site_admin, collection) == rights(owner, collection) == ALL
    assert rights(curator, collection) == ALL - {"ADMINISTER"}
    assert rights(volunteer, collection) == {"READ", "TRANSCRIBE"}
    assert rights(researcher, collection) == {"READ"}


def test_a_public_collection_is_open_to_all(collection, outsider):
    assert rights(AnonymousUser(), collection) == {"READ"}
    assert rights(outsider, collection) == {"READ", "TRANSCRIBE"}


@pytest.mark.parametrize("visibility", ["members", "private"])
def test_other_collections_are_closed(visibility, collection, outsider):
    Collection.objects.update(visibility=visibility)
    assert rights(AnonymousUser(), collection) == rights(outsider, collection) == set()


def test_a_blocked_member_keeps_only_what_an_anonymous_visitor_has(collection, curator):
    collection.memberships.update(blocked=True)
    assert rights(curator, collection) == {"READ"}
    Collection.objects.update(visibility="private")
    assert rights(curator, collection) == set()


def test_guidelines_take_markdown_and_no_html():
    html = render_guidelines(Collection(guidelines="**keep** <script>x</script> [a](javascript:alert(1))"))
    assert "<strong>keep</strong> &lt;script&gt;" in html
    assert "<a" not in html
