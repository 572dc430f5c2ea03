"""The text view. What an edit does to the text is tested in the front end; here it meets a browser and the server."""

import pytest
from playwright.sync_api import expect

from fudeato.transcription.models import Line, Region
from fudeato.transcription.reading import lines_of
from tests.support.editor_tab import EditorTab, marked, suggest_with_doubts
from tests.support.transcribing import Desk, states_of, text_of


@pytest.fixture
def suggested(page):
    return suggest_with_doubts(page, "あいうえ", "かきくけ", doubtful="いえく")


@pytest.fixture
def editor(browse, volunteer, suggested):
    return EditorTab(browse(volunteer), suggested)


def ids(page):
    return [glyph.pk for line in lines_of(page.pk) for glyph in line]


def test_keys_alone_correct_mark_and_confirm_a_page(editor, suggested):
    before = ids(suggested)
    editor.press("Tab", "2", "k", "o", "Enter")
    assert (text_of(editor.saved())[0], states_of(suggested)) == ("あ乃うこ", "ccccssss")
    editor.press("ArrowDown", "Alt+r", "y", "a", "Enter", "Delete", "Shift+ArrowDown", "Alt+m", "End", "Shift+Enter")
    editor.press("Alt+w", "u", "Enter", "s", "a", "Enter", "Alt+a", "Alt+j", "k", "Enter", "Enter")
    assert marked(editor.saved())[1:] == [
        "[ruby0:か][ruby1:や][sic0:く]け",
        "[half_lines0:う][half_lines1:さ][kao0:花押]",
    ]
    assert states_of(suggested) == "ccccsssscccc"
    base, ruby = (editor.glyph(text).bounding_box() for text in "かや")
    assert ruby["x"] > base["x"] + base["width"] / 2
    assert abs(ruby["y"] - base["y"]) < base["height"] / 2

    while editor.tab.get_by_role("button", name="Undo").is_enabled():
        editor.press("Control+z")
    assert (marked(editor.saved()), states_of(suggested)) == (["あいうえ", "かきくけ"], "s" * 8)
    assert ids(suggested) == before


def test_the_mouse_and_the_clipboard_work_as_in_any_editor(editor, suggested):
    before = ids(suggested)
    editor.press("Tab")
    editor.select("い", "う")
    editor.press("Control+x")
    editor.tab.mouse.click(*editor.on_screen((520, 90))[0])
    editor.saved()  # The scan hands the focus back a moment after the click.
    expect(editor.text).to_be_focused()
    editor.press("ArrowDown", "Control+v")
    editor.glyph("け").click()
    editor.press("3", "Home", "Backspace")
    editor.glyph("え").hover()
    editor.tab.get_by_title("Change to 乃").click()
    assert text_of(editor.saved()) == editor.lines() == ["あ乃かきいうく之"]
    assert sorted(ids(suggested)) == sorted(before)


def test_an_ime_composes_in_place_whatever_arrives_meanwhile(editor, reviewer):
    editor.select("い", "う")
    editor.compose("そうろう")
    for key in ("2", "Tab", "Enter", "ArrowDown", "Delete"):
        editor.text.dispatch_event("keydown", {"key": key, "isComposing": True})
    Desk(reviewer, editor.page).type(1, "加きくけ")
    with editor.tab.expect_response("**/transcription/*"):
        editor.tab.evaluate("dispatchEvent(new Event('focus'))")
    editor.compose("候")
    editor.commit("候")
    # Safari sends the Enter that ended the composition afterwards, marked only by its key code.
    editor.devtools.send("Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": "Enter", "windowsVirtualKeyCode": 229})
    editor.press("Alt+r")
    editor.type_with_ime("さふらふ")
    editor.select("え")
    editor.compose("あ")
    editor.compose("")  # Given up.
    editor.type_with_ime("２")
    assert marked(editor.saved()) == ["あ[ruby0:候][ruby1:さふらふ]乃", "加きくけ"]
    assert states_of(editor.page) == "s" * 7 + "cccc"


def test_koji_is_read_by_the_server_as_soon_as_it_can_be(editor):
    before = ids(editor.page)
    editor.press("End")
    editor.type_with_ime("《割書：峰（みね）")
    editor.type_with_ime("｜左》")
    expect(editor.tab.locator(".mark-half_lines .mark-ruby")).to_have_count(1)
    editor.press("n", "o")
    assert marked(editor.saved())[0] == "あいうえ[ruby0:峰][ruby1:みね][half_lines1:左]の"

    editor.tab.context.set_offline(True)
    editor.select("か", "け")
    editor.paste("か《見せ消ち：き｜木》け\n\N{IDEOGRAPHIC SPACE}不＿レ可》")
    editor.press("Enter")
    assert editor.lines()[1] == "か《見せ消ち：き｜木》け"
    editor.tab.context.set_offline(False)
    expect(editor.tab.locator(".mark-broken")).to_have_text("》")
    assert marked(editor.saved())[1:] == ["か[struck0:き][struck1:木]け", "不[return_mark0:レ]可[broken0:》]"]
    _, struck, last = lines_of(editor.page.pk)
    assert struck[1].pk == before[5]
    assert ({glyph.state for glyph in last}, last[0].line.indent) == ({"confirmed"}, 1)


def test_a_page_is_confirmed_only_as_far_as_it_was_on_the_screen(browse, volunteer, page):
    editor = EditorTab(browse(volunteer), suggest_with_doubts(page, *"いろはにほへとちりぬる"))
    editor.tab.wait_for_timeout(700)
    editor.tab.get_by_role("button", name="Confirm page").dblclick()
    expect(editor.tab.locator(".message")).to_contain_text("Only what was on the screen")
    assert states_of(editor.saved()).startswith("cccc")
    assert states_of(page).endswith("ss")


def test_an_unread_page_is_laid_out_and_typed(browse, volunteer, page):
    editor = EditorTab(browse(volunteer), page)
    editor.press("i", "Enter", "r", "o", "Enter")
    editor.click("Draw a region")
    editor.drag((50, 460), (550, 880))
    editor.tab.get_by_label("Turn").select_option("Upside down")
    (left, _), (right, _) = editor.on_screen((0, 0), (1, 0))
    assert right < left
    editor.click("Draw lines")
    for x, keys in ((300, "ni"), (100, "ha")):
        editor.drag((x, 480), (x + 60, 860))
        expect(editor.text).to_be_focused()
        editor.press(*keys)
    editor.tab.get_by_label("Kind").select_option("Table")
    editor.tab.get_by_label("Begins leaf").press_sequentially("3ウ")
    editor.press("Enter")
    assert text_of(editor.saved()) == ["い", "ろ", "は", "に"]

    order = editor.tab.locator(".reading-order")
    editor.drop(order.get_by_role("button", name="い"), order.get_by_role("button", name="ろ"))
    editor.drop(order.get_by_role("button", name="Table"), order.get_by_role("button", name="Text"))
    assert text_of(editor.saved()) == editor.lines() == ["は", "に", "ろ", "い"]
    table = Region.objects.get(page=page, kind="table", turn=180)
    assert [(line.cell[:2], line.folio) for line in Line.objects.filter(region=table).order_by("position")] == [
        ([0, 0], "3ウ"),
        ([0, 1], ""),
    ]

    editor.answer("read", {"error": "The machine is away."}, 503)
    editor.click("Read this line")
    expect(editor.tab.locator(".message")).to_have_text("The machine is away.")


def test_layers_are_saved_with_history_and_conflicts(editor, reviewer):
    editor.click("Layers")
    Desk(reviewer, editor.page).save(kind="layer", layer="translation", was="", now="Theirs")
    editor.tab.get_by_label("Reading (読み下し)").fill("候に付き")
    editor.tab.get_by_label("Translation").fill("<b>Mine</b>")
    editor.click("History")
    expect(editor.dialog.locator(".said")).to_have_text(["<b>Mine</b>", "Theirs"])
    editor.click("Keep mine")
    layers = Desk(reviewer, editor.saved()).get("transcription")["layers"]
    assert layers == {"reading": "候に付き", "translation": "<b>Mine</b>"}
    expect(editor.tab.locator(".entries ins")).to_have_text(["<b>Mine</b>", "候に付き", "Theirs"])
