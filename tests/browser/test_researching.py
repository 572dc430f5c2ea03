import hashlib
import tarfile
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.accessibility import serious_findings
from tests.support.corpora import KOJI, transcribe_everything

MIRADOR = Path(__file__).resolve().parents[2] / "node_modules" / "mirador-4.0.0.tgz"
MIRADOR_SHA256 = "ac2423944bd52ffb5a0fc02ff280c117fe39433fac56e50c0b79f0d1ca7c57e6"
VIEWER = """<!doctype html><meta charset="utf-8"><div id="viewer"></div><script src="mirador.js"></script><script>
const manifests = new URLSearchParams(location.search).getAll("manifest");
const windows = manifests.map((manifestId) => ({manifestId, sideBarOpen: true, sideBarPanel: "annotations"}));
Mirador.viewer({id: "viewer", windows});
</script>"""


@pytest.fixture
def other_site(tmp_path):
    """Another origin, which has Mirador with its default settings."""
    assert hashlib.sha256(MIRADOR.read_bytes()).hexdigest() == MIRADOR_SHA256, "./run test fetches Mirador"
    with tarfile.open(MIRADOR) as package:
        (tmp_path / "mirador.js").write_bytes(package.extractfile("package/dist/mirador.min.js").read())
    (tmp_path / "index.html").write_text(VIEWER)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_mirador_shows_the_image_and_its_text(live, browse, page, other_site, tmp_path):
    transcribe_everything(page)
    collection = page.document.collection
    done = live.run("export", "--collection", collection.name, "--format", "iiif", "--out", tmp_path, "--url", live.url)
    assert done.returncode == 0, done.stderr
    served = f"{live.url}/iiif/documents/{page.document_id}/manifest.json"
    tab = browse()
    with tab.expect_response(lambda answer: answer.url.endswith("default.jpg") and answer.ok, timeout=180_000):
        tab.goto(f"{other_site}/?manifest={served}&manifest={other_site}/Volume 1_{page.document_id}.json")
    expect(tab.get_by_text("冨士山の□■")).to_have_count(2)


def test_a_researcher_searches_browses_and_downloads(live, browse, page, collection, owner):
    transcribe_everything(page)
    tab = browse(owner)
    tab.goto("/search/")
    tab.get_by_role("searchbox").fill("■連雲")
    tab.get_by_label("Collection").select_option(str(collection.pk))
    tab.get_by_role("button", name="Search").click()
    expect(tab.locator(".hits mark")).to_have_text("■連雲")
    expect(tab.locator(".hits svg")).to_have_count(2)
    expect(tab.locator(".hits a")).to_have_attribute("href", f"{page.get_absolute_url()}#l1")
    assert serious_findings(tab) == []

    tab.goto(f"/dictionary/?collection={collection.pk}")
    tab.get_by_role("link", name="雲").click()
    expect(tab.locator(".forms img")).to_have_count(1)
    assert serious_findings(tab) == []

    tab.goto(f"/collections/{collection.pk}/downloads/")
    tab.get_by_role("radio", name="Koji markup").check()
    tab.get_by_role("button", name="Make the export").click()
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Download Koji markup").click()
    assert zipfile.Path(download.value.path(), f"{page.stem}.txt").read_text("utf-8") == KOJI
    assert serious_findings(tab) == []

    tab.on("dialog", lambda dialog: dialog.accept())
    tab.get_by_text("Freeze a new release").click()
    tab.get_by_role("button", name="Freeze the verified glyphs").click()
    expect(tab.locator(".citation")).to_contain_text("Release 1")


def test_the_api_page_works_without_other_sites(live, browse, collection):
    tab, addresses = browse(), []
    tab.on("request", lambda request: addresses.append(request.url))
    tab.goto("/api/v1/docs/")
    operation = tab.locator("#operations-collections-collections_list")
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_placeholder("name").fill(collection.name)
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table")).to_contain_text(collection.name)
    assert [address for address in addresses if not address.startswith((live.url, "data:"))] == []
