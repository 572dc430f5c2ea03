"""Suggestions, imports and copies: what reaches a page from outside the editor."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from fudeato.transcription.carry_over import carry_over
from fudeato.transcription.importing import import_some_glyphs, import_transcription
from fudeato.transcription.models import Glyph, Lease
from fudeato.transcription.reading import lines_of
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr import page as ocr
from tests.support.factories import make_page
from tests.support.transcribing import Desk, deletion, labelled, progress, reading, states_of, suggest, text_of


def test_suggestions_come_back_as_they_were_read(letter):
    stored = [[(g.box, g.text, g.confidence, g.candidates) for g in line] for line in lines_of(letter.pk)]
    assert stored == [
        [(glyph.box, glyph.text, 0.9, [[glyph.text, 0.9], ["乃", 0.05]]) for glyph in line.glyphs]
        for line in reading("春の日", "山川").lines
    ]
    assert (progress(letter).status, progress(letter).suggested, progress(letter).model_name) == ("open", 5, "first")


def test_a_new_reading_replaces_untouched_suggestions_and_keeps_their_ids(letter):
    kept = Glyph.objects.get(text="春").pk
    suggest(letter, "秋の")
    assert (text_of(letter), Glyph.objects.get(text="秋").pk) == (["秋の"], kept)
    assert Glyph.with_deleted.exclude(deleted_at=None).count() == 3


def test_a_new_reading_never_changes_a_decision(first, letter):
    first.fix(0, "夏")
    first.save(deletion(first.glyphs()[1]))
    suggest(letter, "一二三", "四五")
    assert (text_of(letter), states_of(letter)) == (["夏三", "四五"], "csss")


def test_an_open_page_is_left_alone_until_its_lease_expires(first, letter):
    first.post("lease")
    assert not store_suggestions(letter, reading("一"), "second")
    assert text_of(letter) == ["春の日", "山川"]
    Lease.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert text_of(suggest(letter, "一")) == ["一"]


def test_someone_waiting_on_an_unread_page_gets_its_suggestions(volunteer, page):
    desk = Desk(volunteer, page)
    version = desk.post("lease").json()["version"]
    suggest(page, "一")
    assert desk.post("lease").json()["version"] > version


def test_a_blank_page_stays_blank(first, letter):
    first.save(kind="blank", blank=True)
    assert text_of(suggest(letter, "一")) == []


def test_an_import_keeps_roles_and_gaps_and_happens_once(letter, owner):
    main, ruby = reading("□■神", "かみ").lines
    given = labelled(main, replace(ruby, role=ocr.Role.RUBY))
    assert import_transcription(letter, given, owner, "verified")
    assert not import_transcription(letter, given, owner, "verified")
    assert (states_of(letter), [glyph.role for glyph in lines_of(letter.pk)[0]].count("ruby")) == ("vvvvv", 2)
    assert [Glyph.objects.get(text=text).legibility for text in "□■"] == ["lost", "unreadable"]
    assert text_of(suggest(letter, "一二三", "四五", "六")) == ["□■かみ神"]
    assert progress(letter).status == "verified"


def test_an_import_replaces_an_earlier_one_and_never_a_persons_work(first, letter, owner):
    import_transcription(letter, labelled("一二三"), owner, "confirmed")
    first.fix(1, "乃")
    import_transcription(letter, labelled("壱弐参"), None, "confirmed")
    assert text_of(letter) == ["壱乃参"]
    Desk(owner, letter).confirm_all()
    assert states_of(letter) == "vvv"


def test_only_a_curator_reverts_an_import_and_then_it_can_be_made_again(first, judge, letter):
    import_transcription(letter, labelled("一二三"), None, "verified")
    imported = str(letter.decisions.get().pk)
    assert "curator" in first.attempt(kind="revert", reverts=imported)["error"]
    judge.revert(imported)
    assert text_of(letter) == ["春の日", "山川"]
    assert import_transcription(letter, labelled("一二三"), None, "verified")
    assert text_of(letter) == ["一二三"]


SOME_LABELS = ocr.Line(reading("一二", "・の・和").lines[1].glyphs[1::2])


def test_partial_labels_take_the_places_of_suggestions(volunteer, page):
    Desk(volunteer, suggest(page, "一二", "春乃日", "三")).fix(0, "壱")
    labels = labelled(SOME_LABELS, *reading("弌").lines)
    assert [import_some_glyphs(page, labels, None, "verified") for _ in range(2)] == [True, False]
    assert (text_of(page), states_of(page)) == (["壱二", "春の日和", "三"], "cssvsvs")


def test_suggestions_that_come_later_fill_the_gaps_between_labels(page):
    import_some_glyphs(page, labelled(SOME_LABELS), None, "verified")
    assert progress(page).status == "open"
    assert (text_of(suggest(page, "一二", "春乃日知", "三")), states_of(page)) == (
        ["一二", "春の日和", "三"],
        "sssvsvs",
    )


def test_a_volunteer_cannot_import(page, volunteer):
    with pytest.raises(PermissionDenied):
        import_transcription(page, labelled("一"), volunteer, "verified")


def test_work_is_carried_over_to_half_of_a_split_page(first, second, letter):
    half = make_page(letter.document)

    def right_column(box):
        return box._replace(x=box.x - 520) if box.x > 520 else None

    assert carry_over(letter, half, right_column) == 0
    first.confirm_all()
    second.save({"id": (glyph := second.glyphs()[0])["id"], "was": glyph, "confirm": True})
    assert [carry_over(letter, half, right_column) for _ in range(2)] == [3, 0]
    assert (text_of(half), states_of(half), lines_of(half.pk)[0][0].x) == (["春の日"], "vcc", 30)
    assert (progress(half).awaiting, states_of(letter)) == ([first.user.pk], "vcccc")
