"""A transcribed page with one of everything that an export has to carry."""

import zipfile
from dataclasses import replace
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
EVERY_MARK = """\
　　乍＿レ恐以＿二書付＿一奉￣リ願上候【、】
｛甚右衛門｝儀〔大庭村〕ニ而＜天保四年＞《数量：五石》　未（いまだ｜ズ）
【3オ】
《見せ消ち：誤｜正》《挿入：之》字（ママ）郷？［　］□■《圏点：点｜﹅》《題：記》【虫損】
《割書：山（やま）｜川》《囲い書き：印判》》名主【印】【花押】

％付箋
写済
％

％表
高五石
大庭村
高三石
小坪村
％

％絵
富士
％
"""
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


def every_mark(page):
    """Typed, so without boxes: a page with each kind of span and region, a table, a turn, and both layers."""
    given = read_koji(EVERY_MARK)
    first, slip, table, picture = given.regions
    cells = (replace(each, cell=ocr.Cell(*divmod(number, 2))) for number, each in enumerate(table.lines))
    outline = ocr.Box(20, 500, 200, 300).corners
    regions = first, replace(slip, turn=180, outline=outline), replace(table, lines=tuple(cells)), picture
    layers = ("reading", "恐れながら\n書付を以て"), ("translation", "A <petition> & more")
    import_transcription(page, replace(given, regions=regions, layers=layers), None, "verified")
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
