"""Random edits in two tabs, over a line that drops requests and answers, against what the server ends up with."""

import random

import pytest
from playwright.sync_api import expect

from tests.support.editor_tab import EditorTab, suggest_with_doubts
from tests.support.processes import wait_for
from tests.support.transcribing import Desk, text_of

MOVES = ["ArrowDown", "ArrowDown", "ArrowUp", "ArrowLeft", "ArrowRight", "End", "Shift+ArrowDown"]
EDITS = ["a", "i", "u", "Backspace", "Delete", "Shift+Enter", "Enter", "Alt+r", "Alt+w", "Alt+x", "Alt+ArrowLeft"]
EDITS += ["Control+z", "Control+y"]


def settle(editor, keep):
    """Answers each conflict, until all is saved."""
    saved = editor.tab.locator('.save-state[data-state="saved"]')
    for _ in range(20):
        editor.hurry()
        expect(saved.or_(editor.dialog).first).to_be_visible()
        if saved.count():
            return
        editor.click(keep)
    pytest.fail("The conflicts never end.")


@pytest.mark.parametrize("seed", [2])
def test_nothing_typed_is_lost_or_doubled(browse, volunteer, reviewer, page, seed):
    chance = random.Random(seed)
    suggest_with_doubts(page, "かきくけこ", "さしすせそ", "たちつてと")
    context = (tab := browse(volunteer)).context
    editors = [EditorTab(tab, page), EditorTab(context.new_page(), page)]
    fate = ["arrives"]

    def unreliably(asked):
        if fate[0] == "arrives":
            asked.continue_()
            return
        if fate[0] == "loses the answer":
            asked.fetch()
        asked.abort()

    def work(editor, keys):
        for _ in range(keys):
            editor.press(chance.choice(MOVES + EDITS))
        editor.hurry()

    context.route("**/decisions/", unreliably)
    for turn in range(6):
        fate[0] = chance.choice(["arrives", "is lost", "loses the answer"])
        editor, other = editors[turn % 2], editors[1 - turn % 2]
        work(editor, 15)
        wait_for(lambda: editors[0].lines() == editors[1].lines(), 10)
    typed, fate[0] = editor.lines(), "arrives"
    assert text_of(editor.saved()) == typed == editor.lines()
    other.saved()
    assert other.lines() == typed

    # Somebody else types in the same place meanwhile.
    fate[0] = "is lost"
    editor.press("Control+Home", "o", "End")
    first = editor.tab.locator(".line").first.locator(".glyph").all_text_contents()[1:]
    work(editor, 15)
    Desk(reviewer, page).type(0, "".join(["他", *first]), confirm=False)
    typed, fate[0] = editor.lines(), "arrives"
    settle(editor, "Keep mine")
    assert text_of(page) == editor.lines() == typed
