"""Parses users' XML: no entity is expanded, nothing is fetched, and namespaces are dropped."""

import re
from collections.abc import Iterable, Sequence

from lxml import etree

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.formats.values import coordinate
from fudeato_ocr.messages import _
from fudeato_ocr.page import Box, Cell, Outline, RegionKind

MAX_XML_BYTES = 64 * 2**20

Element = etree._Element

_KINDS = {kind.value: kind for kind in RegionKind} | {
    "marginalia": RegionKind.MARGIN,
    "margintextzone": RegionKind.MARGIN,
    "illustration": RegionKind.PICTURE,
    "graphiczone": RegionKind.PICTURE,
    "tablezone": RegionKind.TABLE,
}
_MOST_CELLS = 9999
_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_WESTERN_ENCODING = re.compile(
    rb"""\s*<\?xml[^>]*encoding=["'](?:iso-8859-1|latin-?1|windows-1252)["']""", re.IGNORECASE
)


def parse_xml(data: bytes) -> Element:
    """Versions of PAGE and ALTO differ in little but their namespace, and real files misspell it."""
    text = _decode(data)
    if len(text) > MAX_XML_BYTES:
        raise InputError(_("The XML is larger than %(size)d MB. Divide the file.") % {"size": MAX_XML_BYTES // 2**20})
    if "<!ENTITY" in text:
        raise InputError(_("The XML file declares entities, which can expand without bound. Save it without them."))
    # Editors that save in another encoding leave the declaration as it was, so the bytes decide.
    body = _DECLARATION.sub("", text, count=1).encode()
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(body, parser)
    except etree.XMLSyntaxError as error:
        message = _("The XML is damaged or cut short at line %(line)d. Export it again.")
        raise InputError(message % {"line": error.lineno or 1}) from error
    for element in root.iter("{*}*"):
        element.tag = element.tag.rpartition("}")[2].rpartition(":")[2]
    return root


def read_points(text: str) -> Outline:
    numbers = [coordinate(number) for number in re.findall(r"[^\s,()]+", text)]
    return tuple(zip(numbers[::2], numbers[1::2], strict=False))


def shape_of(points: Outline) -> Outline | None:
    """A line's or region's outline, if the points enclose anything."""
    box = Box.around(points)
    if not box.area:
        return None
    return points if len(points) > 2 else box.corners


def kind_named(names: Iterable[str]) -> RegionKind:
    return next((_KINDS[name.lower()] for name in names if name.lower() in _KINDS), RegionKind.TEXT)


def cell_of(numbers: Sequence[str | None]) -> Cell:
    """From a row, a column, and how many of each the cell covers."""
    row, column, rows, columns = (min(max(coordinate(n or "0"), 0), _MOST_CELLS) for n in [*numbers, *"0000"][:4])
    return Cell(row, column, max(rows, 1), max(columns, 1))


def outline_of(points: Outline) -> Outline | None:
    """Nothing where the points say no more than their box."""
    box = Box.around(points)
    corners = {(x, y) for x in (box.x, box.right) for y in (box.y, box.bottom)}
    return None if len(points) < 3 or set(points) <= corners else points


def size_of(page: Element, width: str, height: str) -> tuple[int, int] | None:
    size = coordinate(page.get(width) or "0"), coordinate(page.get(height) or "0")
    return size if min(size) > 0 else None


def _decode(data: bytes) -> str:
    if _WESTERN_ENCODING.match(data):
        return data.decode("cp1252", "replace")
    return decode_text(data)
