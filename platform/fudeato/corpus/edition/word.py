"""A volume as a Word file: vertical, with Word's own ruby and half-lines, so that it can be edited further."""

from io import BytesIO
from pathlib import Path
from typing import Any

import docx
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from lxml import etree

from fudeato.corpus.edition.setting import Column, Face, Sort
from fudeato.corpus.edition.volume import Picture, Volume
from fudeato_ocr.formats.xml_writing import legal
from fudeato_ocr.text import characters

FONT, RARE_FONT = "MS Mincho", "IPAmjMincho"
POINTS = 11
PAPER_MM, MARGIN_MM = (182, 257), 20
_SMALL_FACES = {Face.RETURN_MARK: "subscript", Face.OKURIGANA: "superscript"}


def write_volume(volume: Volume, path: Path) -> None:
    file = _blank(volume)
    file.add_heading(legal(volume.heading), 1)
    for text in volume.particulars:
        file.add_paragraph(legal(text), "Caption").paragraph_format.left_indent = Pt(3 * POINTS)
    # python-docx looks through the whole body for its end each time that it adds a paragraph.
    end = file.add_paragraph()
    for leaf in volume.leaves:
        if leaf.scan:
            _add_scan(end.insert_paragraph_before(), leaf.scan)
        for number, column in enumerate(leaf.columns):
            paragraph = end.insert_paragraph_before()
            _add_column(paragraph, column)
            if number == 0:
                paragraph.paragraph_format.keep_with_next = True
                paragraph.paragraph_format.page_break_before = bool(leaf.scan)
    for text in volume.colophon:
        file.add_paragraph(legal(text), "Caption")
    file.save(str(path))


def _blank(volume: Volume) -> Any:
    file = docx.Document()
    about = file.core_properties
    about.title, about.author, about.comments, about.language = legal(volume.heading)[:255], "", "", "ja-JP"
    section = file.sections[0]
    section.page_width, section.page_height = map(Mm, PAPER_MM)
    section.top_margin = section.bottom_margin = section.left_margin = section.right_margin = Mm(MARGIN_MM)
    direction = OxmlElement("w:textDirection", {qn("w:val"): "tbRl"})
    section._sectPr.find(qn("w:docGrid")).addprevious(direction)  # type: ignore[union-attr]
    for name, points in {"Normal": POINTS, "Heading 1": 14, "Caption": 9}.items():
        style = file.styles[name]
        style.font.size, style.font.bold, style.font.color.rgb = Pt(points), False, RGBColor(0, 0, 0)
        fonts = style.element.get_or_add_rPr().get_or_add_rFonts()
        fonts.attrib.clear()
        fonts.attrib.update({qn(f"w:{script}"): FONT for script in ("ascii", "hAnsi", "eastAsia")})
        _add(style.element.rPr, "lang", eastAsia="ja-JP")
        style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(0), Pt(2 * points)
    return file


def _add_scan(paragraph: Any, scan: Picture) -> None:
    """Word keeps a picture upright in vertical text and LibreOffice turns it, so it is anchored to the page."""
    room = [Mm(side - 2 * MARGIN_MM) for side in PAPER_MM]
    scale = min(room[0] / scan.width, room[1] / scan.height)
    paragraph.paragraph_format.page_break_before = True
    anchor = paragraph.add_run().add_picture(BytesIO(scan.jpeg), round(scan.width * scale))._inline
    anchor.tag = qn("wp:anchor")
    flags = {"simplePos": 0, "relativeHeight": 1, "behindDoc": 0, "locked": 0, "layoutInCell": 1, "allowOverlap": 1}
    anchor.attrib.update({name: str(value) for name, value in flags.items()})
    anchor.insert(0, OxmlElement("wp:simplePos", {"x": "0", "y": "0"}))
    for place, axis in enumerate("HV", 1):
        anchor.insert(place, position := OxmlElement(f"wp:position{axis}", {"relativeFrom": "page"}))
        etree.SubElement(position, qn("wp:align")).text = "center"
    anchor.find(qn("wp:docPr")).addprevious(OxmlElement("wp:wrapNone"))


def _add_column(paragraph: Any, column: Column) -> None:
    if column.indent:
        paragraph.paragraph_format.left_indent = Pt(min(column.indent, 40) * POINTS)
    for number, sort in enumerate(column.sorts, 1):
        if sort.halves:
            _add_halves(paragraph._p, sort, number)
        elif sort.right:
            _add_ruby(paragraph._p, sort)
        else:
            _add_run(paragraph._p, sort.text, sort)
        if sort.left:
            # Word has ruby on one side only.
            _add_run(paragraph._p, f"（左「{sort.left}」）", Sort(face=Face.NOTE, is_unverified=sort.is_unverified))


def _add_ruby(parent: Any, sort: Sort) -> None:
    ruby = _add(_add(parent, "r"), "ruby")
    settings = _add(ruby, "rubyPr")
    for name, value in {"rubyAlign": "center", "hps": POINTS, "hpsRaise": 2 * POINTS - 2}.items():
        _add(settings, name, val=value)
    _add(settings, "hpsBaseText", val=2 * POINTS)
    _add(settings, "lid", val="ja-JP")
    _add_run(_add(ruby, "rt"), sort.right, Sort(is_unverified=sort.is_unverified), half_points=POINTS)
    _add_run(_add(ruby, "rubyBase"), sort.text, sort)


def _add_halves(parent: Any, sort: Sort, number: int) -> None:
    """Word breaks two lines in one at the middle, so the shorter half is padded."""
    halves = [characters(sort.halves[0]), characters("／".join(sort.halves[1:]))]
    padded = "".join("".join(half) + "　" * (max(map(len, halves)) - len(half)) for half in halves)
    # LibreOffice drops spaces at the end, unless something invisible follows them.
    _add(_add_run(parent, padded + "\u2060" * padded.endswith("　"), sort), "eastAsianLayout", id=number, combine=1)


def _add_run(parent: Any, text: str, sort: Sort, half_points: int = 0) -> Any:
    """Returns its properties, which the schema wants in this order."""
    run = _add(parent, "r")
    style = _add(run, "rPr")
    is_rare = any(ord(each) > 0xFFFF for each in text)
    _add(
        style, "rFonts", hint="eastAsia", **dict.fromkeys(("ascii", "hAnsi", "eastAsia") if is_rare else (), RARE_FONT)
    )
    if sort.is_struck:
        _add(style, "strike")
    if sort.is_unverified:
        _add(style, "color", val="808080")
    if half_points or sort.face == Face.NOTE:
        _add(style, "sz", val=half_points or round(1.5 * POINTS))
    if sort.face in _SMALL_FACES:
        _add(style, "vertAlign", val=_SMALL_FACES[sort.face])
    if sort.is_dotted:
        _add(style, "em", val="comma")
    written = _add(run, "t")
    written.text = legal(text)
    written.set(qn("xml:space"), "preserve")
    return style


def _add(parent: Any, tag: str, **attributes: object) -> Any:
    return etree.SubElement(parent, qn(f"w:{tag}"), {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
