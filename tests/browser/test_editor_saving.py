import json
from pathlib import Path

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from fudeato.transcription.leases import live_leases
from fudeato.transcription.models import Decision
from tests.support.accessibility import serious_findings
from tests.support.browser import needs_chromium
from tests.support.editor_tab import GLYPH_VIEW, EditorTab, marked, suggest_with_doubts
from tests.support.factories import PASSWORD, can_sign_in, make_page
from tests.support.processes import wait_for
from tests.support.transcribing import Desk, states_of, text_of


@pytest.fixture
def page(page):
    return suggest_with_doubts(page, "あいう", "かきく", doubtful="いう")


@pytest.fixture
def editor(browse, volunteer, page):
    return EditorTab(browse(volunteer), page, GLYPH_VIEW)


def test_work_done_offline_is_sent_when_the_network_returns(editor):
    editor.tab.context.set_offline(True)
    editor.press("2", "3", "Control+z", "Enter")
    expect(editor.tab.locator(".save-state")).to_have_text("4 unsent")
    expect(editor.tab.locator(".notices")).to_contain_text("kept in this browser")
    editor.press("Control+Enter")
    expect(editor.tab.locator(".message")).to_contain_text("not saved yet")
    assert states_of(editor.page) == "ssssss"

    editor.tab.context.set_offline(False)
    assert text_of(editor.saved())[0] == "あ乃う"
    assert states_of(editor.page) == "cccsss"


def test_unsent_work_outlives_a_reload_and_is_sent_from_another_page(editor, document):
    editor.tab.route("**/decisions/", lambda asked: asked.abort())
    editor.press("2")
    editor.tab.reload()
    expect(editor.tab.locator(".save-state")).to_have_text("1 unsent")
    assert editor.lines()[0] == "あ乃う"
    context = editor.tab.context
    editor.tab.close()

    EditorTab(context.new_page(), suggest_with_doubts(make_page(document), "さ")).saved()
    assert text_of(editor.page)[0] == "あ乃う"


def test_a_decision_whose_answer_was_lost_counts_once(editor):
    def lose_answer(asked):
        asked.fetch()
        asked.abort()

    needs_chromium(editor.tab, "pass on a request's body")
    editor.tab.route("**/decisions/", lose_answer, times=1)
    editor.press("2")
    expect(editor.tab.locator(".save-state")).to_have_text("1 unsent")
    expect(editor.tab.locator(".save-state")).to_have_text("✓ Saved")
    assert Decision.objects.filter(page=editor.page).count() == 1
    expect(editor.dialog).to_have_count(0)


def test_work_outlives_an_expired_login(browse, volunteer, page):
    editor = EditorTab(browse(can_sign_in(volunteer)), page, GLYPH_VIEW)
    Session.objects.filter(pk=editor.cookie("sessionid")).delete()
    editor.press("2", "3")
    editor.tab.get_by_role("link", name="Sign in again").click()
    editor.tab.locator("[name=login]").fill(volunteer.username)
    editor.tab.locator("[name=password]").fill(PASSWORD)
    assert states_of(page) == "ssssss"
    editor.press("Enter")
    expect(editor.tab.locator(".workbench")).to_be_visible()

    assert text_of(editor.saved())[0] == "あ乃之"
    assert Decision.objects.filter(page=page, user=volunteer).count() == 2


def test_saving_goes_on_when_the_browsers_storage_is_full(editor):
    editor.tab.evaluate("() => { Storage.prototype.setItem = () => { throw new DOMException('full') } }")
    editor.tab.context.set_offline(True)
    editor.press("2")
    expect(editor.tab.locator(".notices")).to_contain_text("keep this tab open")
    editor.tab.context.set_offline(False)
    assert text_of(editor.saved())[0] == "あ乃う"


def test_a_refused_decision_is_explained_and_holds_up_no_other(editor):
    editor.tab.context.set_offline(True)
    editor.type_with_ime("長" * 33)
    editor.press("2")
    editor.glyph("か").click()
    editor.press("2")
    editor.tab.context.set_offline(False)

    expect(editor.tab.locator(".notice.error")).to_contain_text("長" * 33)
    expect(editor.tab.locator(".save-state")).to_have_text("Not all saved")
    editor.click("Dismiss")
    assert text_of(editor.saved()) == editor.lines() == ["あいう", "乃きく"]


def test_two_people_are_merged_and_a_collision_is_shown_side_by_side(browse, volunteer, reviewer, page):
    tab = browse(volunteer)
    with tab.expect_response("**/lease/"):
        first = EditorTab(tab, page, GLYPH_VIEW)
    second = EditorTab(browse(reviewer), page, GLYPH_VIEW)
    expect(second.tab.locator(".notices")).to_contain_text(f"{volunteer.public_name} is working on this page")
    second.tab.context.set_offline(True)
    first.press("2")
    first.saved()
    second.press("3", "3")
    second.tab.context.set_offline(False)

    expect(second.dialog.locator(".reading")).to_have_text(["之", "乃"])
    assert text_of(page)[0] == "あ乃之"
    second.press("Escape")
    expect(second.tab.get_by_role("button", name="Compare them")).to_be_visible()
    second.tab.reload()
    second.click("Keep mine")
    assert text_of(second.saved())[0] == "あ之之"

    first.tab.evaluate("dispatchEvent(new Event('focus'))")
    expect(first.glyph("之")).to_have_count(2)


def test_history_shows_who_changed_what_and_reverts(browse, volunteer, curator, page):
    Desk(volunteer, page).fix(0, "安")
    editor = EditorTab(browse(curator), page)
    editor.click("History")
    entry = editor.tab.locator(".entries li").first
    expect(entry).to_contain_text(volunteer.public_name)
    expect(entry.locator("del, ins")).to_have_text(["あ", "安"])

    editor.click("Revert")
    expect(entry).to_contain_text(curator.public_name)
    assert editor.lines()[0] == text_of(editor.saved())[0] == "あいう"


def test_typing_that_met_anothers_is_settled_by_line(browse, volunteer, reviewer, page):
    editor = EditorTab(browse(volunteer), page)
    editor.tab.context.set_offline(True)
    editor.select("い")
    editor.press("n", "o", "Shift+Enter", "End", "e", "Enter")
    editor.select("き")
    editor.press("k", "o")
    Desk(reviewer, page).type(0, "あ以うを")
    Desk(reviewer, page).type(1, "かこく")  # The same change is no conflict.
    editor.tab.context.set_offline(False)

    expect(editor.dialog.locator(".excerpt")).to_have_text(["あのうえ", "あ以うを"])
    assert serious_findings(editor.tab) == []
    editor.click("Keep mine")
    assert text_of(editor.saved()) == editor.lines() == ["あの", "うえ", "かこく"]


def test_a_split_made_offline_is_kept_whole_over_anothers_edit(editor, reviewer):
    editor.tab.context.set_offline(True)
    editor.press("/")
    expect(editor.tab.locator(".line.current .glyph")).to_have_count(4)
    editor.type_with_ime("一")
    editor.type_with_ime("二")
    Desk(reviewer, editor.page).fix(1, "以")
    editor.tab.context.set_offline(False)
    editor.click("Keep mine")
    assert text_of(editor.saved()) == editor.lines() == ["あ一二う", "かきく"]
    assert states_of(editor.page) == "sccssss"


def test_tabs_share_the_outbox_and_the_lease(browse, volunteer, page):
    first = EditorTab(browse(volunteer), page)
    second = EditorTab(first.tab.context.new_page(), page)
    first.tab.context.route("**/decisions/", lambda asked: asked.abort())
    second.press("a")
    expect(first.tab.locator(".line").first).to_have_text("ああいう")
    second.tab.goto("about:blank")
    first.hurry()
    expect(first.tab.locator(".save-state")).to_have_text("1 unsent")
    first.tab.context.unroute("**/decisions/")
    assert text_of(first.saved())[0] == "ああいう"
    assert live_leases().filter(page=page, user=volunteer).exists()
    first.tab.goto("about:blank")
    wait_for(lambda: not live_leases().filter(page=page).exists(), 60)


def test_what_the_released_editor_left_in_the_browser_still_arrives(browse, volunteer, document):
    """The records are those that version 1.0 wrote offline, on a page like this one. Only the ids are swapped."""
    old = json.loads(Path(__file__).with_name("outbox_of_1.0.json").read_text())
    page = suggest_with_doubts(make_page(document), "あいうえ", "かきくけ", "さし")
    now = Desk(volunteer, page).get("transcription")
    records = json.dumps(old["localStorage"]).replace(f"decision:{old['user']}:", f"decision:{volunteer.pk}:")
    records = records.replace(f'"page\\":{old["page"]},', f'"page\\":{page.pk},')
    for name in ("glyphs", "lines"):
        for old_id, item in zip(old[name], now[name], strict=True):
            records = records.replace(old_id, item["id"])

    tab = browse(volunteer)
    tab.route("**/decisions/", lambda asked: asked.abort())
    tab.add_init_script(f"if (location.protocol === 'http:') Object.assign(localStorage, {records})")
    editor = EditorTab(tab, page)
    assert editor.lines() == old["shown"]
    tab.unroute("**/decisions/")
    assert marked(editor.saved()) == ["あ乃[unsure0:う]え", "候", "く[struck0:け]", "さ"]
    assert (editor.lines(), states_of(page)) == (old["shown"], "cccccsss")
