"""Readings, in the glyph view."""

import pytest
from playwright.sync_api import expect

from fudeato.transcription.reading import lines_of
from tests.support.editor_tab import GLYPH_VIEW, EditorTab, marked, suggest_with_doubts
from tests.support.transcribing import Desk, states_of, text_of


@pytest.fixture
def editor(browse, volunteer, page):
    return EditorTab(
        browse(volunteer), suggest_with_doubts(page, "あいうえ", "かきくけ", doubtful="いえく"), GLYPH_VIEW
    )


def test_the_keyboard_alone_finishes_a_page(editor):
    expect(editor.selected).to_have_text("い")
    editor.press("2")
    expect(editor.selected).to_have_text("え")
    editor.press("k", "Enter", "o", "Enter", "Enter")  # The first Enter must not store a roman letter.
    expect(editor.selected).to_have_text("く")
    editor.press("Enter")

    expect(editor.tab.get_by_text("Nothing here waits for you")).to_be_visible()
    assert text_of(editor.saved()) == ["あ乃うこ", "かきくけ"]
    assert states_of(editor.page) == "c" * 8
    editor.press(*["Control+z"] * 4, "Control+y")
    assert editor.lines()[0] == text_of(editor.saved())[0] == "あ乃うえ"
    assert states_of(editor.page) == "scssssss"


def test_a_held_enter_confirms_once_and_leaves_unvisited_doubts_open(editor):
    for _ in range(4):
        editor.tab.keyboard.down("Enter")
    editor.tab.keyboard.up("Enter")
    assert states_of(editor.saved()) == "cccsssss"
    expect(editor.selected).to_have_text("え")

    editor.press("Space", "Shift+Space", "Enter")
    assert states_of(editor.saved()) == "ccccssss"


def test_no_shortcut_fires_during_a_composition(editor):
    editor.compose("そうろう")
    for key in ("2", " ", "Enter", "ArrowDown", "Delete"):
        editor.field.dispatch_event("keydown", {"key": key, "isComposing": True})
    editor.commit("候")
    # Safari sends the Enter that ended the composition afterwards, marked only by its key code.
    editor.devtools.send("Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": "Enter", "windowsVirtualKeyCode": 229})

    assert text_of(editor.saved()) == ["あ候うえ", "かきくけ"]
    assert states_of(editor.page) == "scssssss"
    expect(editor.field).to_have_value("")

    # An IME's full-width digit and space work as keys.
    editor.type_with_ime("２")
    editor.commit("\N{IDEOGRAPHIC SPACE}")
    expect(editor.selected).to_have_text("く")
    assert text_of(editor.saved())[0] == "あ候う乃"


def test_a_word_waits_to_be_cut_down_or_laid_over_boxes(editor):
    editor.type_with_ime("候補")
    editor.press("Backspace")
    assert editor.lines()[0] == "あいうえ"
    editor.press("Enter")
    editor.type_with_ime("長すぎる")
    editor.press("Enter")
    expect(editor.tab.locator(".message")).to_contain_text("Type longer text")
    editor.press("Escape", "ArrowDown")
    editor.type_with_ime("江戸")
    editor.press("Enter")
    assert text_of(editor.saved()) == ["あ候うえ", "江戸くけ"]


def test_rare_characters_come_back_unchanged(browse, volunteer, page):
    rare = ["\U0001b002", "𠮷", "葛\U000e0100", "〳〵", "ゟ", "\ufa19"]
    editor = EditorTab(browse(volunteer), suggest_with_doubts(page, "あいうえおか", "さしすせそた", "な"), GLYPH_VIEW)
    for text in rare:
        editor.type_with_ime(text)
        editor.press("ArrowDown")
    editor.click("Palette")
    editor.tab.get_by_label("Hentaigana for").select_option("あ")
    for text, old in zip(rare, "さしすせそた", strict=True):
        editor.glyph(old).click()
        editor.tab.get_by_label("Hentaigana for").select_option("あ")
        editor.tab.get_by_title(" ".join(f"U+{ord(point):04X}" for point in text), exact=True).click()
    editor.glyph("な").click()
    editor.tab.keyboard.type("U+845B U+E0100\n")

    stored = [[glyph.text for glyph in line] for line in lines_of(editor.saved().pk)]
    assert stored == [rare, rare, [rare[2]]]
    editor.tab.reload()
    assert editor.lines() == ["".join(rare), "".join(rare), rare[2]]
    assert editor.tab.evaluate(
        "async () => (await document.fonts.load('1em Noto Serif Hentaigana', '\U0001b002')).length"
    )


def test_a_fix_reads_the_line_again_and_marks_what_changed(editor):
    again = [{"box": [0, 0, 1, 1], "text": text, "confidence": 0.9, "candidates": []} for text in "あ乃之え"]
    editor.answer("redecode", {"glyphs": again})
    sent = editor.record_requests()
    with editor.tab.expect_request("**/redecode/"):
        editor.press("2")
    assert [glyph["fixed"] for glyph in sent("redecode")["glyphs"]] == [False, True, False, False]
    expect(editor.glyph("之")).to_contain_class("unvisited")
    assert text_of(editor.saved())[0] == "あ乃うえ"

    editor.press("Control+z")
    assert editor.lines()[0] == "あいうえ"
    editor.press("2")
    expect(editor.glyph("之")).to_have_count(1)
    editor.press("Enter", "Enter")
    assert text_of(editor.saved())[0] == "あ乃之え"


def test_inferred_characters_and_doubtful_cuts_show_by_shape(browse, volunteer, page):
    editor = EditorTab(
        browse(volunteer), suggest_with_doubts(page, "あいう", inferred="い", doubtful_cut="う"), GLYPH_VIEW
    )
    expect(editor.tab.locator(".why")).to_contain_text("Inferred")
    expect(editor.glyph("い")).to_have_css("border-radius", "50%")
    expect(editor.glyph("う")).to_have_css("border-left-style", "dashed")
    expect(editor.glyph("う")).to_have_css("border-bottom-width", "4px")


def test_marks_and_a_runner_up_by_mouse(editor):
    editor.tab.locator(".alternative").first.click()
    editor.glyph("か").click()
    editor.press("#")
    editor.glyph("き").click()
    editor.press("*")
    editor.glyph("う").click()
    editor.press("?")
    editor.glyph("け").click()
    editor.click("Marks")
    editor.click("Struck out")
    assert marked(editor.saved()) == ["乃い[unsure0:う]え", "□■く[struck0:け]"]
    assert [glyph.legibility for glyph in lines_of(editor.page.pk)[1][:2]] == ["lost", "unreadable"]


def test_ruby_stands_beside_its_base_and_has_its_turn_after_the_main_text(browse, volunteer, page):
    editor = EditorTab(browse(volunteer), suggest_with_doubts(page, "春はる", "秋あき"), GLYPH_VIEW)
    for text in "はるあき":
        editor.glyph(text).click()
        editor.press("Alt+Shift+R")
    expect(editor.tab.locator(".ruby-run")).to_have_text(["はる", "あき"])
    editor.press("Alt+ArrowRight")
    assert marked(editor.saved()) == ["[ruby0:秋][ruby1:あき]", "[ruby0:春][ruby1:はる]"]

    editor.glyph("秋").click()
    editor.press("Enter", "Enter")
    assert states_of(editor.saved()) == "csscss"
    editor.glyph("は").click()
    editor.press("Enter")
    editor.saved()
    editor.click("Marks")
    editor.click("Delete suggested ruby")
    assert marked(editor.saved()) == ["秋", "[ruby0:春][ruby1:はる]"]
    assert states_of(page) == "cccc"


def test_candidates_show_verified_examples(browse, volunteer, reviewer, page):
    suggest_with_doubts(page, "乃", "い", doubtful="い")
    for person in (volunteer, reviewer):
        Desk(person, page).fix(0, "乃")
    editor = EditorTab(browse(volunteer), page)
    example = editor.tab.get_by_alt_text("A verified 乃 in this document")
    expect(example).to_have_js_property("complete", True)
    assert example.evaluate("image => image.naturalWidth") > 0
