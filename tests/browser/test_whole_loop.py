"""A new site takes real pages from upload to a researcher's download, through nothing but its own front doors."""

import shutil
from types import SimpleNamespace

import httpx
import pytest
from playwright.sync_api import expect

from fudeato_ocr.formats.codh import read_folder
from tests.support.editor_tab import EditorTab
from tests.support.factories import PASSWORD
from tests.support.learning import SPELLING
from tests.support.processes import Site, wait_for

BOOK = "100241706"
TRANSCRIBED, LATER = f"{BOOK}_00005_2", f"{BOOK}_00004_2"
EARLIER_WORK = [f"{BOOK}_{leaf}" for leaf in ("00005_1", "00006_1", "00007_2", "00020_1", "00028_1")]


@pytest.fixture
def truth(shared):
    pages = {image.stem: labels for image, labels in read_folder(shared / "data/pages/dev")}
    return {stem: [each for line in labels.lines for each in line.column] for stem, labels in pages.items()}


@pytest.fixture
def site(tmp_path, truth):
    """Retraining falls due only when the volunteers' page is verified too."""
    due = sum(len(truth[stem]) for stem in EARLIER_WORK) + 60
    retraining = {"FUDEATO_RETRAIN_MIN_GLYPHS": str(due), "FUDEATO_RETRAIN_CHECK_SECONDS": "3"}
    with Site(tmp_path / "site", FUDEATO_RETRAIN_EFFORT="0.05", **retraining) as site:
        yield site
    print(site.log.read_text())


def sign_up(tab, name, address="/accounts/signup/"):
    tab.goto(address)
    tab.get_by_label("Username").fill(name)
    tab.get_by_label("Password").fill(PASSWORD)
    tab.locator("main form button").click()
    expect(tab.get_by_role("heading", name="Collections")).to_be_visible()
    return tab


def upload(admin, *files):
    admin.locator("input[name=files]").set_input_files(files)
    admin.get_by_role("button", name="Import", exact=True).click()


def take_page(tab, button):
    tab.get_by_role("listitem").filter(has_text="Real book").get_by_role("button", name=button).click()
    tab.wait_for_url("**/pages/**")
    address, _, query = tab.url.partition("?")
    editor = EditorTab(tab, SimpleNamespace(pk=int(address.split("/")[-2])), f"?{query}", machine=True)
    editor.click("Skip the guide")
    return editor


def glyphs_in(editor):
    def aligned():
        page = editor.tab.request.get(f"/pages/{editor.saved().pk}/transcription/").json()
        return not page["page"]["aligning"] and page["glyphs"]

    return wait_for(aligned)


def choose(editor, glyph):
    editor.tab.locator(f'[data-glyph="{glyph["id"]}"]').dblclick()


def correct(editor, truth):
    """A simulated volunteer who knows the truth fixes each reading, and deletes boxes that hold no character."""
    unclaimed = list(truth)
    for glyph in [glyph for glyph in glyphs_in(editor) if glyph["role"] != "ruby"]:
        x, y = glyph["box"][0] + glyph["box"][2] / 2, glyph["box"][1] + glyph["box"][3] / 2
        true = next((t for t in unclaimed if t.box.x < x < t.box.right and t.box.y < y < t.box.bottom), None)
        if true:
            unclaimed.remove(true)
        text = true and SPELLING.get(true.text, true.text)
        if text != glyph["text"]:
            choose(editor, glyph)
            editor.type_with_ime(text) if text else editor.press("Delete")


def confirm_page(editor):
    for _ in range(300):
        if editor.tab.locator(".finished").is_visible():
            break
        editor.press("Enter")
    return glyphs_in(editor)


def copy_labelled(shared, stems, folder):
    source = shared / "data/pages/dev"
    (folder / "images").mkdir(parents=True)
    for stem in stems:
        shutil.copy(source / f"images/{stem}.jpg", folder / "images")
    header, *rows = (source / f"{BOOK}_coordinate.csv").read_text().splitlines()
    table = "\n".join([header, *(row for row in rows if row.split(",")[1] in stems)])
    for kana, hentaigana in SPELLING.items():
        table = table.replace(f"U+{ord(kana):04X}", f"U+{ord(hentaigana):04X}")
    (folder / f"{BOOK}_coordinate.csv").write_text(table)
    return folder


def test_from_upload_to_download(shared, truth, site, browse_site, tmp_path):
    images = shared / "data/pages/dev/images"

    # 1 and 2: an admin uploads a page, and a bad file that fails alone. The page list shows the reading arrive.
    admin = sign_up(browse_site(site), "admin", site.first_admin_link())
    expect(admin.get_by_role("link", name="見本 Sample")).to_be_visible()
    admin.get_by_role("link", name="New collection").click()
    admin.get_by_role("textbox", name="Name").fill("Real book")
    admin.get_by_role("button", name="Make it, and add pages").click()
    (tmp_path / "empty.jpg").touch()
    upload(admin, images / f"{TRANSCRIBED}.jpg", tmp_path / "empty.jpg")
    expect(admin.locator("#imports")).to_contain_text("empty.jpg The file is empty")
    import_address = admin.url
    admin.get_by_role("link", name="Documents").click()
    admin.locator(".catalogue a").click()
    expect(admin.locator(".leaves")).to_contain_text("To transcribe")

    # 3: a volunteer fixes readings, moves a box, and confirms the rest.
    editor = take_page(sign_up(browse_site(site), "first"), "Give me a page")
    suggested = glyphs_in(editor)
    assert all(len(glyph["candidates"]) > 1 and 0 < glyph["confidence"] <= 1 for glyph in suggested)
    correct(editor, truth[TRANSCRIBED])
    choose(editor, glyphs_in(editor)[0])
    editor.press("F2", "Shift+ArrowLeft", "F2")
    confirmed = confirm_page(editor)
    assert {glyph["state"] for glyph in confirmed} == {"confirmed"}
    assert confirmed[0]["box"] not in [glyph["box"] for glyph in suggested]
    editor.click("Next page")
    editor.tab.wait_for_url("**/collections/**")

    earlier = copy_labelled(shared, EARLIER_WORK, tmp_path / "earlier")
    imported = site.run("import", earlier, "--collection", "Real book", "--verified")
    assert imported.returncode == 0, imported.stderr

    # 4: a second volunteer agrees.
    review = take_page(sign_up(browse_site(site), "second"), "Review a page")
    assert {glyph["state"] for glyph in confirm_page(review)} == {"verified"}

    researcher = sign_up(browse_site(site), "researcher")
    researcher.goto("/accounts/tokens/")
    researcher.get_by_label("What is it for?").fill("Thesis")
    researcher.get_by_role("button", name="Make a token").click()
    token = {"Authorization": f"Bearer {researcher.locator('#secret').input_value()}"}

    def api(route, **query):
        answer = httpx.get(f"{site.url}/api/v1/{route}/", params=query, headers=token, trust_env=False, timeout=60)
        return answer.raise_for_status().json()

    # 5: the scheduler retrains, and a new page is read by the new model.
    def training():
        return admin.request.get("/api/v1/jobs/?kind=learning.train").json()["results"]

    [run] = wait_for(lambda: [job for job in training() if job["finished_at"]], 900)
    assert run["result"].get("verdict") in ("better", "unclear", "worse"), run
    if run["result"]["verdict"] != "better":
        # Votes have taught the spelling already, so the gate may see no gain. test_runs.py has a promotion.
        assert [model["origin"] for model in api("models")["results"] if model["is_active"]] == ["shipped"]
        admin.goto(f"/models/{run['result']['version']}/")
        admin.once("dialog", lambda dialog: dialog.accept())
        admin.get_by_role("button", name="Use this model").click()
        expect(admin.get_by_text("is now in use")).to_be_visible()
    [active] = [model for model in api("models")["results"] if model["is_active"]]
    assert (active["id"], active["origin"]) == (run["result"]["version"], "trained")
    admin.goto(import_address)
    upload(admin, images / f"{LATER}.jpg")
    later = wait_for(lambda: [p for p in api("pages")["results"] if LATER in p["name"] and p["status"] == "open"])
    assert {glyph["model"] for glyph in api("glyphs", page=later[0]["id"])["results"]} == {active["name"]}

    # 6: the researcher gets what the volunteers verified, and nothing of the page that no one has checked.
    lines = api(f"pages/{editor.page.pk}")["lines"]
    assert [each["text"] for line in lines for each in line["characters"]] == [glyph["text"] for glyph in confirmed]
    boxed = sorted((glyph["text"], glyph["box"]) for line in lines for glyph in line["glyphs"])
    assert boxed == sorted((glyph["text"], glyph["box"]) for glyph in confirmed if glyph["box_sure"])
    assert set(api(f"pages/{later[0]['id']}")["text"]) <= {"〓", "\n"}
