"""ALTO 4.4, a file for each page. A glyph is a String, because ALTO's Glyph holds only one code point."""

from pathlib import Path

from fudeato import __version__
from fudeato.corpus.formats.markup import Element, add, points, root, save, statements
from fudeato.corpus.records import Corpus, GlyphRecord, LineRecord, PageRecord, bounds
from fudeato_ocr.page import Box, Role

NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"


def write_alto(corpus: Corpus, folder: Path) -> None:
    for record in corpus.pages():
        document, page = root("alto", NAMESPACE, SCHEMAVERSION="4.4"), record.page
        _add_description(document, corpus, record)
        _add_tags(document, corpus)
        if record.lines:
            order = add(add(document, "ReadingOrder"), "OrderedGroup", ID="order")
            for line in record.lines_of_one_role:
                add(order, "ElementRef", ID=f"o{line.id}", REF=f"l{line.id}")
        numbers = {"PHYSICAL_IMG_NR": page.position, "PRINTED_IMG_NR": page.label or None}
        element = add(
            add(document, "Layout"), "Page", ID=f"p{page.pk}", WIDTH=page.width, HEIGHT=page.height, **numbers
        )
        space = add(element, "PrintSpace", **_place(Box(0, 0, page.width, page.height)))
        if record.lines:
            _add_block(space, record.lines_of_one_role, corpus.horizontal)
        save(document, folder / f"{record.stem}.xml")


def _add_description(document: Element, corpus: Corpus, record: PageRecord) -> None:
    description = add(document, "Description")
    add(description, "MeasurementUnit", "pixel")
    add(add(description, "sourceImageInformation"), "fileName", record.file_name)
    step = add(description, "Processing", ID="export")
    add(step, "processingDateTime", corpus.provenance.exported_at.isoformat(timespec="seconds"))
    for name, value in statements(corpus, record).items():
        add(step, "processingStepDescription", f"{name}: {value}")
    software = add(step, "processingSoftware")
    add(software, "softwareName", "Fudeato")
    add(software, "softwareVersion", __version__)


def _add_tags(document: Element, corpus: Corpus) -> None:
    tags = add(document, "Tags")
    for role in Role:
        add(tags, "RoleTag", ID=f"role_{role}", LABEL=role)
    for state in corpus.provenance.states:
        add(tags, "OtherTag", ID=f"state_{state}", TYPE="state", LABEL=state)
    add(tags, "OtherTag", ID="gap", LABEL="gap", DESCRIPTION="A glyph that was left out")


def _add_block(space: Element, lines: list[LineRecord], horizontal: bool) -> None:
    box = bounds([glyph for line in lines for glyph in line.glyphs])
    block = add(space, "TextBlock", ID="text", BASEDIRECTION="ltr" if horizontal else "ttb", **_place(box))
    for line in lines:
        element = add(block, "TextLine", ID=f"l{line.id}", TAGREFS=f"role_{line.role}", **_place(line.box))
        for glyph in line.glyphs:
            if glyph.is_gap:
                add(element, "String", CONTENT=glyph.text, TAGREFS="gap", **_place(glyph.box))
            else:
                _add_glyph(element, glyph)


def _add_glyph(line: Element, glyph: GlyphRecord) -> None:
    string = add(
        line, "String", ID=f"s{glyph.id}", CONTENT=glyph.text, TAGREFS=f"state_{glyph.state}", **_place(glyph.box)
    )
    if glyph.outline:
        add(add(string, "Shape"), "Polygon", POINTS=points(glyph.outline))
    if len(glyph.text) == 1:
        add(string, "Glyph", ID=f"g{glyph.id}", CONTENT=glyph.text, **_place(glyph.box))


def _place(box: Box) -> dict[str, int]:
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), box, strict=True))
