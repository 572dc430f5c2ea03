from collections.abc import Sequence
from itertools import groupby

from fudeato_ocr.formats.layout_lines import LayoutLine, baseline_of, layout_lines
from fudeato_ocr.formats.xml_writing import Element, Header, add, points, root, serialised
from fudeato_ocr.page import Box, Outline, RegionKind
from fudeato_ocr.transcription import Character, Line, Region, Transcription, bounds, text_of

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"

_HOLDERS = {RegionKind.TABLE: "TableRegion", RegionKind.PICTURE: "ImageRegion"}


def write_page_xml(transcription: Transcription, header: Header) -> bytes:
    document, (width, height) = root("PcGts", NAMESPACE), transcription.size or (1, 1)
    _add_metadata(document, header)
    page = add(document, "Page", imageFilename=transcription.image, imageWidth=width, imageHeight=height)
    names = [f"r{region.id or number}" for number, region in enumerate(transcription.regions, 1)]
    if names:
        order = add(add(page, "ReadingOrder"), "OrderedGroup", id="order")
        for index, name in enumerate(names):
            add(order, "RegionRefIndexed", index=index, regionRef=name)
    _add_notes(page, dict(transcription.layers))
    for region, name in zip(transcription.regions, names, strict=True):
        _add_region(page, region, name, region.outline or (region.box or Box(0, 0, width, height)).corners)
    return serialised(document)


def _add_metadata(document: Element, header: Header) -> None:
    metadata = add(document, "Metadata")
    add(metadata, "Creator", f"{header.software} {header.version}")
    for name in ("Created", "LastChange"):
        add(metadata, name, header.written_at.isoformat(timespec="seconds"))
    for name, value in header.statements.items():
        add(metadata, "MetadataItem", type="other", name=name, value=value)


def _add_region(page: Element, region: Region, name: str, outline: Outline) -> None:
    angle = region.turn - 360 if region.turn > 180 else region.turn or None
    custom = f"structure {{type:{region.kind};}}"
    element = add(page, _HOLDERS.get(region.kind, "TextRegion"), id=name, custom=custom, orientation=angle)
    add(element, "Coords", points=points(outline))
    _add_notes(element, {"label": region.label})
    if region.kind not in _HOLDERS:
        _fill(element, region, region.lines, outline)
        return
    for number, (cell, group) in enumerate(groupby(region.lines, lambda line: line.cell), 1):
        lines, block = tuple(group), add(element, "TextRegion", id=f"{name}_{number}")
        around = box.corners if (box := Region(lines).box) else outline
        add(block, "Coords", points=points(around))
        if cell:
            place = dict(zip(("rowIndex", "columnIndex", "rowSpan", "colSpan"), cell, strict=True))
            add(add(block, "Roles"), "TableCellRole", **place)
        _fill(block, region, lines, around)


def _fill(block: Element, region: Region, lines: Sequence[Line], around: Outline) -> None:
    block.set("readingDirection", "left-to-right" if region.horizontal else "top-to-bottom")
    block.set("textLineOrder", "top-to-bottom" if region.horizontal else "right-to-left")
    names = (f"l{line.id}" if line.id else f"{block.get('id')}l{number}" for number, line in enumerate(lines, 1))
    found = [each for line, name in zip(lines, names, strict=True) for each in layout_lines(line, name)]
    for index, each in enumerate(found):
        _add_line(block, each, index, region, around)
    _add_text(block, "\n".join(text_of(each.line.characters) for each in found))


def _add_line(block: Element, found: LayoutLine, index: int, region: Region, around: Outline) -> None:
    line, role, notes = found
    custom = f"readingOrder {{index:{index};}} structure {{type:{role};}}"
    element = add(block, "TextLine", id=line.id, index=index, custom=custom)
    add(element, "Coords", points=points(line.outline or around))
    if baseline := baseline_of(line, region):
        add(element, "Baseline", points=points(baseline))
    placed = [each for each in line.characters if each.sure_box]
    runs = groupby(placed, lambda each: each.is_left_out)
    words = [word for is_gap, run in runs for word in ([[gap] for gap in run] if is_gap else [list(run)])]
    for number, word in enumerate(words, 1):
        _add_word(element, word, f"w{word[0].id}" if word[0].id else f"{line.id}w{number}")
    _add_text(element, text_of(line.characters))
    _add_notes(element, notes)


def _add_word(line: Element, characters: list[Character], name: str) -> None:
    """A character that is left out is a word without a Glyph."""
    word = add(line, "Word", id=name)
    add(word, "Coords", points=points((bounds(characters) or Box(0, 0, 0, 0)).corners))
    for number, each in enumerate(characters, 1):
        if each.box and not each.is_left_out:
            custom = f"fudeato {{state:{each.state}; role:{each.role};}}"
            glyph = add(word, "Glyph", id=f"g{each.id}" if each.id else f"{name}g{number}", custom=custom)
            add(glyph, "Coords", points=points(each.outline or each.box.corners))
            _add_text(glyph, each.text)
    _add_text(word, text_of(characters))


def _add_text(parent: Element, text: str) -> None:
    add(add(parent, "TextEquiv"), "Unicode", text)


def _add_notes(parent: Element, notes: dict[str, str]) -> None:
    if any(notes.values()):
        holder = add(parent, "UserDefined")
        for name, value in notes.items():
            add(holder, "UserAttribute", name=name, value=value)
