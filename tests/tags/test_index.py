import pytest
from django.urls import reverse

from fudeato.corpus.tasks import index_tag_changes
from fudeato.learning.stamps import current_stamp
from fudeato.learning.workers.readers import options_for
from fudeato.library.hiding import hide_pages
from fudeato.library.models import Collection
from tests.support.corpora import import_koji, line, transcribe
from tests.support.factories import make_page


@pytest.fixture
def listed(client, collection):
    def entries(kind="person", **query):
        for _ in range(2):  # A new name has other pages tagged again.
            index_tag_changes()
        listing = client.get(reverse("tags:index", args=[collection.pk]), {"kind": kind, **query}).context["listing"]
        return {entry["heading"]: entry["lines"] for entry in listing}

    return entries


@pytest.fixture
def change(client, collection):
    return lambda **form: client.post(f"{reverse('tags:change', args=[collection.pk])}?kind=person", form, follow=True)


def test_people_places_and_dates_are_listed(listed, page):
    import_koji(page, "天保四巳年十二月廿五日\n小坪村名主甚右衛門\n天保四年極月廿五日　甚右衛門")
    assert (listed(), listed("place"), listed("date")) == ({"甚右衛門": 2}, {"小坪村": 1}, {"1834-02-03": 2})
    assert listed("date", q="極月") == {"1834-02-03": 2}
    assert listed("date", q="正月") == {}


def test_a_name_tagged_once_is_found_and_read_on_other_pages(listed, collection, document, page):
    import_koji(make_page(document), "右おさと儀")
    assert (listed(), options_for(collection).lexicon) == ({}, None)
    before = current_stamp(collection)
    import_koji(page, "｛おさと｝", "confirmed")
    assert listed() == {"おさと": 2}
    assert options_for(collection).lexicon.words == ("おさと",)
    assert current_stamp(collection) != before
    assert current_stamp(collection).major == before.major


def test_a_curator_merges_spellings_and_sets_them_apart_again(listed, change, client, curator, page):
    import_koji(page, "甚右衛門\n甚右衞門\n｛甚右ヱ門｝\n与兵衛")
    client.force_login(curator)
    assert len(listed()) == 4
    change(heading=["甚右衛門", "甚右衞門"])
    entry = change(heading=["甚右衛門", "甚右ヱ門"], into="<b>甚右衛門</b>（名主）")
    assert listed() == {"<b>甚右衛門</b>（名主）": 3, "与兵衛": 1}
    assert "<b>" not in entry.text
    assert [each.mention.text for each in entry.context["lines"]] == ["甚右衛門", "甚右衞門", "甚右ヱ門"]
    change(apart="甚右ヱ門")
    assert listed()["甚右ヱ門"] == 1
    assert "Tick the entries" in change().text
    assert "ordinary characters" in change(heading=["与兵衛"], into="\0").text


def test_an_entry_shows_each_line_beside_its_image(listed, client, collection, page):
    transcribe(page, line("名主甚右衛門殿", 300, 100))
    listed()
    (shown,) = client.get(reverse("tags:entry", args=[collection.pk]), {"heading": "甚右衛門"}).context["lines"]
    assert (shown.before, shown.after) == ("名主", "殿")
    assert client.get(shown.picture)["Content-Type"] == "image/jpeg"


def test_hidden_pages_and_withheld_text_are_not_listed(listed, owner, collection, document, page):
    import_koji(page, "甚右衛門", "confirmed")
    hidden = import_koji(make_page(document), "与兵衛")
    assert len(listed()) == 2
    Collection.objects.update(shows_unverified=False)
    assert listed() == {"与兵衛": 1}
    hide_pages(owner, document, [hidden.pk])
    assert (listed(), options_for(collection).lexicon) == ({}, None)


def test_a_dismissed_suggestion_leaves_the_page_and_the_index(listed, client, volunteer, page):
    import_koji(page, "一番太郎")
    assert len(listed()) == 1
    address = reverse("tags:page", args=[page.pk])
    (tag,) = client.get(address).json()["tags"]
    assert client.post(address, tag, "application/json").status_code == 401
    client.force_login(volunteer)
    assert client.post(address, tag | {"kind": "ruby"}, "application/json").status_code == 400
    assert client.post(address, tag, "application/json").json()["tags"] == []
    assert listed() == {}
