"""The first column's boxes are 40 pixels square, at x 550 and y 20, 70 and 120. The second is at x 500."""

import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

from fudeato.transcription.models import Region
from fudeato.transcription.reading import lines_of
from tests.support.browser import needs_chromium
from tests.support.editor_tab import GLYPH_VIEW, EditorTab, suggest_with_doubts
from tests.support.factories import make_page
from tests.support.transcribing import progress, text_of

TABLET = {"has_touch": True, "is_mobile": True, "viewport": {"width": 1180, "height": 820}}


@pytest.fixture
def page(page):
    return suggest_with_doubts(page, "あいう", "かきく")


@pytest.fixture
def editor(browse, volunteer, page):
    return EditorTab(browse(volunteer), page, GLYPH_VIEW)


def boxes(editor, line=0):
    return [tuple(glyph.box) for glyph in lines_of(editor.saved().pk)[line]]


def near(*box):
    return pytest.approx(box, abs=3)


def scale(editor):
    (left, top), (right, bottom) = editor.on_screen((0, 0), (1, 0))
    return complex(right - left, bottom - top)


def test_scan_and_text_are_linked_both_ways_however_the_scan_is_shown(editor):
    editor.tab.mouse.click(*editor.on_screen((520, 90))[0])
    expect(editor.selected).to_have_text("き")
    expect(editor.field).to_be_focused()

    for _ in range(4):
        editor.click("Zoom in")
    editor.glyph("あ").click()
    (x, y), scan = editor.on_screen((570, 40))[0], editor.tab.locator(".tiles").bounding_box()
    assert 0 < x - scan["x"] < scan["width"]
    assert 0 < y - scan["y"] < scan["height"]

    has_ink = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.some(Boolean)"
    editor.click("Rotate")
    assert scale(editor).real == pytest.approx(0, abs=1e-6)
    editor.tab.mouse.click(*editor.on_screen((520, 140))[0])
    expect(editor.selected).to_have_text("く")
    expect(editor.tab.locator(".crop > g")).to_have_attribute("transform", "rotate(90 520 140)")
    editor.click("Contrast")
    expect(editor.tab.locator(".tiles")).not_to_have_css("filter", "none")

    for is_shown in (False, True):
        editor.press("0")
        editor.on_screen()
        assert editor.tab.locator("canvas.boxes").evaluate(has_ink) == is_shown


def test_redrawing_part_of_the_boxes_leaves_no_trace(editor):
    def drawn():
        editor.on_screen()
        return editor.tab.locator("canvas.boxes").evaluate("canvas => canvas.toDataURL()")

    editor.press("Shift+ArrowLeft", "Enter", "Delete", "Control+z", "ArrowDown")
    editor.saved()
    piecemeal = drawn()
    editor.press("0")
    assert drawn() != piecemeal
    editor.press("0")
    assert drawn() == piecemeal


def test_boxes_are_moved_resized_drawn_and_deleted_without_the_machine(editor):
    editor.drag((570, 40), (555, 30))
    editor.drag((575, 50), (590, 62))
    assert boxes(editor)[0] == near(535, 10, 55, 52)

    editor.click("Draw boxes")
    editor.drag((548, 180), (592, 230))
    editor.press("Enter", "e", "Enter")
    editor.drag((400, 20), (440, 60))
    editor.type_with_ime("さ")
    editor.glyph("き").click()
    editor.press("Delete")
    assert text_of(editor.saved()) == ["あいうえ", "かく", "さ"]
    assert boxes(editor)[3] == near(548, 180, 44, 50)

    editor.tab.keyboard.down("Shift")
    editor.drag((497, 66), (543, 163))
    assert boxes(editor, 1)[1:] == [near(497, 66, 46, 97)]  # It has replaced the suggestion under it.


def test_the_keyboard_changes_boxes(editor):
    editor.press("Shift+ArrowLeft", "Control+Shift+ArrowDown", "ArrowDown", "=", "+")
    assert boxes(editor) == [(548, 20, 40, 42), (550, 70, 40, 90), (550, 160, 40, 90)]
    editor.press("ArrowUp", "/")
    expect(editor.tab.locator(".line.current .glyph")).to_have_count(4)
    assert boxes(editor)[1:3] == [(550, 70, 40, 45), (550, 115, 40, 45)]
    editor.press(*["Control+z"] * 5)
    assert text_of(editor.saved())[0] == "あいう"
    assert boxes(editor)[0] == (550, 20, 40, 40)


def test_a_split_follows_the_machines_outlines(editor):
    upper, lower = [[550, 20], [590, 20], [590, 45], [550, 35]], [[550, 35], [590, 45], [590, 60], [550, 60]]
    parts = [([550, 20, 40, 25], "一", upper), ([550, 35, 40, 25], "二", lower)]
    glyphs = [{"box": b, "text": t, "outline": o, "confidence": 0.9, "candidates": []} for b, t, o in parts]
    editor.answer("split", {"glyphs": glyphs})
    editor.press("/")
    expect(editor.selected).to_have_text("一")
    editor.press("Enter")
    assert text_of(editor.saved())[0] == "一二いう"
    assert [glyph.outline for glyph in lines_of(editor.page.pk)[0][:2]] == [upper, lower]


def test_the_real_worker_reads_changed_boxes_and_a_fixed_line(browse, volunteer, document, tmp_path):
    picture = Image.new("RGB", (600, 900), "white")
    for top in (22, 72):
        ImageDraw.Draw(picture).ellipse((553, top, 587, top + 36), outline="black", width=5)
    picture.save(tmp_path / "rings.png")
    page = suggest_with_doubts(make_page(document, tmp_path / "rings.png"), "あいう", "かきく")
    editor = EditorTab(browse(volunteer), page, GLYPH_VIEW, machine=True)
    editor.wait_for_machine()
    with editor.tab.expect_response("**/candidates/") as answered:
        editor.press("=")
    offered = [candidate["text"] for candidate in answered.value.json()["glyphs"][0]["candidates"]]
    assert offered
    expect(editor.tab.locator(".choice-text")).to_have_text(offered[:9])

    with editor.tab.expect_response("**/split/") as answered:
        editor.press("/")
    parts = answered.value.json()["glyphs"]
    expect(editor.tab.locator(".line.current .glyph")).to_have_text([*(part["text"] for part in parts), "う"])
    stored = lines_of(editor.saved().pk)[0][:2]
    assert [(list(glyph.box), glyph.outline) for glyph in stored] == [(p["box"], p.get("outline")) for p in parts]

    editor.glyph("き").click()
    with editor.tab.expect_response("**/redecode/") as answered:
        editor.type_with_ime("候")
    again = [glyph["text"] for glyph in answered.value.json()["glyphs"]]
    assert again[1] == "候"
    expect(editor.tab.locator(".line.current .glyph")).to_have_text(again)


def test_glyphs_and_lines_are_reordered(editor):
    editor.press("Alt+ArrowDown", "Alt+ArrowLeft")
    assert editor.lines() == text_of(editor.saved()) == ["かきく", "いあう"]
    editor.press("Shift+Enter")
    assert text_of(editor.saved()) == ["かきく", "い", "あう"]
    editor.click("Order")
    editor.click("Into previous line")
    editor.click("Join next line")
    assert editor.lines() == text_of(editor.saved()) == ["かきく", "あいう"]


def test_arrows_follow_horizontal_writing(browse, volunteer, page):
    Region.objects.filter(page=page).update(horizontal=True)
    editor = EditorTab(browse(volunteer), page, GLYPH_VIEW)
    editor.press("ArrowRight")
    expect(editor.selected).to_have_text("い")
    expect(editor.tab.locator(".lines")).to_have_css("writing-mode", "horizontal-tb")
    editor.press("F2", "ArrowDown", "ArrowRight", "n", "o")
    assert editor.lines() == ["あいう", "かきくの"]
    expect(editor.text).to_have_css("writing-mode", "horizontal-tb")


def test_a_blank_page_is_marked_and_agreed(editor, browse, reviewer):
    editor.click("More")
    editor.click("This page is blank")
    assert text_of(editor.saved()) == []
    second = EditorTab(browse(reviewer), editor.page)
    second.click("I agree: it is blank")
    assert progress(second.saved()).status == "verified"


def test_touch_selects_and_draws_but_a_pinch_never_draws(browse, volunteer, page):
    editor = EditorTab(browse(volunteer, **TABLET), page, GLYPH_VIEW)
    needs_chromium(editor.tab, "touch the screen")
    editor.tab.touchscreen.tap(*editor.on_screen((520, 90))[0])
    expect(editor.selected).to_have_text("き")
    editor.tab.get_by_role("button", name="Draw boxes").first.tap()
    editor.touch([(300, 400)], [(320, 420)], [(340, 440)])
    assert boxes(editor, 2) == [near(300, 400, 40, 40)]

    before = abs(scale(editor))
    # The first finger has begun a box when the second lands.
    editor.touch(
        [(200, 500)], [(180, 480)], [(180, 480), (260, 560)], [(150, 450), (290, 590)], [(120, 420), (320, 620)]
    )
    assert abs(scale(editor)) > 1.5 * before
    assert sum(map(len, lines_of(editor.saved().pk))) == 7
