"""PAGE XML 2019, a file for each page."""

from pathlib import Path

from fudeato.corpus.formats.markup import Element, add, points, root, save, statements
from fudeato.corpus.records import Corpus, GlyphRecord, LineRecord, PageRecord, bounds, corners, stretches, text_of

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"


def write_page_xml(corpus: Corpus, folder: Path) -> None:
    for record in corpus.pages():
        document = root("PcGts", NAMESPACE)
        _add_metadata(document, corpus, record)
        page = record.page
        element = add(document, "Page", imageFilename=record.file_name, imageWidth=page.width, imageHeight=page.height)
        if record.lines:
            _add_region(element, record.lines_of_one_role, corpus.horizontal)
        save(document, folder / f"{record.stem}.xml")


def _add_metadata(document: Element, corpus: Corpus, record: PageRecord) -> None:
    metadata = add(document, "Metadata")
    add(metadata, "Creator", corpus.provenance.software)
    for name in ("Created", "LastChange"):
        add(metadata, name, corpus.provenance.exported_at.isoformat(timespec="seconds"))
    for name, value in statements(corpus, record).items():
        add(metadata, "MetadataItem", type="other", name=name, value=value)


def _add_region(page: Element, lines: list[LineRecord], horizontal: bool) -> None:
    order = add(add(page, "ReadingOrder"), "OrderedGroup", id="order")
    add(order, "RegionRefIndexed", index=0, regionRef="text")
    direction, line_order = ("left-to-right", "top-to-bottom") if horizontal else ("top-to-bottom", "right-to-left")
    region = add(page, "TextRegion", id="text", readingDirection=direction, textLineOrder=line_order)
    add(region, "Coords", points=points(corners(bounds([glyph for line in lines for glyph in line.glyphs]))))
    for index, line in enumerate(lines):
        _add_line(region, line, index)
    _add_text(region, "\n".join(line.text for line in lines))


def _add_line(region: Element, line: LineRecord, index: int) -> None:
    custom = f"readingOrder {{index:{index};}} structure {{type:{line.role};}}"
    element = add(region, "TextLine", id=f"l{line.id}", index=index, custom=custom)
    add(element, "Coords", points=points(corners(line.box)))
    for is_gap, glyphs in stretches(line.glyphs):
        for word in ([gap] for gap in glyphs) if is_gap else [glyphs]:
            _add_word(element, word)
    _add_text(element, line.text)


def _add_word(line: Element, glyphs: list[GlyphRecord]) -> None:
    """A gap is a word without a Glyph."""
    word = add(line, "Word", id=f"w{glyphs[0].id}")
    add(word, "Coords", points=points(corners(bounds(glyphs))))
    for glyph in glyphs:
        if not glyph.is_gap:
            element = add(word, "Glyph", id=f"g{glyph.id}", custom=f"fudeato {{state:{glyph.state};}}")
            add(element, "Coords", points=points(glyph.polygon))
            _add_text(element, glyph.text)
    _add_text(word, text_of(glyphs))


def _add_text(parent: Element, text: str) -> None:
    add(add(parent, "TextEquiv"), "Unicode", text)
