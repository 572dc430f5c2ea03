"""Saves a small simulated site as this version's sample: python -m tests.compatibility.make_sample

The sample is the site's data folder and a backup of it. Until the version is released, it may be made again.
"""

import benchmarks.simulated_site as throwaway  # isort: skip

import json
import lzma
import os
import subprocess
import tarfile
import tempfile
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from django.conf import settings
from django.contrib.sessions.models import Session
from django.test.utils import setup_test_environment

from fudeato import __version__
from fudeato.accounts.tokens import create_token
from fudeato.corpus.search import index
from fudeato.corpus.start_export import start_release
from fudeato.hosting.backups import write_backup
from fudeato.hosting.programs import postgres_program
from fudeato.hosting.supervisor import as_user
from fudeato.learning.models import Lexicon, Origin
from fudeato.learning.versions import activate, register
from fudeato.transcription.models import PageProgress
from fudeato_ocr.model import Card, Model
from fudeato_ocr.model.language import LanguageModel, count_ngrams
from tests.compatibility.facts import facts_of, unpacked
from tests.support.corpora import transcribe_everything
from tests.support.factories import can_sign_in, make_collection, make_document, make_page, make_user, run_jobs
from tests.support.learning import keep_up
from tests.support.transcribing import Desk, suggest


def hollow_model():
    """In this version's format, with weights that repeat and so take no room. It reads nonsense."""
    model = Model.load()
    for network in (model.detector, model.classifier):
        for weights in (each for each in network.weights.values() if each.ndim > 1):
            weights[:] = (np.arange(weights.size) % 7 - 3).reshape(weights.shape) / 100
    language = LanguageModel(count_ngrams([("あいうかきくさしす", 1.0)]))
    with tempfile.TemporaryDirectory() as folder:
        replace(model, card=Card("hollow"), language=language, parts={}).save(Path(folder))
        return register(Path(folder), Origin.UPLOADED)


def fill_site():
    collection = make_collection(name="Sample", visibility="private", guidelines="Keep old forms.")
    owner = can_sign_in(make_user("owner", collection, "admin", is_superuser=True, credit_by_name=True))
    activate(owner, hollow_model())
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
    keep_up()
    index.update(list(PageProgress.objects.values_list("page", "version")))
    Session.objects.update(expire_date=datetime(2999, 1, 1, tzinfo=UTC))
    return {"token": create_token(owner, "sample"), "session": desk.client.cookies["sessionid"].value}


def pack_data_folder(archive):
    data = settings.DATA_FOLDER
    # The server has stopped cleanly, so its log holds nothing but bulk.
    command = [postgres_program("pg_resetwal"), data.postgres]
    subprocess.run(command, cwd="/", check=True, **as_user(data.postgres.owner() if os.geteuid() == 0 else None))
    with tarfile.open(archive, "w:xz", preset=9 | lzma.PRESET_EXTREME) as packed:
        for name in ("postgres", "files", "secret-key"):
            packed.add(data.root / name, name, filter=lambda file: None if "postmaster" in file.name else file)


if __name__ == "__main__":
    setup_test_environment()
    folder = Path(__file__).parent / __version__
    folder.mkdir(exist_ok=True)
    with throwaway.filled_database():
        keys = fill_site()
        write_backup(folder / "backup.zip")
    pack_data_folder(folder / "data-folder.tar.xz")
    with tempfile.TemporaryDirectory() as data, unpacked(folder, data) as site:
        expected = {"keys": keys, "facts": facts_of(site, **keys)}
    (folder / "expected.json").write_text(json.dumps(expected, ensure_ascii=False, indent=1) + "\n")
