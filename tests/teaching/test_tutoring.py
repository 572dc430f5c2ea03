from uuid import uuid4

import pytest

from fudeato.library.reshape_page import splitting
from fudeato.portal.reshaping import reshape
from fudeato.teaching.models import Assignment
from fudeato.transcription.comments import notices_for
from tests.support.transcribing import Desk, states_of, suggest


@pytest.fixture
def student(volunteer, page):
    return Desk(volunteer, suggest(page, "春の日", "山川"))


@pytest.fixture
def tutor(curator, page):
    return Desk(curator, page)


@pytest.fixture
def assign(tutor, student, collection, document):
    tutor.client.post(f"/collections/{collection.pk}/groups/new/", {"name": "Tuesday", "members": [student.user.pk]})
    given = {"title": "Week 1", "document": document.pk, "first": 1, "last": 1, "due": "2030-01-01"}
    given["group"] = collection.study_groups.get().pk
    return lambda **more: tutor.client.post(f"/collections/{collection.pk}/assignments/", given | more)


def test_a_tutor_sets_pages_and_both_see_what_was_corrected(assign, tutor, student, page):
    assert "from 1 to 1" in assign(last=2).text
    assert "or some people" in assign(group="").text
    address = assign().url
    assert f"/pages/{page.pk}/" in student.client.get("/learn/").text
    student.confirm_all()
    student.fix(2, "目")
    tutor.revert(tutor.fix(1, "乃"))
    tutor.type(0, "秋の目也")
    tutor.type(1, "山")
    student.confirm_all()
    expected = [("春", "秋"), ("", "也"), ("川", "")]
    [(_page, own)] = student.client.get("/learn/corrections/").context["rows"]
    assert [(each.was, each.now) for each in own] == expected
    assert tutor.client.get("/learn/corrections/").context["rows"] == []

    reshape(page.pk, splitting(page, 545 / 600))
    [standing] = tutor.client.get(address).context["standings"]
    assert (standing.student, standing.glyphs) == (student.user, [4, 1])
    assert [(each.was, each.now) for each in standing.corrections] == expected
    tutor.client.post(address, {"delete": ""})
    assert not Assignment.objects.exists()


def test_a_question_about_a_spot_reaches_the_tutor_and_the_answer_comes_back(assign, tutor, student, page, owner):
    student.client.post(f"/pages/{page.pk}/ask/?x=100&y=899", {"text": "A seal?"})
    assign()
    student.client.post(f"/pages/{page.pk}/ask/?x=560&y=30", {"text": "春 or 青?"})
    assert [notice.comment.text for notice in notices_for(owner)] == ["A seal?"]
    asked = [notice.comment for notice in notices_for(tutor.user).order_by("pk")]
    assert [(each.spot, each.glyph and each.glyph.text) for each in asked] == [
        ([50, 849, 100, 51], None),
        ([510, 0, 90, 80], "春"),
    ]
    tutor.post("comments", {"id": str(uuid4()), "text": "春", "glyph": str(asked[1].glyph_id)})
    assert ([notice.comment.text for notice in notices_for(student.user)], states_of(page)) == (["春"], "sssss")
