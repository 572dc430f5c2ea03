import re

import pytest
from playwright.sync_api import expect

from fudeato.library.models import Collection
from fudeato.transcription.models import Comment
from fudeato.transcription.suggestions import store_suggestions
from tests.support.accessibility import serious_findings
from tests.support.editor_tab import GLYPH_VIEW, EditorTab, suggest_with_doubts
from tests.support.factories import make_page, make_user
from tests.support.processes import wait_for
from tests.support.transcribing import Desk, reading, states_of, text_of


@pytest.fixture
def suggested(page):
    return suggest_with_doubts(page, "あいう", "かきく", doubtful="いう")


def test_a_reviewer_agrees_fixes_and_sends_back(browse, volunteer, reviewer, suggested):
    Desk(volunteer, suggested).type(0, "安いう")
    Desk(volunteer, suggested).type(1, "かく")
    editor = EditorTab(browse(reviewer), suggested, "?mode=review")
    expect(editor.glyph("安")).to_have_attribute("data-was", "あ")
    expect(editor.glyph("か")).to_have_attribute("data-was", "き")
    editor.select("い")
    editor.press("n", "o")
    editor.click("Agree with line")
    editor.click("Send back")
    editor.dialog.get_by_label("This line").check()
    editor.dialog.get_by_role("textbox").fill("Check the voicing marks")
    editor.dialog.get_by_role("button", name="Send back").click()
    assert text_of(editor.saved())[0] == "安のう"
    assert states_of(suggested) == "vcvss"
    expect(editor.tab.locator(".finished")).to_be_visible()

    author = EditorTab(browse(volunteer), suggested)
    expect(author.tab.locator(".why")).to_contain_text("sent it back")
    expect(author.tab.get_by_role("link", name="Notices 1")).to_be_visible()
    author.click("Comments 1")
    expect(author.tab.locator(".said")).to_have_text("Check the voicing marks")


def test_a_curator_settles_a_dispute(browse, volunteer, reviewer, curator, suggested):
    Desk(volunteer, suggested).confirm_all()
    editor = EditorTab(browse(reviewer), suggested)
    editor.glyph("い").click()
    editor.click("Ask a curator")
    editor.commit("乃 or い?")
    editor.dialog.get_by_role("button", name="Ask a curator").click()
    assert states_of(editor.saved()) == "cdcccc"
    editor.select("く")
    editor.press("Delete", "Home")
    expect(editor.tab.locator(".message")).to_contain_text("until a second person")

    judge = EditorTab(browse(curator), suggested, GLYPH_VIEW)
    judge.press("2")
    judge.glyph("く").click()
    judge.press("Delete")
    assert states_of(judge.saved()) == "cvccc"
    judge.click("History")
    expect(judge.tab.locator(".entries li").first).to_contain_text("Deleted")
    expect(judge.tab.locator(".entries li").last).to_contain_text("Confirmed")


def test_a_finished_page_leads_to_the_next(browse, volunteer, suggested, document):
    following = suggest_with_doubts(make_page(document), "さ")
    editor = EditorTab(browse(volunteer), suggested)
    editor.press("Enter", "Enter")
    editor.click("Next page")
    expect(editor.tab).to_have_url(re.compile(f"/pages/{following.pk}/$"))
    assert states_of(suggested) == "cccccc"


def test_suggestions_arrive_on_an_open_page(browse, volunteer, page):
    editor = EditorTab(browse(volunteer), page)
    expect(editor.tab.get_by_text("has not read this page yet")).to_be_visible()
    store_suggestions(page, reading("あい"), "first")
    expect(editor.tab.locator(".close-up .reading")).to_have_text("あ")


def test_comments_stay_text_and_their_keys_stay_theirs(browse, volunteer, suggested):
    editor = EditorTab(browse(volunteer), suggested)
    editor.click("Comments")
    editor.tab.get_by_label("Your comment").press_sequentially("<b>2 / 3</b>")
    editor.tab.get_by_label("About the selected glyph").check()
    editor.click("Send")
    expect(editor.tab.locator(".said")).to_have_text("<b>2 / 3</b>")
    expect(editor.tab.get_by_label("Your comment")).to_have_value("")
    assert Comment.objects.get(page=suggested).glyph.text == "あ"
    assert states_of(suggested) == "ssssss"


def test_a_visitor_reads_but_cannot_change(browse, suggested):
    editor = EditorTab(browse(), suggested)
    editor.press("2", "a", "Enter", "Delete", "Alt+r", "ArrowDown")
    editor.paste("の")
    expect(editor.tab.locator(".close-up .reading")).to_have_text("い")
    editor.press("F2", "2", "Delete")
    expect(editor.field).to_have_count(0)
    expect(editor.tab.get_by_role("link", name="Sign in to help")).to_be_visible()
    assert editor.lines() == ["あいう", "かきく"]


def test_the_guide_follows_a_newcomers_first_steps_once(browse, collection, suggested):
    Collection.objects.filter(pk=collection.pk).update(guidelines="Keep the old forms.")
    newcomer = make_user("newcomer", collection, has_seen_guide=False)
    editor = EditorTab(browse(newcomer), suggested)
    title = editor.tab.locator(".guide h2")
    editor.press("Enter")
    assert states_of(editor.saved()) == "ssssss"
    for key, step in (("Tab", "Pick or type"), ("2", "Confirm the line"), ("Enter", "Marks and layout")):
        editor.press(key)
        expect(title).to_have_text(step)
    editor.click("Start")
    wait_for(lambda: newcomer.refresh_from_db() or newcomer.has_seen_guide)

    editor.tab.reload()
    editor.click("Guidelines")
    expect(editor.tab.get_by_role("region", name="Guidelines")).to_have_text("Keep the old forms.")
    expect(title).to_have_count(0)


@pytest.mark.parametrize(("locale", "width", "confirm"), [("en-GB", 1366, "Confirm line"), ("ja-JP", 390, "行を確定")])
def test_no_serious_accessibility_finding(browse, collection, suggested, locale, width, confirm):
    newcomer = make_user("newcomer", collection, has_seen_guide=False)
    Desk(newcomer, suggested).fix(0, "安")
    editor = EditorTab(browse(newcomer, locale=locale, viewport={"width": width, "height": 850}), suggested)
    expect(editor.tab.get_by_role("button", name=confirm)).to_be_in_viewport()
    assert editor.tab.evaluate("document.documentElement.scrollWidth") == width
    assert serious_findings(editor.tab) == []

    panels = editor.tab.locator(".workbench > .pane-tabs > button")
    editor.press("F2")
    panels.filter(has_text="Layout" if width > 400 else "履歴").click()
    expect(editor.tab.locator(".reading-order, .entries li")).to_have_count(1)
    assert editor.tab.evaluate("document.documentElement.scrollWidth") == width
    assert serious_findings(editor.tab) == []
    editor.press("F1")
    assert serious_findings(editor.tab) == []
