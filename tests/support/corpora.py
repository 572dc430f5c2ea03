"""A transcribed page with one of everything that an export has to carry."""

import zipfile
from io import BytesIO

from django.db import transaction
from django.utils import timezone

from fudeato.accounts.tokens import create_token
from fudeato.cli import main
from fudeato.transcription.importing import import_transcription
from fudeato.transcription.models import Glyph
from fudeato.transcription.progress import lock_page, recount
from fudeato_ocr import page as ocr
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.spans import spans_for
from tests.support.transcribing import labelled

KATSURA = "葛\U000e0100"
KOJI = f"冨士山（ふじさん）の□■\n連＿レ雲《割書：大地震｜大津浪》也\n{KATSURA}\ufa19𛀂《見せ消ち：誤｜》ゟ\n"
TEXT = f"冨士山の□■\n連雲大地震大津浪也\n{KATSURA}\ufa19𛀂誤ゟ\n"


def line(texts, x, y, role="main", side=40):
    boxes = (ocr.Box(x, y + index * (side + side // 4), side, side) for index in range(len(texts)))
    return ocr.Line(tuple(map(ocr.Glyph, boxes, texts)), ocr.Role(role))


LINES = (
    line("冨士山の□■", 500, 20),
    line("ふじさん", 544, 30, "ruby", side=24),
    line("連雲", 400, 20),
    line("レ", 392, 58, "return_mark", side=12),
    line("大地震", 422, 120, "half_line", side=20),
    line("大津浪", 398, 120, "half_line", side=20),
    line("也", 400, 200),
    line([KATSURA, "\ufa19", "𛀂", "誤", "ゟ"], 300, 20),
)


def transcribe_everything(page):
    given = labelled(*LINES).with_characters(lambda c: c._replace(spans=spans_for("struck")) if c.text == "誤" else c)
    import_transcription(page, given, None, "verified")
    return page


def transcribe(page, *lines, verified=True):
    import_transcription(page, labelled(*lines), None, "verified" if verified else "confirmed")
    return page


def import_koji(page, text, state="verified"):
    import_transcription(page, read_koji(text), None, state)
    return page


def set_state(page, texts, state):
    with transaction.atomic():
        Glyph.objects.filter(page=page, text__in=list(texts)).update(state=state, changed_at=timezone.now())
        recount(lock_page(page))


def export(collection, format_name, folder, *options):
    assert (
        main(["export", "--collection", collection.name, "--format", format_name, "--out", str(folder), *options]) == 0
    )
    return folder


def bearer(user, *scopes):
    return {"Authorization": f"Bearer {create_token(user, 'test', scopes or ['read'])}"}


def unzipped(response):
    with zipfile.ZipFile(BytesIO(response.getvalue())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
