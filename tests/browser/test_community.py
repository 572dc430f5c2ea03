from playwright.sync_api import expect

from fudeato.transcription.leases import take_lease
from tests.support.accessibility import serious_findings
from tests.support.transcribing import Desk, states_of, suggest, text_of


def test_a_dispute_reaches_a_curator_who_settles_it(browse, collection, page, volunteer, reviewer, curator):
    take_lease(volunteer, page)
    first, second = Desk(volunteer, suggest(page, "春")), Desk(reviewer, page)
    first.confirm_all()
    second.fix(0, "秋")
    first.fix(0, "春")

    tab = browse(curator)
    tab.goto(f"/collections/{collection.pk}/characters/?mode=review")
    assert serious_findings(tab) == []
    tab.get_by_role("link", name="Notices 1").click()
    expect(tab.get_by_text("秋 / 春")).to_be_visible()
    assert serious_findings(tab) == []

    tab.goto(f"/collections/{collection.pk}/disputes/")
    assert serious_findings(tab) == []
    tab.get_by_role("button", name="It is 秋").click()
    expect(tab.get_by_text("Settled as 秋.")).to_be_visible()
    assert (text_of(page), states_of(page)) == (["秋"], "v")


def test_a_volunteer_finds_their_profile_and_leaves_the_leaderboard(browse, page, volunteer):
    take_lease(volunteer, page)
    Desk(volunteer, suggest(page, *["いろはにほへとちりぬ"] * 9)).confirm_all()
    tab = browse(volunteer)
    tab.goto("/volunteers/")
    assert serious_findings(tab) == []
    tab.get_by_role("table").get_by_role("link", name=volunteer.username).click()
    expect(tab.locator(".figures dd").first).to_have_text("90")
    assert serious_findings(tab) == []

    tab.go_back()
    tab.get_by_role("link", name="Choose whether you are listed").click()
    tab.get_by_label("Show me on the leaderboard").uncheck()
    tab.get_by_role("button", name="Save").click()
    tab.get_by_role("link", name="Volunteers").click()
    expect(tab.get_by_role("heading", name="Volunteers")).to_be_visible()
    expect(tab.get_by_role("main").get_by_role("link", name=volunteer.username)).to_have_count(0)
