"""The text view's main paths in Firefox, whose caret, selection and compositions differ most from Chromium's."""

import pytest

from tests.support.browser import session_cookie
from tests.support.editor_tab import marked, suggest_with_doubts
from tests.support.firefox import firefox  # noqa: F401 (a fixture that only these tests need)
from tests.support.processes import wait_for
from tests.support.transcribing import states_of


@pytest.fixture
def editor(firefox, live, volunteer, page):  # noqa: F811
    suggest_with_doubts(page, "あいうえ", "かきくけ", doubtful="いえ")
    cookie = session_cookie(volunteer, live.url)
    firefox.send("WebDriver:Navigate", url=f"{live.url}/static/site/icon.svg")
    firefox.send("WebDriver:AddCookie", cookie={"name": cookie["name"], "value": cookie["value"]})
    firefox.send("WebDriver:Navigate", url=f"{live.url}/pages/{page.pk}/")
    wait_for(lambda: firefox.evaluate("return document.activeElement.matches('.prose')"), 20)
    return firefox


def shown(editor):
    return editor.evaluate("return document.querySelector('.prose').textContent.replaceAll('\\u200b', '')")


def saved(editor, page):
    wait_for(lambda: editor.evaluate("return document.querySelector('.save-state').dataset.state") == "saved", 20)
    return marked(page)


def compose(editor, *steps):
    """The page is in another process, and hears of a composition a moment later."""
    editor.type_with_ime(*steps)
    script = "return [...document.querySelectorAll('.typed')].map(glyph => glyph.textContent).join('')"
    wait_for(lambda: steps[-1] in editor.evaluate(script), 20)


def test_keys_correct_mark_confirm_and_undo(editor, page):
    editor.press("Tab", "2", "k", "o", "Enter", "ArrowDown", "Alt+r", "y", "a", "Enter", "Delete", "Shift+Enter")
    assert saved(editor, page) == ["あ乃うこ", "[ruby0:か][ruby1:や]", "くけ"]
    assert states_of(page) == "ccccssss"
    editor.press("Shift+ArrowDown", "Control+x", "ArrowRight", "ArrowRight", "Control+v")
    assert saved(editor, page) == ["くあ乃うこ", "[ruby0:か][ruby1:や]", "け"]
    editor.press(*["Control+z"] * 15)
    assert saved(editor, page) == ["あいうえ", "かきくけ"]
    assert shown(editor) == "あいうえかきくけ"


def test_an_ime_types_over_a_selection_and_into_marks(editor, page):
    script = "return [...document.querySelectorAll('.glyph')].map(glyph => glyph.getBoundingClientRect().toJSON())"
    _, first, last, *_ = editor.evaluate(script)
    middle = first["x"] + first["width"] / 2
    editor.drag((middle, first["top"] + 3), (middle, last["bottom"] - 3))
    compose(editor, "そ", "そうろう", "候")
    editor.press("Alt+r")
    compose(editor, "さ", "さふらふ")
    editor.press("Enter")
    compose(editor, "あいだ", "間")
    editor.press("Control+End", "ArrowLeft", "Alt+w")
    compose(editor, "み", "右")
    editor.press("Enter")
    compose(editor, "ひ", "左")
    assert saved(editor, page) == ["あ[ruby0:候][ruby1:さふらふ]間え", "かきくけ", "[half_lines0:右][half_lines1:左]"]
    assert shown(editor) == "あ候さふらふ間えかきくけ右左"
