from playwright.sync_api import expect

from tests.support.accessibility import serious_findings
from tests.support.factories import make_page


def test_pages_are_dragged_split_and_restored(browse, owner, document):
    for name in "abc":
        make_page(document, name=f"{name}.png")
    tab = browse(owner)
    tab.goto(f"/documents/{document.pk}/arrange/")
    leaves, names = tab.locator(".leaves li"), tab.locator(".leaves .name")
    leaves.last.drag_to(leaves.first)
    expect(names).to_have_text(["1 · c", "2 · a", "3 · b"])

    tab.get_by_label("2 · a").check()
    tab.get_by_role("button", name="Split in the middle").click()
    expect(names).to_have_text(["1 · c", "2 · a_1", "3 · a_2", "4 · b"])
    tab.get_by_role("button", name="Restore").click()
    expect(names).to_have_text(["1 · c", "2 · a", "3 · b"])


def test_the_shared_pages_have_no_serious_accessibility_finding(browse, site_admin, collection, page, volunteer):
    collection.invitations.create()
    within, document = f"/collections/{collection.pk}", f"/documents/{page.document_id}"
    admin, visitor = browse(site_admin), browse()
    visits = [(visitor, address) for address in ("/", "/accounts/signup/", "/accounts/login/", f"{document}/")]
    visits += [(admin, f"{within}/{tab}") for tab in ("", "dashboard/", "members/", "settings/")]
    visits += [(admin, address) for address in (f"{document}/arrange/", "/accounts/tokens/")]
    for tab, address in visits:
        tab.goto(address)
        assert serious_findings(tab) == [], address
