from playwright.sync_api import expect

from fudeato.transcription.models import Glyph
from tests.support.accessibility import serious_findings
from tests.support.editor_tab import EditorTab, suggest_with_doubts


def test_tags_are_confirmed_added_and_dated_beside_the_ledger(browse, volunteer, document, page):
    document.date = "天保五年"
    document.save()
    suggest_with_doubts(page, "一金壱両おさと", "一金弐両小坪村", "〆四両", "巳十二月廿五日")
    editor = EditorTab(browse(volunteer), page)
    editor.click("Tags")
    panel = editor.tab.get_by_role("region", name="Tags")
    expect(panel).to_contain_text("The entries add up to 3")
    panel.get_by_role("listitem").filter(has_text="小坪村").get_by_role("button", name="Confirm").click()
    editor.select("お", "と")
    editor.click("Person")
    editor.click("天保4年 癸巳 (1833)")
    editor.saved()
    expect(panel).to_contain_text("1834-02-03")
    expect(panel.get_by_role("row").filter(has_text="1 両")).to_contain_text("おさと")
    assert not serious_findings(editor.tab)
    tagged = {glyph.text: glyph.spans[0]["kind"] for glyph in Glyph.objects.filter(page=page).exclude(spans=[])}
    assert (tagged["さ"], tagged["坪"], tagged["巳"], len(tagged)) == ("person", "place", "date", 13)
    assert {glyph.text for glyph in Glyph.objects.filter(page=page, state="confirmed")} == set(tagged)
