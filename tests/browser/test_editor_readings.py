from dataclasses import replace

import pytest
from playwright.sync_api import expect

from fudeato.transcription.reading import lines_of
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr.page import Role
from tests.support.editor_tab import EditorTab, suggest_with_doubts
from tests.support.transcribing import Desk, reading, states_of, text_of


@pytest.fixture
def editor(browse, volunteer, page):
    return EditorTab(browse(volunteer), suggest_with_doubts(page, "あいうえ", "かきくけ", doubtful="いえく"))


def test_the_keyboard_alone_finishes_a_page(editor):
    expect(editor.selected).to_have_text("い")
    editor.press("2")
    expect(editor.selected).to_have_text("え")
    editor.press("k", "o", "Enter", "Enter")
    expect(editor.selected).to_have_text("く")
    editor.press("Enter")

    expect(editor.tab.get_by_text("Nothing here waits for you")).to_be_visible()
    assert text_of(editor.saved()) == ["あ乃うこ", "かきくけ"]
    assert states_of(editor.page) == "c" * 8


def test_confirming_a_line_leaves_unvisited_doubts_open(editor):
    editor.press("Enter")
    assert states_of(editor.saved()) == "cccsssss"
    expect(editor.selected).to_have_text("え")

    editor.press("Space", "Shift+Space", "Enter")
    assert states_of(editor.saved()) == "ccccssss"


def test_a_held_enter_confirms_once(editor):
    for _ in range(4):
        editor.tab.keyboard.down("Enter")
    assert states_of(editor.saved()) == "cccsssss"


def test_undo_and_redo_reach_the_server(editor):
    editor.press("2", "3", "Control+z", "Control+z")
    assert editor.lines()[0] == text_of(editor.saved())[0] == "あいうえ"
    assert states_of(editor.page) == "s" * 8

    editor.press("Control+y")
    assert editor.lines()[0] == text_of(editor.saved())[0] == "あ乃うえ"
    assert states_of(editor.page) == "scssssss"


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


def test_an_imes_full_width_digit_and_space_work_as_keys(editor):
    editor.type_with_ime("２")
    editor.commit("\N{IDEOGRAPHIC SPACE}")
    expect(editor.selected).to_have_text("く")
    assert text_of(editor.saved())[0] == "あ乃うえ"


def test_a_word_waits_to_be_cut_down_or_laid_over_boxes(editor):
    editor.type_with_ime("候補")
    editor.press("Backspace")
    assert editor.lines()[0] == "あいうえ"
    editor.press("Enter")
    editor.type_with_ime("長すぎる")
    editor.press("Enter")
    expect(editor.tab.locator(".message")).to_contain_text("Retype line")
    editor.press("Escape", "ArrowDown")
    editor.type_with_ime("江戸")
    editor.press("Enter")
    assert text_of(editor.saved()) == ["あ候うえ", "江戸くけ"]


def test_rare_characters_come_back_unchanged(browse, volunteer, page):
    rare = ["\U0001b002", "𠮷", "葛\U000e0100", "〳〵", "ゟ", "\ufa19"]
    editor = EditorTab(browse(volunteer), suggest_with_doubts(page, "あいうえおか", "さしすせそた", "な"))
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


def test_retyping_a_line_lays_the_text_onto_its_boxes(editor):
    boxes = [glyph.box for glyph in lines_of(editor.page.pk)[0]]
    editor.press("F2")
    editor.commit("あ以えを")
    editor.press("Enter")
    assert text_of(editor.saved())[0] == "あ以えを"
    assert [glyph.box for glyph in lines_of(editor.page.pk)[0]] == boxes

    editor.press("F2")
    editor.commit("かきくけこ")
    expect(editor.dialog).to_contain_text("Boxes to add: 1")
    editor.press("Enter")
    assert text_of(editor.saved())[1] == "かきくけこ"
    assert states_of(editor.page) == "ccccccccs"
    expect(editor.selected).to_have_text("こ")


def test_a_fix_reads_the_line_again_and_marks_what_changed(editor):
    again = [{"box": [0, 0, 1, 1], "text": text, "confidence": 0.9, "candidates": []} for text in "あ乃之え"]
    editor.answer("redecode", {"glyphs": again})
    with editor.tab.expect_request("**/redecode/") as asked:
        editor.press("2")
    assert [glyph["fixed"] for glyph in asked.value.post_data_json["glyphs"]] == [False, True, False, False]
    expect(editor.glyph("之")).to_contain_class("unvisited")
    assert text_of(editor.saved())[0] == "あ乃うえ"

    editor.press("Enter", "Enter")
    assert text_of(editor.saved())[0] == "あ乃之え"


def test_inferred_characters_and_doubtful_cuts_show_by_shape(browse, volunteer, page):
    editor = EditorTab(browse(volunteer), suggest_with_doubts(page, "あいう", inferred="い", doubtful_cut="う"))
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
    editor.click("Marks")
    editor.click("Ruby")
    editor.click("Same for the whole line")
    editor.glyph("け").click()
    editor.click("Struck out")

    first, second = lines_of(editor.saved().pk)
    assert text_of(editor.page) == ["乃いうえ", "□■くけ"]
    assert [(glyph.role, glyph.unsure) for glyph in first] == [("ruby", text == "う") for text in "あいうえ"]
    assert [glyph.legibility for glyph in second[:2]] + [second[3].role] == ["lost", "unreadable", "struck"]


def test_ruby_stands_beside_its_line_and_has_its_turn_after_the_main_text(browse, volunteer, page):
    found = reading("春夏", "はる", "なつ", "秋冬", "あき")
    lines = [line if line.text in ("春夏", "秋冬") else replace(line, role=Role.RUBY) for line in found.lines]
    store_suggestions(page, replace(found, lines=tuple(lines)), "first")
    editor = EditorTab(browse(volunteer), page)
    expect(editor.tab.locator(".line")).to_have_count(2)
    editor.press("Alt+ArrowLeft")
    assert text_of(editor.saved()) == ["秋冬", "あき", "春夏", "はる", "なつ"]

    editor.press("Enter", "Enter")
    assert states_of(editor.saved()) == "ccssccssss"
    editor.glyph("は").click()
    editor.press("Enter")
    editor.click("Marks")
    editor.click("Delete suggested ruby")
    assert text_of(editor.saved()) == ["秋冬", "春夏", "はる", "なつ"]
    assert states_of(page) == "c" * 8


def test_candidates_show_verified_examples(browse, volunteer, reviewer, page):
    suggest_with_doubts(page, "乃", "い", doubtful="い")
    for person in (volunteer, reviewer):
        Desk(person, page).fix(0, "乃")
    editor = EditorTab(browse(volunteer), page)
    example = editor.tab.get_by_alt_text("A verified 乃 in this document")
    expect(example).to_have_js_property("complete", True)
    assert example.evaluate("image => image.naturalWidth") > 0
