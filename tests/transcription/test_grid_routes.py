import pytest

from fudeato.transcription.views import grid
from tests.support.factories import make_page
from tests.support.transcribing import Desk, suggest


@pytest.fixture
def other(letter):
    return suggest(make_page(letter.document), "のの雪の")


def get(desk, route, **query):
    return desk.client.get(f"/collections/{desk.page.document.collection_id}/{route}/", query)


def test_characters_are_listed_commonest_first(first, second, other):
    assert get(first, "characters").context["listing"][0] == ("の", 4)
    assert list(get(first, "characters", q="雪山").context["listing"]) == [("山", 1), ("雪", 1)]
    first.fix(0, "秋")
    assert list(get(first, "characters", mode="review").context["listing"]) == []
    assert list(get(second, "characters", mode="review").context["listing"]) == [("秋", 1)]


def test_a_large_collection_is_counted_in_part_and_searched_whole(first, other, monkeypatch):
    monkeypatch.setattr(grid, "PAGES_COUNTED", 1)
    listed = get(first, "characters")
    assert (dict(listed.context["listing"].object_list)["の"], "on the first 1 pages" in listed.text) == (1, True)
    assert list(get(first, "characters", q="の").context["listing"]) == [("の", 4)]


def test_the_grid_spans_pages_and_leaves_out_those_that_others_hold(first, second, letter, other):
    assert [glyph["page"] for glyph in get(first, "grid/glyphs", text="の").json()["glyphs"]] == [letter.pk] + [
        other.pk
    ] * 3
    Desk(second.user, other).post("lease")
    (glyph,) = get(first, "grid/glyphs", text="の").json()["glyphs"]
    assert [first.client.get(path).status_code for path in (glyph["image"], glyph["context"]["image"])] == [200, 200]


def test_rounds_follow_one_another_in_few_queries(first, other, monkeypatch, django_assert_max_num_queries):
    monkeypatch.setattr(grid, "GLYPHS_A_ROUND", 3)
    with django_assert_max_num_queries(5):
        one = get(first, "grid/glyphs", text="の").json()
    two = get(first, "grid/glyphs", text="の", after=one["next"]).json()
    assert (len({glyph["id"] for glyph in one["glyphs"] + two["glyphs"]}), len(two["glyphs"]), two["next"]) == (
        4,
        1,
        None,
    )
    assert get(first, "grid/glyphs", text="の", after="x").status_code == 400


def test_the_grid_is_for_those_who_may_transcribe(first, researcher, letter):
    routes = ("characters", "grid", "grid/glyphs")
    assert [get(first, route, text="<の>").status_code for route in routes] == [200] * 3
    assert [get(Desk(researcher, letter), route, text="の").status_code for route in routes] == [403] * 3
    assert get(first, "grid").status_code == 404
