"""The sample collection's composed pages, verified as if by people."""

import json
import shutil
import tempfile
import unicodedata
from functools import cache
from pathlib import Path

from django.conf import settings
from django.db import transaction

from fudeato.jobs.models import Job
from fudeato.learning import work
from fudeato.learning.models import Origin
from fudeato.learning.versions import SHIPPED, active_version, register
from fudeato.learning.workers.snapshot import take_snapshot
from fudeato.library.storage import scratch_folder
from fudeato.transcription.importing import import_transcription
from fudeato.transcription.models import Glyph, Kind
from fudeato.transcription.page_edit import PageEdit
from fudeato_ocr import page as ocr
from fudeato_ocr.images import Scan
from fudeato_ocr.pipeline import Reader
from tests.support.factories import make_page, run_jobs, unique
from tests.support.transcribing import labelled

SAMPLES = sorted((Path(__file__).parents[2] / "platform/fudeato/intake/sample").glob("*.jpg"))
UNKNOWN_NO = "\U0001b099"
"""A hentaigana for の, which no shipped model has a class for."""
_SYLLABLES = {"の": "NO", "と": "TO", "に": "NI", "て": "TE", "し": "SI", "を": "WO", "る": "RU", "り": "RI"}
SPELLING = {kana: unicodedata.lookup(f"HENTAIGANA LETTER {name}-1") for kana, name in _SYLLABLES.items()}
"""A project's own spelling. Without one, a few pages would not improve a model beyond chance, and none be promoted."""


def sample_text(number):
    return "".join(SAMPLES[number].with_suffix(".txt").read_text(encoding="utf-8").split())


@cache
def shipped_reader():
    return Reader.load()


@cache
def _aligned(number):
    return shipped_reader().align(Scan.open(SAMPLES[number]), sample_text(number))


def truth(number, respell=lambda text: text):
    laid = _aligned(number)
    lines = (ocr.Line(tuple(ocr.Glyph(glyph.box, respell(glyph.text)) for glyph in line.glyphs)) for line in laid.lines)
    return ocr.Page(laid.width, laid.height, tuple(lines))


def with_unknown_no(text):
    return UNKNOWN_NO if text == "の" else text


def sample_page(document, number):
    return make_page(document, SAMPLES[number], unique("sample") + ".jpg")


def verified_page(document, number, respell=lambda text: text):
    page = sample_page(document, number)
    import_transcription(page, labelled(*truth(number, respell).lines), None, "verified")
    return page


@transaction.atomic
def decide(user, glyph, **values):
    edit = PageEdit(glyph.page, user, Kind.EDIT)
    edit.revise(Glyph.objects.get(pk=glyph.pk), {"author": user.pk} | values)
    edit.save()


def text_of(page):
    return "".join(glyph.text for glyph in Glyph.objects.all().filter(page=page).in_reading_order())


def keep_up():
    """One round of what the scheduler does every few seconds."""
    work.refresh.enqueue({}, key="all")
    run_jobs()
    assert not Job.objects.exclude(error="").exists()


def snapshot_now(collection=None):
    return take_snapshot(
        Path(tempfile.mkdtemp(dir=settings.DATA_FOLDER.root)), collection_id=collection and collection.pk
    )


def shipped_card(**changes):
    return json.dumps(json.loads((SHIPPED / "card.json").read_text(encoding="utf-8")) | changes)


def another_version():
    """The shipped model under another name, not in use."""
    active_version()
    with scratch_folder() as folder:
        shutil.copytree(SHIPPED, folder, dirs_exist_ok=True)
        (Path(folder) / "card.json").write_text(shipped_card(name="another"))
        return register(Path(folder), Origin.UPLOADED)
