from playwright.sync_api import expect

from tests.support.accessibility import serious_findings
from tests.support.corpora import set_state, transcribe_everything


def test_a_visitor_points_at_a_line_and_copies_its_citation(browse, page):
    set_state(transcribe_everything(page), "也", "confirmed")
    tab = browse(permissions=["clipboard-read", "clipboard-write"])
    tab.goto(page.document.get_absolute_url())
    tab.locator(".leaves a").click()
    tab.locator("#l1").hover()
    expect(tab.locator("rect.lit")).to_have_attribute("data-line", "1")
    tab.locator("rect[data-line='2']").click()
    expect(tab.locator("p.lit.chosen")).to_have_id("l2")
    tab.get_by_role("button", name="Copy").click()
    expect(tab.get_by_role("button", name="Copied")).to_be_visible()
    copied = tab.evaluate("navigator.clipboard.readText()")
    assert "1枚目 2行目" in copied
    assert f"{page.get_absolute_url()}#l2" in copied
    assert serious_findings(tab) == []
    tab.set_viewport_size({"width": 390, "height": 800})
    assert tab.evaluate("document.documentElement.scrollWidth") == 390


def test_an_archivist_imports_a_catalogue_and_corrects_an_entry(browse, collection, page, owner):
    table = "文書番号,事書,年月日,フォルダ名\n1-2,質地証文,元禄2年,Volume 1\n3,覚,天保4年,\n".encode("cp932")
    tab = browse(owner)
    tab.goto(collection.get_absolute_url())
    tab.get_by_role("link", name="Import a catalogue").click()
    tab.get_by_label("An Excel or CSV file").set_input_files({"name": "m.csv", "mimeType": "text/csv", "buffer": table})
    tab.get_by_role("button", name="Read the file").click()
    tab.get_by_label("事書").select_option("title")
    assert serious_findings(tab) == []
    tab.get_by_role("button", name="Import").click()
    tab.get_by_role("link", name="See the catalogue").click()
    expect(tab.locator(".catalogue h3")).to_have_text(["1-2 質地証文", "3 覚"])
    assert serious_findings(tab) == []
    tab.locator(".timeline a").first.click()
    tab.locator(".catalogue a").click()
    expect(tab.locator(".leaves img")).to_have_count(1)
    tab.get_by_text("Edit details").click()
    tab.get_by_label("Sender").fill("甚右衛門")
    tab.get_by_role("button", name="Save").click()
    expect(tab.locator(".about dl")).to_contain_text("甚右衛門")
