"""Made the files beside it. It runs only in a checkout of commit 47b4d66, the last without regions and spans:

python THIS_FILE, with that checkout as the working folder and first on PYTHONPATH.
"""

import tests.compatibility.make_sample as sample  # isort: skip

import json
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from django.test.utils import setup_test_environment

from benchmarks import simulated_site
from fudeato.hosting.backups import write_backup
from fudeato.learning.suggest import queue_alignment
from fudeato.library.models import Document
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr import page as ocr
from tests.compatibility.facts import facts_of, unpacked
from tests.support.corpora import export, line
from tests.support.factories import make_page, make_user
from tests.support.transcribing import Desk, addition, change, deletion

FOLDER = Path(__file__).parent
LINES = (
    line("大地震の事", 500, 20),
    line("ぢしん", 544, 72, "ruby", side=22),
    line("村方御年貢", 400, 20),
    line("皆済目録", 300, 20),
    line("名主", 200, 20),
)


def work_on(page):
    """A page with every kind of history, and with decisions that have not left the browser."""
    lines = (replace(each, glyphs=tuple(replace(glyph, confidence=0.8) for glyph in each.glyphs)) for each in LINES)
    store_suggestions(page, ocr.Page(600, 900, tuple(lines)), "first")
    collection = page.document.collection
    first, second = (Desk(make_user("simulated", collection), page) for _ in range(2))

    def glyph(text):
        return next(each for each in first.glyphs() if each["text"] == text)

    first.save(*(change(each) for each in first.glyphs() if each["text"] not in "名主"))
    undoable = [first.save(change(glyph("御"), role="struck")), first.save(change(glyph("貢"), unsure=True))]
    first.save(change(glyph("事"), box=[498, 218, 44, 44]))
    undoable.append(first.save(lines=[{"id": glyph("皆")["line"], "position": 2.5}]))
    second.save(*(change(glyph(text)) for text in "大地震ぢしん"))
    second.save({"id": glyph("済")["id"], "was": glyph("済")}, kind="send_back", reason="Look again")
    second.save(deletion(glyph("録")))
    unsent = [
        first.decision(change(glyph("名"), text="庄"), change(glyph("主"), text="屋")),
        first.decision(change(glyph("地"), unsure=True), change(glyph("ぢ"), text="じ")),
        first.decision(change(glyph("年"), role="half_line")),
        first.decision(addition(glyph("方"), position=2.5, box=[400, 112, 40, 8], text="之")),
        first.decision(deletion(glyph("録"))),
    ]
    session = first.client.cookies["sessionid"].value
    return {"page": page.pk, "session": session, "user": first.user.pk, "unsent": unsent, "undoable": undoable}


def fill_site():
    keys = sample.fill_site()
    document = Document.objects.get()
    work = work_on(make_page(document, name="四.png"))
    sample.Session.objects.update(expire_date=sample.datetime(2999, 1, 1, tzinfo=sample.UTC))
    work["history"] = Desk(make_user("simulated", document.collection), document.pages.last()).get("history")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("page", "alto", "codh", "koji"):
            export(document.collection, name, Path(folder) / name, "--include", "all")
        work["koji"] = {path.stem: path.read_text() for path in Path(folder).glob("koji/*.txt")}
        shutil.rmtree(Path(folder) / "codh" / "characters")
        shutil.make_archive(FOLDER / "exports", "zip", folder)
    return keys, work


if __name__ == "__main__":
    setup_test_environment()
    with simulated_site.filled_database():
        keys, work = fill_site()
        waiting = make_page(Document.objects.create(collection=Document.objects.get().collection), name="五.png")
        queue_alignment(waiting, "乍恐以書付", verified=True)
        write_backup(FOLDER / "backup.zip")
    sample.pack_data_folder(FOLDER / "data-folder.tar.xz")
    with tempfile.TemporaryDirectory() as data, unpacked(FOLDER, data) as site:
        expected = {"keys": keys, "facts": facts_of(site, **keys), "work": work}
    (FOLDER / "expected.json").write_text(json.dumps(expected, ensure_ascii=False, indent=1) + "\n")
