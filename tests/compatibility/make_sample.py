"""Saves a small simulated site as this version's sample: python -m tests.compatibility.make_sample"""

import benchmarks.simulated_site as throwaway  # isort: skip

import json
import tempfile
from pathlib import Path

from django.test.utils import setup_test_environment

from fudeato import __version__
from fudeato.accounts.tokens import create_token
from fudeato.corpus.start_export import start_release
from fudeato.hosting.backups import write_backup
from fudeato.learning.models import Lexicon
from tests.compatibility.facts import facts_of
from tests.support.corpora import transcribe_everything
from tests.support.factories import can_sign_in, make_collection, make_document, make_page, make_user, run_jobs
from tests.support.processes import Site
from tests.support.transcribing import Desk, suggest


def fill_site():
    collection = make_collection(name="Sample", visibility="private", guidelines="Keep old forms.")
    owner = can_sign_in(make_user("owner", collection, "admin", is_superuser=True, credit_by_name=True))
    first, second = make_user("simulated", collection), make_user("simulated", collection)
    document = make_document(collection, metadata=[{"label": "Date", "value": "天保五年"}])
    transcribe_everything(make_page(document, name="一.png"))
    page = suggest(make_page(document, name="二.png"), "あいう", "かきく")
    desk = Desk(first, page)
    desk.fix(0, "安")
    desk.revert(desk.fix(1, "以"))
    desk.confirm_all()
    Desk(second, page).fix(2, "宇")
    Desk(owner, page).confirm_all()
    desk.post("comments", {"id": "00000000-0000-4000-8000-000000000001", "text": "虫損あり", "glyph": None})
    suggest(make_page(document, name="三.png"), "さしす")
    Lexicon.objects.create(collection=collection, name="Villages", rows=[["小坪村"]], row_count=1, in_use=True)
    start_release(owner, collection, ["text", "page"], "")
    run_jobs()
    return create_token(owner, "sample")


if __name__ == "__main__":
    setup_test_environment()
    folder = Path(__file__).parent / __version__
    folder.mkdir()
    with throwaway.filled_database():
        token = fill_site()
        write_backup(folder / "backup.zip")
    with tempfile.TemporaryDirectory() as data:
        site = Site(data)
        site.run("restore", folder / "backup.zip").check_returncode()
        with site:
            expected = {"token": token, "facts": facts_of(site, token)}
    (folder / "expected.json").write_text(json.dumps(expected, ensure_ascii=False, indent=1) + "\n")
