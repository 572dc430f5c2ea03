"""What commit 47b4d66 stored, exported and left in a browser. before_spans/make.py says how it was made."""

import json
import zipfile
from pathlib import Path
from uuid import uuid4

import httpx
import pytest

from fudeato.transcription.from_rows import transcriptions_of
from fudeato_ocr.formats.koji import write_koji
from tests.compatibility.facts import CSRF, facts_of, unpacked
from tests.compatibility.test_stored_sites import exported, site_on_external_database
from tests.support.importing import bring_in, failures_of, pages_of, picture
from tests.support.processes import wait_for

SAMPLE = Path(__file__).parent / "before_spans"
EXPECTED = json.loads((SAMPLE / "expected.json").read_text())
WORK = EXPECTED["work"]


def test_the_data_folder_and_backup_open_whole_and_the_work_goes_on(db, tmp_path):
    restored = site_on_external_database(tmp_path / "restored")
    assert "Upgrading pages: 100%" in restored.run("restore", SAMPLE / "backup.zip").stdout

    headers = {"Cookie": f"sessionid={WORK['session']}; csrftoken={CSRF}", "X-CSRFToken": CSRF}
    with (
        unpacked(SAMPLE, tmp_path / "data") as site,
        httpx.Client(base_url=site.url, headers=headers, trust_env=False) as web,
    ):

        def koji(page=WORK["page"]):
            return web.get(f"/api/v1/pages/{page}/?include=all").json()["koji"]

        def send(*decisions):
            answer = web.post("/decisions/", json={"user": WORK["user"], "decisions": decisions})
            assert [result["status"] for result in answer.json()["results"]] == ["saved"] * len(decisions)

        assert wait_for(lambda: koji(WORK["page"] + 1)) == "乍恐以書付\n"
        facts = facts_of(site, **EXPECTED["keys"])
        assert facts == EXPECTED["facts"]
        assert exported(site, tmp_path / "a") == exported(restored, tmp_path / "b")
        assert web.get(f"/pages/{WORK['page']}/history/").json() == WORK["history"]
        assert koji() == "大《振り仮名：地震｜ぢしん》の事\n皆済目録\n村方《見せ消ち：御｜》年《？：貢》\n名主\n"

        send(*WORK["unsent"])
        assert (
            koji() == "大《振り仮名：《？：地》震｜じしん》の事\n皆済目\n"
            "村方之《見せ消ち：御｜》《割書：年｜》《？：貢》\n庄屋\n"
        )
        send(
            *({"id": str(uuid4()), "page": WORK["page"], "kind": "revert", "reverts": old} for old in WORK["undoable"])
        )
        assert koji().splitlines()[1:3] == ["村方之御《割書：年｜》貢", "皆済目"]


@pytest.mark.parametrize("format_name", ["page", "alto", "codh", "koji"])
def test_its_exports_are_imported_whole(collection, format_name):
    with zipfile.ZipFile(SAMPLE / "exports.zip") as archive:
        files = {
            name: archive.read(name) for name in archive.namelist() if name.startswith(format_name) and "." in name
        }
    images = {f"{stem}.png": picture(n, (600, 900)) for n, stem in enumerate(WORK["koji"]) if format_name != "codh"}
    assert failures_of(bring_in(collection, files | images, verified=True)) == {}
    pages = {page.pk: page.stem for page in pages_of(collection)}
    assert {pages[pk]: write_koji(text) for pk, text in transcriptions_of(pages).items()} == WORK["koji"]
