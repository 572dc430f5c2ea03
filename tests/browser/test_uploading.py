from django.urls import reverse
from playwright.sync_api import expect

from tests.support.accessibility import serious_findings
from tests.support.importing import names_by_document, picture

DROP = """async (bytes) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], "dropped.png"));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def test_an_admin_uploads_a_folder_over_a_failing_connection(browse, owner, collection, tmp_path):
    folder = tmp_path / "源氏 巻1"
    folder.mkdir()
    for number in (1, 2, 10):
        (folder / f"{number}.png").write_bytes(picture(number, (300, 400)))
    (folder / "notes.jpg").write_text("no image")
    tab = browse(owner)
    tab.goto(reverse("intake:import", args=[collection.pk]))
    tab.route("**/files/?*", lambda route: route.abort(), times=1)

    tab.get_by_label("Choose a folder").set_input_files(folder)
    tab.evaluate(DROP, list(picture(size=(300, 400))))
    expect(tab.locator("#chosen-summary")).to_contain_text("Files chosen: 5")
    tab.get_by_role("button", name="Import", exact=True).click()

    card = tab.locator(".import-card")
    expect(card).to_contain_text("Done, with failures")
    expect(card).to_contain_text("4 new pages")
    expect(card.locator(".failures li")).to_contain_text(["源氏 巻1/notes.jpg Not an image."])
    assert names_by_document(collection) == {collection.name: ["dropped.png"], "源氏 巻1": ["1.png", "2.png", "10.png"]}
    assert serious_findings(tab) == []
