import pytest
from django.utils import timezone

from fudeato.library.hiding import hide_pages
from fudeato.teaching.marking import mark
from fudeato.teaching.models import Attempt, Miss
from fudeato.transcription.models import Decision, Glyph
from tests.support.corpora import set_state, transcribe
from tests.support.factories import make_collection, make_document, make_page


@pytest.mark.parametrize(
    ("answer", "typed", "verdicts"),
    [
        ("國ゟ𛀂", "国 よりあ", [True, True, True]),
        ("春の日", "春日", [True, False, True]),
        ("春の日", "春のの日", [True, False, True, True]),
        ("村ゟ", "村よし", [True, False]),
        ("春の", "", [False, False]),
    ],
)
def test_a_line_is_marked_character_by_character(answer, typed, verdicts):
    marks = mark([Glyph(text=text) for text in answer], typed)
    assert sorted(each.is_right for each in marks) == sorted(verdicts)
    assert "".join(each.glyph.text for each in marks if each.glyph) == answer


def test_a_missed_character_comes_back_until_it_is_learnt(client, outsider, page):
    transcribe(page, "春の日", "山川村", "御座候", "春は花", "一二三", "四五六")
    stored = list(Glyph.objects.values()), Decision.objects.count()
    first, second = (f"/learn/practice/{glyph.line_id}/" for glyph in Glyph.objects.filter(text="春").order_by("-x"))
    client.force_login(outsider)
    assert "roman letters" in client.post(first, {"typed": "haru"}).text
    marked = client.post(first, {"typed": "秋の日"}, follow=True).context
    [(missed, [example])] = marked["missed"]
    assert (marked["right"], missed.text, example.text, Attempt.objects.count()) == (2, "春", "春", 1)
    assert example != missed
    client.post(first, {"typed": "春の日"})
    assert Miss.objects.get().streak == 0
    for address, typed in ((second, "春は花"), (first, "春の日"), (second, "春は花")):
        assert Miss.objects.update(due_at=timezone.now())
        assert client.get("/learn/practice/").url == address
        client.post(address, {"typed": typed})
    assert not Miss.objects.exists()
    assert (list(Glyph.objects.values()), Decision.objects.count()) == stored


def test_only_verified_lines_that_the_person_may_read_are_set(client, outsider, owner, document, page):
    set_state(transcribe(make_page(document), "春の夜"), "夜", "confirmed")
    transcribe(make_page(make_document(make_collection(visibility="private"))), "春の海")
    transcribe(page, "春の日")
    Miss.objects.create(user=outsider, text="春", due_at=timezone.now())
    client.force_login(outsider)
    assert client.get("/learn/practice/").url == f"/learn/practice/{page.lines.get().pk}/"
    hide_pages(owner, document, [page.pk])
    assert client.get("/learn/practice/").url == "/learn/"
