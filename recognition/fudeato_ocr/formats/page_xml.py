"""PAGE XML of 2010 to 2019, as Transkribus, eScriptorium, OCR-D and Fudeato write it."""

import re
from collections.abc import Iterator

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.labels import (
    GAP,
    Label,
    PageLabels,
    Stretch,
    coordinate,
    page_of_stretches,
    role_named,
    state_named,
    stretch_of,
)
from fudeato_ocr.formats.xml import Element, bounds, outline_of, read_points, size_of
from fudeato_ocr.page import Outline, Role

ROOT = "PcGts"


def page_in(root: Element) -> PageLabels:
    page = root.find("Page")
    if root.tag != ROOT or page is None:
        raise InputError("This is not PAGE XML: it has no PcGts with a Page.")
    lines = [line for region in _regions_in_order(page) for line in _lines(region)]
    complete = not any(GAP in (text.text or "") for text in page.iter("Unicode"))
    size = size_of(page, "imageWidth", "imageHeight")
    return page_of_stretches(PageLabels(page.get("imageFilename", ""), size=size, complete=complete), lines)


def _regions_in_order(page: Element) -> list[Element]:
    """A region takes its place from the nearest region around it that the order names. The others follow."""
    order = page.find("ReadingOrder")
    places = {name: place for place, name in enumerate(() if order is None else _references(order))}

    def place(region: Element) -> int:
        names = (each.get("id", "") for each in (region, *region.iterancestors()))
        return next((places[name] for name in names if name in places), len(places))

    return sorted(page.iter("TextRegion"), key=place)


def _references(group: Element) -> Iterator[str]:
    for member in sorted(group.findall("*"), key=_index):
        if name := member.get("regionRef"):
            yield name
        yield from _references(member)


def _lines(region: Element) -> list[tuple[Role, list[Stretch]]]:
    lines = sorted(region.findall("TextLine"), key=_index)
    found = [
        (role_named(_custom(line, "type") + _custom(region, "type")) or Role.MAIN, _stretches(line)) for line in lines
    ]
    if any(stretches for _, stretches in found) or region.find("TextRegion") is not None:
        return found
    label = _label(region)
    return [(Role.MAIN, stretch_of(label._replace(text=text))) for text in label.text.splitlines()]


def _stretches(element: Element) -> list[Stretch]:
    """The finest parts that have text."""
    parts = [stretch for part in element.iterchildren("Word", "Glyph") for stretch in _stretches(part)]
    return parts or stretch_of(_label(element), element.tag == "Glyph", role_named(_custom(element, "role")))


def _label(element: Element) -> Label:
    readings = sorted(element.findall("TextEquiv"), key=_index)
    text = (readings[0].findtext("Unicode") or readings[0].findtext("PlainText") or "") if readings else ""
    points = _points(element)
    return Label(bounds(points), text, outline_of(points), state_named(_custom(element, "state")))


def _points(element: Element) -> Outline:
    for coords in element.findall("Coords"):
        listed = " ".join(f"{point.get('x', '')},{point.get('y', '')}" for point in coords.findall("Point"))
        return read_points(coords.get("points") or listed)
    return ()


def _index(element: Element) -> int:
    return coordinate(element.get("index") or next(iter(_custom(element, "index")), "0"))


def _custom(element: Element, key: str) -> list[str]:
    """Values from an attribute such as `readingOrder {index:2;} structure {type:ruby;}`."""
    return re.findall(rf"[{{;]\s*{key}:\s*(\w+)\s*[;}}]", element.get("custom", ""))
