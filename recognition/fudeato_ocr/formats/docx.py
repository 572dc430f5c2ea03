"""Word files, as transcribers set them: a paragraph for each column, with Word's own ruby and half-lines.

The text is turned into Koji first, so that marks which were typed, such as 【虫損】 and ／＼, mean what
they do in a text file.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.formats.koji.syntax import RETURN_MARK
from fudeato_ocr.formats.xml import MAX_XML_BYTES, Element, parse_xml
from fudeato_ocr.messages import _
from fudeato_ocr.page import Cell, RegionKind
from fudeato_ocr.spans import Span, SpanKind
from fudeato_ocr.text import characters
from fudeato_ocr.transcription import LEFT_OUT, Character, Line, Region, Transcription

_UNSEEN = ("del", "moveFrom", "Fallback", "txbxContent", "pPr", "rPr")
"""Tracked deletions, the second copy of a text box, and what is read elsewhere."""
_RUBY_FIELD = re.compile(r"(?i)\\o\s*\\a[dclr]\s*\(\s*\\s\s*\\(up|do)\s*\d+\s*\((.*?)\)\s*[,，](.*)\)")
_SIGNS = {"tab": "　", "br": "\n", "cr": "\n", "noBreakHyphen": "‐"}


def read_docx(data: bytes) -> Transcription:
    parts = _parts(data)
    body = parts["document"].find("body")
    if body is None:
        raise InputError(_("The Word file is damaged or cut short. Save it again as .docx."))
    reader = _Reader({(name, _value(note, "id")): note for name, part in parts.items() for note in part})
    regions = list(reader.regions(body))
    for box in (box for box in body.iter("txbxContent") if next(box.iterancestors("Fallback"), None) is None):
        regions += (replace(region, kind=RegionKind.MARGIN) for region in reader.regions(box))
    message = _("%(count)d pictures or symbols in the Word text became 〓, for someone to read.")
    remarks = (message % {"count": reader.pictures},) if reader.pictures else ()
    return Transcription(tuple(regions), remarks=remarks).with_characters(_in_usual_notation)


def _parts(data: bytes) -> dict[str, Element]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(_("This is an old or password-protected Word file. Save it as .docx, without a password."))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = (
                re.fullmatch(r"word/(document|footnotes|endnotes|comments)\d*\.xml", n) for n in archive.namelist()
            )
            parts = {name[1]: archive.open(name[0]).read(MAX_XML_BYTES + 1) for name in names if name}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError) as error:
        raise InputError(_("The Word file is damaged or cut short. Save it again as .docx.")) from error
    if "document" not in parts:
        raise InputError(_("The Word file is damaged or cut short. Save it again as .docx."))
    return {name: parse_xml(content) for name, content in parts.items()}


class _Reader:
    def __init__(self, notes: dict[tuple[str, str | None], Element]) -> None:
        self._notes, self.pictures = notes, 0

    def regions(self, holder: Element) -> Iterator[Region]:
        for is_table, blocks in groupby(_blocks(holder), lambda block: block.tag == "tbl"):
            if is_table:
                yield from (table for table in map(self._table, blocks) if table.lines)
            else:
                yield from read_koji("\n".join(map(self._paragraph, blocks))).regions

    def _table(self, table: Element) -> Region:
        lines: list[Line] = []
        for row, cells in enumerate(_within(table, "tr")):
            column = 0
            for cell in _within(cells, "tc"):
                width = max(1, _number(cell.find("tcPr/gridSpan"), "val"))
                written = (line for region in self.regions(cell) for line in region.lines)
                lines += (replace(line, cell=Cell(row, column, 1, width)) for line in written)
                column += width
        return Region(tuple(lines), kind=RegionKind.TABLE)

    def _paragraph(self, paragraph: Element) -> str:
        indent = paragraph.find("pPr/ind")
        hundredths = max(_number(indent, "leftChars"), _number(indent, "startChars"))
        hundredths += _number(indent, "firstLineChars") - _number(indent, "hangingChars")
        return "　" * min(round(hundredths / 100), 99) + self._text(paragraph)

    def _text(self, holder: Element) -> str:
        """Word cuts text into runs wherever it likes, so neighbours of one look are put together again."""
        looks = groupby(self._pieces(holder), lambda piece: piece[0])
        return "".join(_marked(look, "".join(text for _look, text in pieces)) for look, pieces in looks)

    def _pieces(self, holder: Element) -> Iterator[tuple[str, str]]:
        field, is_result = "", False
        for run in _within(holder, "r"):
            for part in run:
                if part.tag == "instrText":
                    field += part.text or ""
                elif part.tag == "fldChar":
                    ruby, step = _RUBY_FIELD.search(field), _value(part, "fldCharType")
                    is_result = bool(ruby) and step == "separate"
                    if ruby and step == "end":
                        yield "", _ruby(ruby[3], ruby[2], is_left=ruby[1].lower() == "do")
                    field = field if step == "separate" else ""
                elif not is_result and (text := self._content(part)):
                    yield _look(run), text

    def _content(self, part: Element) -> str:
        if part.tag == "t":
            return part.text or ""
        if part.tag == "ruby":
            base, reading = ("".join(map(self._text, part.findall(name))) for name in ("rubyBase", "rt"))
            return _ruby(base, reading)
        if (note := self._notes.get((part.tag.replace("Reference", "s"), _value(part, "id")))) is not None:
            return f"【{text}】" if (text := "".join(each.text or "" for each in note.iter("t")).strip()) else ""
        if part.tag == "sym" or part.find(".//inline//blip") is not None or part.find("shape/imagedata") is not None:
            self.pictures += 1
            return LEFT_OUT
        return _SIGNS.get(part.tag, "")


def _blocks(holder: Element) -> Iterator[Element]:
    return _within(holder, "p", "tbl")


def _within(holder: Element, *tags: str) -> Iterator[Element]:
    """The outermost of these, through links, content controls and tracked insertions."""
    for child in holder:
        if child.tag in tags:
            yield child
        elif child.tag not in _UNSEEN:
            yield from _within(child, *tags)


def _look(run: Element) -> str:
    def is_on(name: str, attribute: str = "val", default: str = "1") -> bool:
        found = run.find(f"rPr/{name}")
        return found is not None and (_value(found, attribute) or default) not in ("0", "false", "off", "none")

    looks = {
        "hidden": is_on("vanish"),
        "struck": is_on("strike") or is_on("dstrike"),
        f"halves {_value(run.find('rPr/eastAsianLayout'), 'id')}": is_on("eastAsianLayout", "combine", default="0"),
        "emphasis": is_on("em"),
        "low": _value(run.find("rPr/vertAlign"), "val") == "subscript",
    }
    return next((name for name, applies in looks.items() if applies), "")


def _marked(look: str, text: str) -> str:
    if not look or not text.strip():
        return text
    if look == "low":
        return f"＿{text}" if RETURN_MARK.fullmatch(f"＿{text}") else text
    if look.startswith("halves"):
        letters = re.findall("《[^》]*》|.", text) if "《" in text else characters(text)
        half = (len(letters) + 1) // 2
        return f"《割書：{''.join(letters[:half]).strip()}｜{''.join(letters[half:]).strip()}》"
    return {"hidden": "【{}】", "struck": "《見せ消ち：{}｜》", "emphasis": "《圏点：{}｜﹅》"}[look].format(text)


def _ruby(base: str, reading: str, is_left: bool = False) -> str:
    if reading.strip("（）() 　") == "ママ":
        return f"《ママ：{base}》"
    return f"《振り仮名：{base}｜{'｜' * is_left}{reading.strip()}》" if reading.strip() else base


def _in_usual_notation(character: Character) -> Character:
    def usual(span: Span) -> Span:
        return span._replace(notation="") if span.kind == SpanKind.RUBY else span

    return character._replace(spans=tuple(map(usual, character.spans)))


def _value(element: Element | None, name: str) -> str | None:
    values = () if element is None else (v for key, v in element.items() if str(key).rpartition("}")[2] == name)
    return next((str(value) for value in values), None)


def _number(element: Element | None, name: str) -> int:
    text = _value(element, name) or ""
    return int(text) if re.fullmatch(r"-?\d{1,6}", text) else 0
