"""Finds a catalogue's table in a file, and guesses what each column holds."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import zip_longest

from django.utils.translation import gettext as _

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import MAX_TITLE_ROWS, Row, Table, read_rows
from fudeato_ocr.kana import composed

OTHER, IGNORED = "other", "ignored"
MOST_ROWS, MOST_COLUMNS = 20_000, 100
JOINED = {"number": "-", "date": ""}
"""What stands between several columns of one field, such as 番号 and 枝番, where it is not a new line."""
_HEADINGS = {
    "number": (
        "(文書|史料|資料|整理|請求|目録|登録|管理|箱|親)(番号|記号|no|id)|番号|枝番号?|(call)?number|id|no|通し?番号?"
    ),
    "title": "(文書|史料|資料)?([表標]題|題名|タイトル|名称)|(文書|史料|資料|件|書)名|title",
    "date": "(作成)?(年月日|年代|年次|日付|和暦)|作成年|年号|元号|年|干支|閏|月|日|月日|date",
    "sender": "(差出|作成|発給|発信|編?著)[人者]?名?|作者|sender|author|creator|from",
    "recipient": "宛[所先名て]?|充所|[受請]取人?|受給者|受信者|recipient|addressee|to",
    "form": "形[態状式]|form",
    "quantity": "数量|点数|員数|quantity|extent",
    "note": "備考欄?|注記|摘要|メモ|notes?|remarks?",
    "folder": "(画像)?(フォルダー?|ファイル|ディレクトリ)名?|folder",
}
_PARTS_OF_A_DATE = {"年号", "元号", "年", "干支", "閏", "月", "日", "月日"}
_NO_ENTRY = re.compile("(#|```).*|[合総小]?計|以上|total", re.IGNORECASE | re.DOTALL)
_SERIAL = re.compile("no|id|通し?番号?")


def read_catalogue(data: bytes, name: str) -> Table:
    rows = read_rows(data, name)
    known = [sum(map(bool, map(_field_of, row.cells))) for row in rows[:MAX_TITLE_ROWS]] or [0]
    widths = [sum(map(bool, row.cells)) for row in rows[:MAX_TITLE_ROWS]] or [0]
    start = known.index(max(known)) if max(known) > 1 else widths.index(max(widths))
    header = rows[start].cells if rows else ()
    body = [row for row in rows[start + 1 :] if row.cells != header and not _NO_ENTRY.fullmatch(row.cells[0])]
    if not body:
        raise InputError(f"{name}: " + _("There are no rows under the header. Write one for each document."))
    width = max(len(row.cells) for row in rows[start:])
    if len(body) > MOST_ROWS or width > MOST_COLUMNS:
        message = _("A catalogue may have %(rows)d rows and %(columns)d columns. Import it in parts.")
        raise InputError(f"{name}: " + message % {"rows": MOST_ROWS, "columns": MOST_COLUMNS})
    used = [n for n in range(width) if any(row.cells[n : n + 1] not in ((), ("",)) for row in rows[start:])]

    def cells(row: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(composed(row[n]) if n < len(row) else "" for n in used)

    headings = (" ".join(text.split()) or _("Column %d") % (n + 1) for n, text in zip_longest(used, cells(header)))
    return Table(tuple(headings), [Row(row.line, cells(row.cells)) for row in body])


def guess_fields(header: Sequence[str]) -> list[str]:
    """A field takes its best column. Only a number and a date may be spread over several."""
    fields = [_field_of(heading) or OTHER for heading in header]
    for field in _HEADINGS:
        columns = [number for number, each in enumerate(fields) if each == field]
        names = {number: _plain(header[number]) for number in columns}
        if field == "number":
            kept = [number for number in columns if not _SERIAL.fullmatch(names[number])]
            whole = [number for number in kept if not names[number].startswith(("枝", "箱"))][:1] or columns[:1]
            kept = sorted({*whole, *(number for number in kept if names[number].startswith(("枝", "箱")))})
        else:
            whole = [number for number in columns if names[number] not in _PARTS_OF_A_DATE][:1]
            kept = whole if whole and not {"年", "月", "月日"} & set(names.values()) else columns
        for number in set(columns) - set(kept):
            fields[number] = OTHER
    return fields


def _field_of(heading: str) -> str:
    return next((field for field, names in _HEADINGS.items() if re.fullmatch(names, _plain(heading))), "")


def _plain(heading: str) -> str:
    """表題（内容） is 表題, and 差出・作成 is 差出."""
    text = re.sub(r"[\s_.\-]", "", unicodedata.normalize("NFKC", heading).casefold())
    return re.split(r"(?<=.)[(\[〔・/、→]", text)[0]
