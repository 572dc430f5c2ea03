"""TEI P5, a file for each document, with a zone of the facsimile for each line and glyph."""

import shutil
from collections.abc import Iterable
from itertools import chain, groupby
from pathlib import Path
from tempfile import TemporaryFile

from lxml import etree

from fudeato.corpus.file_names import document_stem
from fudeato.corpus.formats.columns import Annotated, Columns, HalfLines, Piece
from fudeato.corpus.formats.markup import Element, add, points, root
from fudeato.corpus.formats.text import is_struck_out
from fudeato.corpus.records import Corpus, GlyphRecord, PageRecord
from fudeato.library.iiif import image_path
from fudeato.library.models import Document
from fudeato_ocr.page import Box, Role

NAMESPACE = "http://www.tei-c.org/ns/1.0"
GAP_REASONS = {"lost": "lost", "unreadable": "illegible"}
CERTAINTY = {"confirmed": "high", "disputed": "medium", "suggested": "low"}


def write_tei(corpus: Corpus, folder: Path) -> None:
    for document, records in groupby(corpus.pages(), lambda record: record.page.document):
        path = folder / f"{document_stem(document)}.xml"
        with path.open("wb") as file, TemporaryFile(dir=folder) as body:
            file.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<TEI xmlns="{NAMESPACE}">\n'.encode())
            file.write(_serialised(_header(corpus, document), pretty=True) + b"<facsimile>\n")
            for record in records:
                file.write(_serialised(_surface(record, corpus.site), pretty=True))
                body.write(_serialised(_page_text(record, corpus.horizontal)) + b"\n")
            mode = "horizontal-tb" if corpus.horizontal else "vertical-rl"
            file.write(f'</facsimile>\n<text xml:lang="ja" style="writing-mode: {mode}"><body>\n'.encode())
            body.seek(0)
            shutil.copyfileobj(body, file)
            file.write(b"</body></text>\n</TEI>\n")


def _serialised(element: Element, pretty: bool = False) -> bytes:
    written = etree.tostring(element, encoding="UTF-8", pretty_print=pretty)
    return written.replace(f' xmlns="{NAMESPACE}"'.encode(), b"", 1)


def _header(corpus: Corpus, document: Document) -> Element:
    about, header = corpus.provenance, root("teiHeader", NAMESPACE)
    description = add(header, "fileDesc")
    title = add(description, "titleStmt")
    add(title, "title", document.title)
    if about.volunteers:
        credit = add(title, "respStmt")
        add(credit, "resp", "Transcription")
        for name in about.volunteers:
            add(credit, "name", name)
    publication = add(description, "publicationStmt")
    add(publication, "authority", about.collection)
    add(publication, "date", when=about.exported_at.date())
    add(add(publication, "availability"), "licence", about.licence or "Not stated")
    _add_source(add(add(description, "sourceDesc"), "bibl"), document)
    practice = add(add(header, "encodingDesc"), "editorialDecl")
    for name, value in about.statements().items():
        add(practice, "p", f"{name}: {value}")
    return header


def _add_source(entry: Element, document: Document) -> None:
    add(entry, "title", document.title)
    own = [("Source", document.source), ("Licence of the images", document.licence), ("Credit", document.credit)]
    for label, value in chain(own, ((item["label"], item["value"]) for item in document.metadata)):
        if value:
            add(entry, "note", f"{label}: {value}")


def _surface(record: PageRecord, site: str) -> Element:
    page = record.page
    whole = _edges(Box(0, 0, page.width, page.height))
    surface = add(root("facsimile", NAMESPACE), "surface", xml_id=f"p{page.pk}", n=record.file_name, **whole)
    add(surface, "graphic", url=site + image_path(page.pk), width=f"{page.width}px", height=f"{page.height}px")
    for line in record.lines:
        zone = add(surface, "zone", xml_id=f"l{line.id}", type="line", subtype=line.role, **_edges(line.box))
        for glyph in line.glyphs:
            if not glyph.is_gap:
                outline = glyph.outline and points(glyph.outline)
                add(zone, "zone", xml_id=f"g{glyph.id}", type="glyph", points=outline, **_edges(glyph.box))
    return surface


def _edges(box: Box) -> dict[str, int]:
    return {"ulx": box.x, "uly": box.y, "lrx": box.right, "lry": box.bottom}


def _page_text(record: PageRecord, horizontal: bool) -> Element:
    block, page = root("ab", NAMESPACE), Columns(record.lines, horizontal)
    add(block, "pb", n=record.page.label or record.stem, facs=f"#p{record.page.pk}")
    line_of = {glyph.id: line.id for line in record.lines for glyph in line.glyphs}
    for number, column in enumerate(page.columns, 1):
        add(block, "lb", n=number, facs=f"#l{line_of[column.glyphs[0].id]}")
        _add_pieces(block, page.with_ruby(column.pieces), page)
    return block


def _add_pieces(parent: Element, pieces: Iterable[Piece], page: Columns) -> None:
    for is_struck, run in groupby(pieces, is_struck_out):
        holder = add(parent, "del") if is_struck else parent
        for piece in run:
            if isinstance(piece, HalfLines):
                note = add(holder, "seg", type="warigaki")
                for line in piece.lines:
                    _add_pieces(add(note, "seg", type="half_line"), page.with_ruby(line), page)
            elif isinstance(piece, Annotated):
                ruby = add(holder, "ruby")
                for tag, glyphs in (("rb", piece.base), *(("rt", reading) for reading in piece.readings)):
                    part = add(ruby, tag)
                    for glyph in glyphs:
                        _add_glyph(part, glyph)
            else:
                _add_glyph(holder, piece)


def _add_glyph(parent: Element, glyph: GlyphRecord) -> None:
    if glyph.is_gap:
        _add_gap(parent)
        return
    if glyph.role == Role.RETURN_MARK:
        parent = add(parent, "metamark", function="kaeriten")
    if glyph.state in CERTAINTY:
        parent = add(parent, "unclear", reason=glyph.state, cert=CERTAINTY[glyph.state])
    if glyph.unsure:
        parent = add(parent, "unclear")
    if reason := GAP_REASONS.get(glyph.legibility):
        add(parent, "gap", reason=reason, quantity=1, unit="character", facs=f"#g{glyph.id}")
    else:
        add(parent, "c", glyph.text, facs=f"#g{glyph.id}")


def _add_gap(parent: Element) -> None:
    if len(parent) and parent[-1].get("reason") == "unverified":
        parent[-1].set("quantity", str(int(parent[-1].attrib["quantity"]) + 1))
    else:
        add(parent, "gap", reason="unverified", quantity=1, unit="character")
