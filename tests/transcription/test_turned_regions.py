"""The reader gives regions their own turn, and marks pictures, which may have no lines."""

from dataclasses import replace

import pytest

from fudeato.library.models import Page
from fudeato.library.reshape_page import splitting
from fudeato.portal.reshaping import reshape
from fudeato.transcription.models import Glyph
from fudeato.transcription.pictures import crop_path
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr import page as ocr
from tests.support.transcribing import Desk, reading, text_of

PICTURE = ocr.Region(ocr.Box(20, 400, 200, 300).corners, ocr.RegionKind.PICTURE)


def found(upright="山川", turned="花鳥", turn=180):
    first, second = reading(upright, turned).lines
    regions = ocr.Region(first.outline), ocr.Region(second.outline, turn=turn), PICTURE
    return replace(reading(), lines=(first, replace(second, region=1)), regions=regions)


def regions_of(page):
    return [(each.kind, each.turn) for each in page.regions.filter(deleted=False).order_by("position")]


@pytest.mark.parametrize("before", ["nothing", "another reading", "typing"])
def test_a_reading_brings_its_turns_and_pictures(page, volunteer, before):
    if before == "another reading":
        lines = tuple(replace(line, region=n) for n, line in enumerate(reading("一", "二", "三").lines))
        store_suggestions(page, replace(reading(), lines=lines, regions=(ocr.Region(()),) * 3), "first")
    elif before == "typing":
        Desk(volunteer, page).type(0, "山川")
        for glyph, placed in zip(page.glyphs.order_by("position"), found().glyphs, strict=False):
            Glyph.objects.filter(pk=glyph.pk).update(**placed.box._asdict(), placed_by="alignment", box_confidence=1)
    store_suggestions(page, found(), "second")
    assert (regions_of(page), text_of(page)) == ([("text", 0), ("text", 180), ("picture", 0)], ["山川", "花鳥"])
    assert crop_path(page.glyphs.get(text="花")).endswith("/180/default.jpg")


def test_a_turned_region_is_read_again_only_the_same_way_up(page, volunteer):
    store_suggestions(page, found(), "first")
    Desk(volunteer, page).fix(0, "出")
    store_suggestions(page, found("山河", "風月", turn=0), "second")
    assert text_of(page) == ["出河", "花鳥"]
    store_suggestions(page, found("山河", "風月"), "third")
    assert text_of(page) == ["出河", "風月"]


def test_a_picture_goes_with_its_half_of_a_split_page(page, volunteer):
    store_suggestions(page, found(), "first")
    Desk(volunteer, page).fix(0, "出")
    reshape(page.pk, splitting(page, 0.5))
    right, left = Page.objects.filter(made_from=page)
    assert (regions_of(right), regions_of(left)) == ([("text", 0), ("text", 180)], [("picture", 0)])
