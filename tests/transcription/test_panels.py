"""The editor's page, and its history, comments and examples."""

from uuid import uuid4

import pytest

from fudeato.library.models import Collection
from fudeato.transcription.importing import import_transcription
from fudeato.transcription.views import panels
from tests.support.factories import make_document, make_page
from tests.support.transcribing import Desk, labelled


def comment(desk, text, glyph=None, comment_id=None):
    return desk.post("comments", {"id": comment_id or str(uuid4()), "text": text, "glyph": glyph})


def test_the_editor_knows_its_neighbours_and_the_visitors_rights(client, first, letter):
    following = make_page(letter.document)
    context = first.client.get(f"/pages/{letter.pk}/?glyph=abc&mode=review").context
    assert (context["previous_page"], context["next_page"], context["can_edit"]) == (None, following, True)
    assert (context["config"]["focus"], context["config"]["mode"]) == ("abc", "review")
    context = client.get(f"/pages/{following.pk}/").context
    assert (context["previous_page"], context["can_edit"], context["transcription"]["glyphs"]) == (letter, False, [])


@pytest.mark.parametrize("route", ["", "transcription/", "history/", "comments/", "examples/"])
def test_a_private_page_does_not_exist_for_an_outsider(client, outsider, letter, route):
    Collection.objects.update(visibility="private")
    client.force_login(outsider)
    assert client.get(f"/pages/{letter.pk}/{route}").status_code == 404


def test_a_signed_out_visitor_is_asked_to_sign_in_whether_or_not_the_page_exists(client, letter):
    Collection.objects.update(visibility="private")
    for page_id in (letter.pk, letter.pk + 1):
        assert client.get(f"/pages/{page_id}/").url == f"/accounts/login/?next=%2Fpages%2F{page_id}%2F"


def test_the_guide_is_shown_until_it_was_seen(first, letter):
    type(first.user).objects.update(has_seen_guide=False)
    assert first.client.get(f"/pages/{letter.pk}/").context["config"]["show_guide"]
    first.client.post("/guide/seen/")
    assert not first.client.get(f"/pages/{letter.pk}/").context["config"]["show_guide"]


def test_history_says_who_changed_what(first, second, monkeypatch, django_assert_max_num_queries):
    first.confirm_all()
    first.confirm_all()
    second.fix(0, "秋")
    with django_assert_max_num_queries(9):
        fixed, confirmed = first.get("history")["decisions"]
    (only,) = fixed["changes"]
    assert (fixed["by"], only["before"]["text"], only["after"]["text"]) == (second.user.username, "春", "秋")
    assert (confirmed["count"], confirmed["can_revert"]) == (5, True)
    assert [d["id"] for d in first.get("history", glyph=first.glyphs()[1]["id"])["decisions"]] == [confirmed["id"]]

    monkeypatch.setattr(panels, "DECISIONS_SHOWN", 1)
    assert first.get("history", before=first.get("history")["next"]) == {"decisions": [confirmed], "next": None}


def test_a_comment_is_stored_once_and_reaches_those_concerned(first, second, judge):
    glyph, comment_id = first.glyphs()[0]["id"], str(uuid4())
    first.fix(0, "秋")
    for _ in range(2):
        listed = comment(second, "Is it 秌?", glyph, comment_id).json()["comments"]
    assert [(entry["text"], entry["glyph"]) for entry in listed] == [("Is it 秌?", glyph)]
    comment(first, "No.", glyph)
    assert [[n.comment.text for n in desk.user.notices.all()] for desk in (first, second, judge)] == [
        ["Is it 秌?"],
        ["No."],
        [],
    ]


def test_a_question_on_an_untouched_page_reaches_the_curators(first, judge):
    comment(first, "Is this upside down?")
    assert judge.user.notices.count() == 1


def test_bad_comments_are_refused(first, researcher, letter):
    answers = [comment(first, ""), comment(first, "x" * 2001), comment(first, "x", str(uuid4()))]
    assert [answer.status_code for answer in (*answers, comment(Desk(researcher, letter), "x"))] == [400, 400, 400, 403]


def test_examples_are_verified_and_from_the_same_document_first(first, letter, collection):
    import_transcription(make_page(make_document(collection)), labelled("の" * 7), None, "verified")
    import_transcription(make_page(letter.document), labelled("のの"), None, "verified")
    import_transcription(make_page(), labelled("春"), None, "verified")
    found = first.get("examples", text=["の", "春"])["examples"]
    assert ([example["same_document"] for example in found["の"]], found["春"]) == ([True] * 2 + [False] * 4, [])
    assert first.client.get(found["の"][0]["image"])["Content-Type"] == "image/jpeg"
