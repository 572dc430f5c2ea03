"""A character is a String, because ALTO's Glyph holds only one code point."""

from itertools import groupby

from fudeato_ocr.formats.alto.reader import NOTE
from fudeato_ocr.formats.layout_lines import LayoutLine, baseline_of, layout_lines
from fudeato_ocr.formats.xml_writing import Element, Header, add, points, root, serialised
from fudeato_ocr.page import Box, Outline, RegionKind, Role
from fudeato_ocr.transcription import STATES, Character, Region, Transcription

NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"


def write_alto(transcription: Transcription, header: Header) -> bytes:
    document, (width, height) = root("alto", NAMESPACE, SCHEMAVERSION="4.4"), transcription.size or (1, 1)
    _add_description(document, transcription.image, header)
    tags = _add_tags(document, {each.state for each in transcription.characters if not each.is_left_out})
    _note_ids(tags, dict(transcription.layers))
    order = add(document, "ReadingOrder")
    numbers = {"PHYSICAL_IMG_NR": header.page_number, "PRINTED_IMG_NR": header.page_label or None}
    page = add(add(document, "Layout"), "Page", ID=header.page_id, WIDTH=width, HEIGHT=height, **numbers)
    space = add(page, "PrintSpace", **_place(Box(0, 0, width, height)))
    for number, region in enumerate(transcription.regions, 1):
        _add_region(space, region, f"r{region.id or number}", tags)
    group = add(order, "OrderedGroup", ID="order")
    for block in space:
        for element in list(block.iter("{*}TextLine")) or [block]:
            add(group, "ElementRef", ID=f"o{element.get('ID')}", REF=element.get("ID"))
    if not len(group):
        document.remove(order)
    return serialised(document)


def _add_description(document: Element, image: str, header: Header) -> None:
    description = add(document, "Description")
    add(description, "MeasurementUnit", "pixel")
    add(add(description, "sourceImageInformation"), "fileName", image)
    step = add(description, "Processing", ID="export")
    add(step, "processingDateTime", header.written_at.isoformat(timespec="seconds"))
    for name, value in header.statements.items():
        add(step, "processingStepDescription", f"{name}: {value}")
    software = add(step, "processingSoftware")
    add(software, "softwareName", header.software)
    add(software, "softwareVersion", header.version)


def _add_tags(document: Element, states: set[str]) -> Element:
    tags = add(document, "Tags")
    for role in Role:
        add(tags, "RoleTag", ID=f"role_{role}", LABEL=role)
    for kind in RegionKind:
        add(tags, "LayoutTag", ID=f"kind_{kind}", LABEL=kind)
    for state in (state for state in STATES if state in states):
        add(tags, "OtherTag", ID=f"state_{state}", TYPE="state", LABEL=state)
    add(tags, "OtherTag", ID="gap", LABEL="gap", DESCRIPTION="A glyph that was left out")
    return tags


def _note_ids(tags: Element, notes: dict[str, str]) -> list[str]:
    made = (add(tags, "OtherTag", ID=f"n{len(tags)}", TYPE=NOTE, LABEL=k, DESCRIPTION=v) for k, v in notes.items() if v)
    return [tag.get("ID", "") for tag in made]


def _add_region(space: Element, region: Region, name: str, tags: Element) -> None:
    references = " ".join([f"kind_{region.kind}", *_note_ids(tags, {"label": region.label})])
    shared = {"ID": name, "TAGREFS": references, "ROTATION": region.turn or None, **_place(region.box)}
    is_table = region.kind == RegionKind.TABLE
    element = add(space, "ComposedBlock", TYPE="table", **shared) if is_table else add(space, "TextBlock", **shared)
    _add_shape(element, region.outline)
    block, numbered = element, enumerate(region.lines, 1)
    for cell, group in groupby(numbered, lambda each: each[1].cell):
        lines = list(group)
        if is_table:
            around = Region(tuple(line for _, line in lines)).box
            block = add(element, "TextBlock", ID=f"{name}_{lines[0][0]}", **_place(around))
        block.set("BASEDIRECTION", "ltr" if region.horizontal else "ttb")
        for number, line in lines:
            for each in layout_lines(line, f"l{line.id}" if line.id else f"{name}l{number}"):
                _add_line(block, each, region, _note_ids(tags, each.notes | {"cell": " ".join(map(str, cell or ()))}))


def _add_line(block: Element, found: LayoutLine, region: Region, notes: list[str]) -> None:
    line, baseline = found.line, baseline_of(found.line, region)
    described = {"TAGREFS": " ".join([f"role_{found.role}", *notes]), "BASELINE": baseline and points(baseline)}
    element = add(block, "TextLine", ID=line.id, **described, **_place(line.box))
    _add_shape(element, line.outline)
    for each in line.characters:
        _add_character(element, each)
    if not line.characters:
        add(element, "String", CONTENT="")


def _add_character(line: Element, character: Character) -> None:
    box, text = character.sure_box, character.text
    if character.is_left_out:
        add(line, "String", CONTENT=text, TAGREFS="gap", **_place(box))
        return
    names = [f"state_{character.state}"] * bool(character.state) + [f"role_{character.role}"] * bool(character.spans)
    string_id, glyph_id = (f"{kind}{character.id}" if character.id else None for kind in "sg")
    string = add(line, "String", ID=string_id, CONTENT=text, TAGREFS=" ".join(names) or None, **_place(box))
    if box:
        _add_shape(string, character.outline)
        if len(text) == 1:
            add(string, "Glyph", ID=glyph_id, CONTENT=text, **_place(box))


def _add_shape(parent: Element, outline: Outline | None) -> None:
    if outline:
        add(add(parent, "Shape"), "Polygon", POINTS=points(outline))


def _place(box: Box | None) -> dict[str, int]:
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), box, strict=True)) if box else {}
