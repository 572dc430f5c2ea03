import re
from dataclasses import replace

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from fudeato.transcription.leases import release_lease, take_lease
from fudeato.transcription.models import Glyph
from fudeato.transcription.pictures import crop_path
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr import page as ocr
from tests.support.accessibility import serious_findings
from tests.support.browser import session_cookie
from tests.support.factories import make_page
from tests.support.transcribing import Desk, reading, states_of, text_of

PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}
TAP_THAT_LANDS_TWICE = """tile => {
  tile.click();
  const tap = new PointerEvent("click", { pointerType: "touch", bubbles: true, cancelable: true });
  document.querySelector(".context .glyph-text").dispatchEvent(tap);
}"""


@pytest.fixture
def pages(live, document, volunteer):
    """Two pages of ののの, the last glyph of each doubtful. The lease keeps the site's workers from reading them."""
    *sure, last = reading("ののの").glyphs
    pages = [make_page(document), make_page(document)]
    for page in pages:
        take_lease(volunteer, page)
        store_suggestions(page, ocr.Page(600, 900, (ocr.Line((*sure, replace(last, confidence=0.3))),)), "first")
    return pages


def open_grid(tab, collection, query=""):
    tab.goto(f"/collections/{collection.pk}/characters/{query}")
    tab.locator(".characters a", has_text="の").click()
    return tab


def button(tab, name):
    return tab.get_by_role("button", name=name, exact=True)


def tile(tab, page, position):
    return tab.locator(f'.tile:has([src="{crop_path(Glyph.objects.get(page=page, position=position))}"])')


def states(pages):
    return "".join(map(states_of, pages))


def test_confirming_all_but_the_odd_ones_and_reviewing_them_on_a_phone(browse, pages, collection, volunteer, reviewer):
    tab = open_grid(browse(volunteer), collection)
    expect(button(tab, "Confirm 4")).to_be_visible()
    expect(tab.get_by_role("banner")).to_contain_text(volunteer.username)
    tab.locator(".tile").nth(1).hover()
    expect(tab.get_by_role("img", name="among its neighbours")).to_be_visible()
    assert serious_findings(tab) == []

    tab.locator(".tile input").first.focus()
    tab.keyboard.press("ArrowRight")
    expect(tab.locator(".tile input").nth(1)).to_be_focused()
    tile(tab, pages[0], 1).click()
    tile(tab, pages[0], 2).click()
    tab.get_by_label("Another reading").fill("k")
    expect(tab.get_by_text("no kana yet")).to_be_visible()
    tab.get_by_label("Another reading").fill("ka")  # It is kept without "Set".
    tile(tab, pages[1], 1).locator("input").focus()
    expect(button(tab, "Confirm 3")).to_be_enabled()
    tab.keyboard.press("Enter")
    expect(tab.get_by_text("3 saved.")).to_be_visible()
    assert (states(pages), text_of(pages[0])) == ("scsccs", ["のかの"])

    # The second tap comes too soon after the sheet to be meant for it.
    button(tab, "Undo").evaluate("undo => { undo.click(); document.querySelector('.actions .primary').click() }")
    expect(tab.get_by_text("Saving…")).to_be_hidden()
    assert (states(pages), text_of(pages[0])) == ("ssssss", ["ののの"])
    button(tab, "Confirm 3").click()
    expect(tab.get_by_text("3 saved.")).to_be_visible()

    for page in pages:
        release_lease(volunteer, page.pk)
    phone = open_grid(browse(reviewer, **PHONE), collection, "?mode=review")
    expect(button(phone, "Agree with 2")).to_be_visible()
    tile(phone, pages[1], 1).evaluate(TAP_THAT_LANDS_TWICE)
    expect(phone.locator(".corner.reading")).to_have_count(0)
    expect(phone.get_by_role("img", name="among its neighbours")).to_be_in_viewport()
    assert phone.evaluate("document.documentElement.scrollWidth") == 390
    button(phone, "Agree with 1").tap()
    expect(phone.get_by_text("1 saved.")).to_be_visible()
    assert states(pages) == "scscvs"


def test_a_sheet_outlives_the_network_the_login_and_a_rival(browse, live, pages, collection, volunteer, reviewer):
    tab = open_grid(browse(volunteer), collection)
    expect(button(tab, "Confirm 4")).to_be_visible()
    tab.context.set_offline(True)
    button(tab, "Confirm 4").click()
    expect(tab.get_by_text("The site cannot be reached.")).to_be_visible()

    Desk(reviewer, pages[0]).fix(0, "乃")
    (cookie,) = [cookie for cookie in tab.context.cookies() if cookie["name"] == "sessionid"]
    Session.objects.filter(pk=cookie["value"]).delete()
    tab.context.set_offline(False)
    expect(tab.get_by_role("link", name="Please sign in again.")).to_be_visible()
    assert states(pages) == "csssss"

    address = tab.url
    tab.goto("about:blank")
    tab.context.add_cookies([session_cookie(volunteer, live.url)])
    tab.goto(address)
    expect(tab.get_by_role("link", name="Compare them")).to_be_visible()
    assert (states(pages), text_of(pages[0])) == ("ccsccs", ["乃のの"])


def test_a_rejected_batch_is_not_sent_again(browse, pages, collection, volunteer):
    tab = open_grid(browse(volunteer), collection)
    tab.route("**/decisions/", lambda asked: asked.fulfill(status=400, json={"error": "Too odd."}))
    button(tab, "Confirm 4").click()
    expect(tab.locator(".notice.error")).to_have_text([re.compile("Too odd. Open that page")] * 2)
    assert [key for key in tab.evaluate("Object.keys(localStorage)") if ":decision:" in key] == []
