"""ALTO 2 to 4. Units other than pixels are converted later, from the page's stated size."""

from collections.abc import Mapping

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
from fudeato_ocr.page import Box, Role

ROOT = "alto"


def page_in(root: Element) -> PageLabels:
    pages = root.findall("Layout/Page")
    if root.tag != ROOT or not pages:
        raise InputError("This is not ALTO: it has no Layout with a Page.")
    if len(pages) > 1:
        raise InputError(f"This ALTO file holds {len(pages)} pages. Save one file for each page.")
    size = size_of(pages[0], "WIDTH", "HEIGHT")
    unit = (root.findtext("Description/MeasurementUnit") or "pixel").strip()
    if unit != "pixel" and size is None:
        raise InputError(f"The boxes are measured in {unit[:20]}, and the Page states no WIDTH and HEIGHT.")
    tags = {tag.get("ID", ""): tag.get("LABEL", "") for tag in root.findall("Tags/*")}
    lines = [(role_named(_tags_of(line, tags)) or Role.MAIN, _stretches(line, tags)) for line in _lines_in_order(root)]
    image = (root.findtext("Description/sourceImageInformation/fileName") or "").strip()
    complete = not any(GAP in string.get("CONTENT", "") for string in root.iter("String"))
    return page_of_stretches(PageLabels(image, size=size, complete=complete), lines)


def _lines_in_order(root: Element) -> list[Element]:
    references = (name for ref in root.findall("ReadingOrder//ElementRef") for name in ref.get("REF", "").split())
    places = {name: place for place, name in enumerate(dict.fromkeys(references))}

    def place(line: Element) -> int:
        names = (each.get("ID", "") for each in (line, *line.iterancestors()))
        return next((places[name] for name in names if name in places), len(places))

    return sorted(root.iter("TextLine"), key=place)


def _stretches(line: Element, tags: Mapping[str, str]) -> list[Stretch]:
    stretches = []
    for string in line.findall("String"):
        state, role = state_named(_tags_of(string, tags)), role_named(_tags_of(string, tags))
        glyphs = [each for glyph in string.findall("Glyph") for each in stretch_of(_label(glyph, state), True, role)]
        stretches += glyphs or stretch_of(_label(string, state), role=role)
    return stretches


def _label(element: Element, state: str) -> Label:
    polygon = element.find("Shape/Polygon")
    points = () if polygon is None else read_points(polygon.get("POINTS", ""))
    box = Box(*(coordinate(element.get(name) or "0") for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")))
    has_box = box.width > 0 and box.height > 0
    return Label(box if has_box else bounds(points), element.get("CONTENT", ""), outline_of(points), state)


def _tags_of(element: Element, tags: Mapping[str, str]) -> list[str]:
    return [tags.get(name, "") for name in element.get("TAGREFS", "").split()]
