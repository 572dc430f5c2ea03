"""Parses users' XML: no entity is expanded, nothing is fetched, and namespaces are dropped."""

import re

from lxml import etree

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.labels import coordinate
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.page import Box, Outline

MAX_XML_BYTES = 64 * 2**20

Element = etree._Element

_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_WESTERN_ENCODING = re.compile(
    rb"""\s*<\?xml[^>]*encoding=["'](?:iso-8859-1|latin-?1|windows-1252)["']""", re.IGNORECASE
)


def parse_xml(data: bytes) -> Element:
    """Versions of PAGE and ALTO differ in little but their namespace, and real files misspell it."""
    text = _decode(data)
    if len(text) > MAX_XML_BYTES:
        raise InputError(f"The XML file is larger than {MAX_XML_BYTES // 2**20} MB.")
    if "<!ENTITY" in text:
        raise InputError("The XML file declares entities, which can expand without bound. Save it without them.")
    # Editors that save in another encoding leave the declaration as it was, so the bytes decide.
    body = _DECLARATION.sub("", text, count=1).encode()
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        root = etree.fromstring(body, parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"The XML is damaged or cut short: {error.msg}.") from error
    for element in root.iter("{*}*"):
        element.tag = element.tag.rpartition("}")[2].rpartition(":")[2]
    return root


def read_points(text: str) -> Outline:
    numbers = [coordinate(number) for number in re.findall(r"[^\s,()]+", text)]
    return tuple(zip(numbers[::2], numbers[1::2], strict=False))


def bounds(points: Outline) -> Box:
    if not points:
        return Box(0, 0, 0, 0)
    xs, ys = zip(*points, strict=True)
    return Box(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))


def outline_of(points: Outline) -> Outline | None:
    """Nothing where the points say no more than their box."""
    box = bounds(points)
    corners = {(x, y) for x in (box.x, box.right) for y in (box.y, box.bottom)}
    return None if len(points) < 3 or set(points) <= corners else points


def size_of(page: Element, width: str, height: str) -> tuple[int, int] | None:
    size = coordinate(page.get(width) or "0"), coordinate(page.get(height) or "0")
    return size if min(size) > 0 else None


def _decode(data: bytes) -> str:
    if _WESTERN_ENCODING.match(data):
        return data.decode("cp1252", "replace")
    return decode_text(data)
