"""Units other than pixels are converted later, from the page's stated size."""

from collections.abc import Callable, Mapping

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.layout_lines import LayoutLine, characters_in, columns_of, corrected, runs_across
from fudeato_ocr.formats.values import coordinate, role_named, state_named, turn_of
from fudeato_ocr.formats.xml import Element, cell_of, kind_named, outline_of, read_points, shape_of, size_of
from fudeato_ocr.messages import _
from fudeato_ocr.page import Box, Outline, RegionKind, Role
from fudeato_ocr.spans import spans_for
from fudeato_ocr.transcription import LEFT_OUT, Character, Line, Region, Transcription

ROOT = "alto"
NOTE = "note"
"""The TYPE of a tag whose LABEL names a note, and whose DESCRIPTION is that note."""

Tags = Mapping[str, Element]


def read_alto(root: Element) -> Transcription:
    pages = root.findall("Layout/Page")
    if root.tag != ROOT or not pages:
        raise InputError(_("This is not ALTO: it has no Layout with a Page. Export it again."))
    if len(pages) > 1:
        raise InputError(_("This file holds %(count)d pages. Save one file for each page.") % {"count": len(pages)})
    size = size_of(pages[0], "WIDTH", "HEIGHT")
    unit = (root.findtext("Description/MeasurementUnit") or "pixel").strip()
    if unit != "pixel" and size is None:
        message = _("The boxes are measured in %(unit)s, and the Page states no WIDTH and HEIGHT. Export it in pixels.")
        raise InputError(message % {"unit": unit[:20]})
    tags, place = {tag.get("ID", ""): tag for tag in root.findall("Tags/*")}, _reading_order(root)
    holders = {each for each in root.iter("ComposedBlock") if _kind(each, tags) != RegionKind.TEXT}
    blocks = (each for each in root.iter("TextBlock", "Illustration", "ComposedBlock") if _is_region(each, holders))
    regions = (_region(block, tags, place) for block in sorted(blocks, key=place))
    kept = tuple(region for region in regions if region.lines or (region.outline and region.kind != RegionKind.TEXT))
    layers = tuple((tag.get("LABEL", ""), tag.get("DESCRIPTION", "")) for tag in tags.values() if _is_layer(tag))
    return Transcription(
        kept, size, (root.findtext("Description/sourceImageInformation/fileName") or "").strip(), layers
    )


def _is_region(block: Element, holders: set[Element]) -> bool:
    return (block.tag != "ComposedBlock" or block in holders) and holders.isdisjoint(block.iterancestors())


def _is_layer(tag: Element) -> bool:
    return tag.get("TYPE") == NOTE and tag.get("LABEL") in ("reading", "translation")


def _reading_order(root: Element) -> Callable[[Element], int]:
    references = (name for ref in root.findall("ReadingOrder//ElementRef") for name in ref.get("REF", "").split())
    places = {name: place for place, name in enumerate(dict.fromkeys(references))}

    def place(element: Element) -> int:
        names = (each.get("ID", "") for each in (element, *element.iterancestors()))
        inside = (places.get(line.get("ID", ""), len(places)) for line in element.iter("TextLine"))
        return next((places[name] for name in names if name in places), min(inside, default=len(places)))

    return place


def _kind(block: Element, tags: Tags) -> RegionKind:
    return kind_named([block.get("TYPE", ""), *_labels(block, tags), block.tag])


def _region(block: Element, tags: Tags, place: Callable[[Element], int]) -> Region:
    lines = [_line(element, tags) for element in sorted(block.iter("TextLine"), key=place)]
    # Text that lies turned anticlockwise, as ALTO measures it, stands upright when turned clockwise by as much.
    turn = turn_of(block.get("ROTATION"))
    direction = next(filter(None, (each.get("BASEDIRECTION") for each in block.iter("TextBlock"))), None)
    horizontal = direction in ("ltr", "rtl") if direction else runs_across(lines, turn)
    label = _notes(block, tags).get("label", "")
    return Region(columns_of(lines, horizontal, turn), _shape(block), _kind(block, tags), turn, horizontal, label)


def _line(element: Element, tags: Tags) -> LayoutLine:
    characters: list[Character] = []
    for part in element.iterchildren("String", "SP", "HYP"):
        characters += [Character(" ")] if part.tag == "SP" else _characters(part, tags)
    while characters and characters[-1].text == " ":
        characters.pop()
    baseline, notes = read_points(element.get("BASELINE", "")), _notes(element, tags)
    cell = cell_of(notes["cell"].split()) if "cell" in notes else None
    shapes = _shape(element), baseline if len(baseline) > 1 else None
    line = Line(tuple(characters), *shapes, cell=cell, id=element.get("ID", ""))
    return LayoutLine(line, role_named(_labels(element, tags)) or Role.MAIN, notes)


def _characters(string: Element, tags: Tags) -> list[Character]:
    text, labels = string.get("CONTENT", ""), _labels(string, tags)
    glyphs = [_glyph(glyph) for glyph in string.findall("Glyph") if glyph.get("CONTENT", "").strip()]
    own = characters_in(text, _box(string), outline_of(_points(string)))
    if len(glyphs) == len(own) == 1:
        glyphs = [glyphs[0]._replace(outline=glyphs[0].outline or own[0].outline)]
    state, spans = state_named(labels), spans_for(role_named(labels) or Role.MAIN)
    return [each._replace(state=state, spans=spans) for each in (corrected(glyphs, text) if glyphs else own)]


def _glyph(element: Element) -> Character:
    text = "".join(element.get("CONTENT", "").split())
    return Character(text, _box(element), outline=outline_of(_points(element)), is_left_out=text == LEFT_OUT)


def _points(element: Element) -> Outline:
    polygon = element.find("Shape/Polygon")
    return () if polygon is None else read_points(polygon.get("POINTS", ""))


def _box(element: Element) -> Box | None:
    box = Box(*(coordinate(element.get(name) or "0") for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")))
    if box.width > 0 and box.height > 0:
        return box
    return Box.around(points) if (points := _points(element)) else None


def _shape(element: Element) -> Outline | None:
    return shape_of(_points(element) or (box.corners if (box := _box(element)) else ()))


def _tags(element: Element, tags: Tags) -> list[Element]:
    return [tags[name] for name in element.get("TAGREFS", "").split() if name in tags]


def _labels(element: Element, tags: Tags) -> list[str]:
    return [tag.get("LABEL", "") for tag in _tags(element, tags) if tag.get("TYPE") != NOTE]


def _notes(element: Element, tags: Tags) -> dict[str, str]:
    notes = (tag for tag in _tags(element, tags) if tag.get("TYPE") == NOTE)
    return {tag.get("LABEL", ""): tag.get("DESCRIPTION", "") for tag in notes}
