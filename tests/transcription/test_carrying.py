from importlib import import_module
from uuid import uuid4

import pytest
from django.db import connection

from fudeato.library.arrange_pages import remove_pages, restore_pages
from fudeato.library.hiding import hide_pages, show_pages
from fudeato.library.models import Page
from fudeato.library.regroup_pages import split_off
from fudeato.library.reshape_page import splitting, turning
from fudeato.portal.reshaping import reshape
from fudeato.transcription.comments import notices_for
from fudeato.transcription.models import Comment, Glyph, PageProgress
from fudeato.transcription.revert_work import revert_work
from fudeato_ocr.errors import InputError
from tests.support.transcribing import Desk, change, deletion, states_of, text_of


def reshaped(page, edits):
    before = list(Page.with_removed.values_list("pk", flat=True))
    reshape(page.pk, edits)
    return list(Page.objects.exclude(pk__in=before))


def halves(page):
    """Between the two lines."""
    return reshaped(page, splitting(page, 545 / 600))


def comment(desk, text, glyph=None):
    desk.post("comments", {"id": str(uuid4()), "text": text, "glyph": glyph and glyph["id"]})


def test_comments_notices_and_history_follow_a_split(first, second, letter):
    first.confirm_all()
    fix = second.fix(3, "出")
    comment(second, "Left", second.glyphs()[4])
    comment(second, "Whole")
    right, left = (Desk(second.user, page) for page in halves(letter))
    said = [[(c["text"], c["glyph"]) for c in desk.get("comments")["comments"]] for desk in (right, left)]
    assert said == [[("Whole", None)], [("Left", left.glyphs()[1]["id"]), ("Whole", None)]]
    assert sorted((n.comment.text, n.comment.page) for n in notices_for(first.user)) == [
        ("Left", left.page),
        ("Whole", right.page),
    ]
    move, copied, confirmed = left.get("history")["decisions"]
    assert [(each["user"], each["count"]) for each in (copied, confirmed)] == [(second.user.pk, 1), (first.user.pk, 2)]
    assert not move["can_revert"]
    profile = first.client.get(f"/volunteers/{first.user.pk}/")
    assert set(profile.context["recent_pages"]) == {right.page, left.page}
    assert copied["id"] != fix
    left.revert(copied["id"])
    assert (text_of(left.page), text_of(letter)[1]) == (["山川"], "出川")


def test_a_persons_work_can_be_reverted_after_a_turn_and_a_split(first, judge, letter, owner, collection):
    first.confirm_all()
    judge.fix(0, "悪")
    judge.save(*map(deletion, judge.glyphs()[3:]))
    judge.save(change(glyph := judge.glyphs()[1], box=[552, 75, 30, 30]))
    [turned] = reshaped(letter, turning(180))
    right, left = reshaped(turned, splitting(turned, 55 / 600))
    assert (text_of(left), text_of(right)) == (["悪の日"], [])
    revert_work(owner, collection, judge.user)
    assert (text_of(left), states_of(left), text_of(right), states_of(right)) == (["春の日"], "ccc", ["山川"], "cc")
    assert (glyph["box"], Desk(owner, left).glyphs()[1]["box"]) == ([550, 70, 40, 40], [10, 790, 40, 40])


def test_a_comment_on_an_untouched_page_keeps_its_spot(first, letter):
    comment(first, "What is this?", first.glyphs()[0])
    right, left = halves(letter)
    assert ([each.spot for each in right.comments.all()], left.comments.count()) == ([[5, 20, 40, 40]], 0)


def test_no_restore_counts_a_glyph_twice_or_loses_one(first, letter, owner, document, collection):
    first.confirm_all()
    [turned] = reshaped(letter, turning(180))
    restore_pages(owner, document, [letter.pk])
    right, left = halves(letter)
    [turned_half] = reshaped(left, turning(90))
    family = [letter, turned, right, left, turned_half]
    for asked in [*([a, b] for a in family for b in family), family]:
        for page in asked:
            restore_pages(owner, document, [page.pk])
            assert Page.objects.filter(pk=page.pk).exists()
            assert Glyph.objects.of_collection(collection.pk).count() == 5
        restore_pages(owner, document, [page.pk for page in {*family} - {*asked}])
        assert Glyph.objects.of_collection(collection.pk).count() == 5


def test_a_restore_reaches_a_half_in_another_document_but_never_past_a_hidden_page(letter, owner, document):
    right, left = halves(letter)
    other = split_off(owner, document, [left.pk], "Other")
    hide_pages(owner, other, [left.pk])
    assert restore_pages(owner, other, [left.pk]) == 0
    with pytest.raises(InputError, match="hidden page"):
        restore_pages(owner, document, [letter.pk])
    remove_pages(owner, document, [right.pk])
    assert restore_pages(owner, document, [right.pk]) == 1
    show_pages(owner, other, [left.pk])
    restore_pages(owner, document, [letter.pk])
    assert list(Page.objects.all()) == [letter]
    hide_pages(owner, document, [letter.pk])
    with pytest.raises(InputError, match="hidden page"):
        restore_pages(owner, other, [left.pk])


@pytest.fixture
def quarrels(first, second, judge):
    first.confirm_all()
    second.fix(0, "秋")
    first.fix(0, "春")
    second.save({"id": (glyph := second.glyphs()[1])["id"], "was": glyph}, kind="dispute", reason="の / 乃")
    second.save(deletion(second.glyphs()[2]))


def test_each_notice_says_what_happened_and_leads_to_the_place(quarrels, first, judge):
    judge.save(deletion(judge.glyphs()[4]))
    notices = [notice.comment for notice in first.client.get("/notices/").context["listing"]]
    labels = ["Deleted confirmed glyphs", "Proposed a deletion", "Asked a curator"]
    assert [each.get_kind_display() for each in notices] == labels
    places = [first.client.get(each.get_absolute_url()).context["config"]["focus"] for each in notices]
    assert places == [first.glyphs()[index]["id"] for index in (3, 2, 1)]
    seen = judge.client.get("/notices/").text
    assert (seen.count("Two readings clash"), seen.count("Asked a curator"), seen.count("under Disputes")) == (1, 1, 3)
    assert "stays until" not in first.client.get("/notices/", headers={"Accept-Language": "ja"}).text


def test_the_upgrade_tells_stored_notices_apart_and_finds_each_pages_doubt(quarrels):
    before = set(Comment.objects.values_list("pk", "kind", "text"))
    Comment.objects.filter(kind="clash").update(kind="dispute")
    Comment.objects.filter(kind="proposal").update(kind="deletion", text="日 stays until a second person…")
    PageProgress.objects.update(doubt=None)
    migration = import_module("fudeato.transcription.migrations.0005_notices_and_levels")
    with connection.cursor() as cursor:
        cursor.execute(f"{migration.TELL_KINDS_APART}; {migration.FIND_DOUBTS}")
    assert set(Comment.objects.values_list("pk", "kind", "text")) == before
    assert PageProgress.objects.get().doubt == pytest.approx(0.1)
