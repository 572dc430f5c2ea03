from django.urls import reverse
from playwright.sync_api import expect

from tests.support.accessibility import serious_findings
from tests.support.importing import names_by_document, picture


def drop(tab, *paths):
    devtools = tab.context.new_cdp_session(tab)
    data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        devtools.send("Input.dispatchDragEvent", {"type": kind, "x": 300, "y": 400, "data": data})


def test_an_admin_uploads_a_folder_over_a_failing_connection(browse, owner, collection, tmp_path):
    folder = tmp_path / "源氏 巻1"
    folder.mkdir()
    for number in (2, 10):
        (folder / f"{number}.png").write_bytes(picture(number, (300, 400)))
    (folder / "notes.jpg").write_text("no image")
    (dropped := tmp_path / "巻2").mkdir()
    (dropped / "1.png").write_bytes(picture(3, (300, 400)))
    (tmp_path / "dropped.png").write_bytes(picture(size=(300, 400)))
    tab = browse(owner)
    tab.goto(reverse("intake:import", args=[collection.pk]))
    tab.route("**/files/?*", lambda route: route.abort(), times=1)

    tab.get_by_label("Choose a folder").set_input_files(folder)
    drop(tab, dropped, tmp_path / "dropped.png")
    expect(tab.locator("#chosen-summary")).to_contain_text("Files chosen: 5")
    tab.get_by_role("button", name="Import", exact=True).click()

    card = tab.locator(".import-card")
    expect(card).to_contain_text("Done, with failures")
    expect(card).to_contain_text("4 new,")
    expect(card.locator(".failures li")).to_contain_text(["源氏 巻1/notes.jpg Not an image."])
    documents = {collection.name: ["dropped.png"], "源氏 巻1": ["2.png", "10.png"], "巻2": ["1.png"]}
    assert names_by_document(collection) == documents
    assert serious_findings(tab) == []
