import re
from collections.abc import Iterator

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.layout_lines import LayoutLine, characters_in, columns_of, corrected, runs_across
from fudeato_ocr.formats.values import coordinate, role_named, state_named, turn_of
from fudeato_ocr.formats.xml import Element, cell_of, kind_named, outline_of, read_points, shape_of, size_of
from fudeato_ocr.messages import _
from fudeato_ocr.page import Box, Cell, Outline, RegionKind, Role
from fudeato_ocr.spans import spans_for
from fudeato_ocr.transcription import LEFT_OUT, Character, Line, Region, Transcription

ROOT = "PcGts"

_HOLDERS = {"TableRegion": RegionKind.TABLE, "ImageRegion": RegionKind.PICTURE, "GraphicRegion": RegionKind.PICTURE}
"""The text regions inside one of these are its lines."""
_TEXT = ("TextRegion", "TableCell")


def read_page_xml(root: Element) -> Transcription:
    page = root.find("Page")
    if root.tag != ROOT or page is None:
        raise InputError(_("This is not PAGE XML: it has no PcGts with a Page. Export it again."))
    regions = (_region(element) for element in _regions_in_order(page))
    kept = tuple(region for region in regions if region.lines or (region.outline and region.kind != RegionKind.TEXT))
    layers = tuple((name, text) for name, text in _notes(page).items() if name in ("reading", "translation"))
    return Transcription(kept, size_of(page, "imageWidth", "imageHeight"), page.get("imageFilename", ""), layers)


def _regions_in_order(page: Element) -> list[Element]:
    """A region takes its place from the nearest region around or in it that the order names. The others follow."""
    order = page.find("ReadingOrder")
    places = {name: place for place, name in enumerate(() if order is None else _references(order))}

    def place(region: Element) -> int:
        names = (each.get("id", "") for each in (region, *region.iterancestors(), *region.iterdescendants(*_TEXT)))
        return next((places[name] for name in names if name in places), len(places))

    regions = page.iter("TextRegion", *_HOLDERS)
    return sorted((each for each in regions if next(each.iterancestors(*_HOLDERS), None) is None), key=place)


def _references(group: Element) -> Iterator[str]:
    for member in sorted(group.findall("*"), key=_index):
        if name := member.get("regionRef"):
            yield name
        yield from _references(member)


def _region(element: Element) -> Region:
    blocks = list(element.iter(*_TEXT, *_HOLDERS)) if element.tag in _HOLDERS else [element]
    lines = [line for block in blocks for line in _lines(block)]
    turn = turn_of(element.get("orientation"))
    direction = next(filter(None, (block.get("readingDirection") for block in blocks)), None)
    horizontal = direction in ("left-to-right", "right-to-left") if direction else runs_across(lines, turn)
    kind = _HOLDERS.get(element.tag) or kind_named([*_custom(element, "type"), element.get("type", "")])
    label = _notes(element).get("label", "")
    return Region(columns_of(lines, horizontal, turn), shape_of(_points(element)), kind, turn, horizontal, label)


def _lines(block: Element) -> list[LayoutLine]:
    cell, found = _cell(block), []
    for element in sorted(block.findall("TextLine"), key=_index):
        baseline = _points(element, "Baseline")
        shapes = shape_of(_points(element)), baseline if len(baseline) > 1 else None
        line = Line(tuple(_characters(element)), *shapes, cell=cell, id=element.get("id", ""))
        role = role_named(_custom(element, "type") + _custom(block, "type")) or Role.MAIN
        found.append(LayoutLine(line, role, _notes(element)))
    if any(each.line.characters or each.notes for each in found) or block.find("TextRegion") is not None:
        return found
    rows = [Line(tuple(characters_in(text.strip())), cell=cell) for text in _text(block).splitlines()]
    return [LayoutLine(row, Role.MAIN, {}) for row in rows if row.characters] or found


def _cell(block: Element) -> Cell | None:
    if block.tag == "TableCell":
        return cell_of([block.get(name) for name in ("row", "col", "rowSpan", "colSpan")])
    for role in block.findall("Roles/TableCellRole"):
        return cell_of([role.get(name) for name in ("rowIndex", "columnIndex", "rowSpan", "colSpan")])
    return None


def _characters(element: Element) -> list[Character]:
    text = _text(element)
    if parts := [each for part in element.iterchildren("Word", "Glyph") for each in _characters(part)]:
        return corrected(parts, text)
    points = _points(element)
    box, outline = Box.around(points), outline_of(points)
    if element.tag == "Glyph" and text.strip():
        found = [
            Character("".join(text.split()), box if points else None, outline=outline, is_left_out=text == LEFT_OUT)
        ]
    else:
        found = characters_in(text.strip(), box if element.tag == "Word" else None, outline)
    state, spans = state_named(_custom(element, "state")), spans_for(role_named(_custom(element, "role")) or Role.MAIN)
    return [each._replace(state=state, spans=spans) for each in found]


def _text(element: Element) -> str:
    """Of rival texts, that of the lowest index. One with an index was chosen by somebody, so it beats one without."""
    readings = sorted(element.findall("TextEquiv"), key=lambda each: (each.get("index") is None, _index(each)))
    return (readings[0].findtext("Unicode") or readings[0].findtext("PlainText") or "") if readings else ""


def _points(element: Element, tag: str = "Coords") -> Outline:
    for coords in element.findall(tag):
        listed = " ".join(f"{point.get('x', '')},{point.get('y', '')}" for point in coords.findall("Point"))
        return read_points(coords.get("points") or listed)
    return ()


def _notes(element: Element) -> dict[str, str]:
    return {each.get("name", ""): each.get("value", "") for each in element.findall("UserDefined/UserAttribute")}


def _index(element: Element) -> int:
    return coordinate(element.get("index") or next(iter(_custom(element, "index")), "0"))


def _custom(element: Element, key: str) -> list[str]:
    """Values from an attribute such as `readingOrder {index:2;} structure {type:ruby;}`."""
    return re.findall(rf"[{{;]\s*{key}:\s*(\w+)\s*[;}}]", element.get("custom", ""))
