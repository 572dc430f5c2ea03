"""TEI P5, a file for each document, with a zone of the facsimile for each region, line and glyph."""

import shutil
from collections import defaultdict
from itertools import chain, groupby
from pathlib import Path
from tempfile import TemporaryFile

from lxml import etree

from fudeato.corpus.file_names import document_stem
from fudeato.corpus.formats.tei_text import add_regions, tag_attributes
from fudeato.corpus.records import Corpus, PageRecord
from fudeato.library.iiif import image_path
from fudeato.library.models import Document
from fudeato_ocr.formats.xml_writing import Element, add, points, root
from fudeato_ocr.page import Box, Outline

NAMESPACE = "http://www.tei-c.org/ns/1.0"


def write_tei(corpus: Corpus, folder: Path) -> None:
    for document, records in groupby(corpus.pages(), lambda record: record.page.document):
        path = folder / f"{document_stem(document)}.xml"
        with path.open("wb") as file, TemporaryFile(dir=folder) as body:
            file.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<TEI xmlns="{NAMESPACE}">\n'.encode())
            file.write(_serialised(_header(corpus, document), pretty=True) + b"<facsimile>\n")
            layers = defaultdict(list)
            for record in records:
                for name, text in record.text.layers:
                    layers[name].append((record.page.pk, text))
                file.write(_serialised(_surface(record, corpus.site), pretty=True))
                body.write(_serialised(_page_text(record, corpus)) + b"\n")
            mode = "horizontal-tb" if corpus.horizontal else "vertical-rl"
            file.write(f'</facsimile>\n<text xml:lang="ja" style="writing-mode: {mode}"><body>\n'.encode())
            body.seek(0)
            shutil.copyfileobj(body, file)
            file.write(b"</body>" + (_serialised(_back(layers), pretty=True) if layers else b"") + b"</text>\n</TEI>\n")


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
    for label, value in chain(own, ((item["label"], item["value"]) for item in document.description)):
        if value:
            add(entry, "note", f"{label}: {value}")


def _surface(record: PageRecord, site: str) -> Element:
    page = record.page
    whole = _shape(Box(0, 0, page.width, page.height))
    surface = add(root("facsimile", NAMESPACE), "surface", xml_id=f"p{page.pk}", n=record.file_name, **whole)
    add(surface, "graphic", url=site + image_path(page.pk), width=f"{page.width}px", height=f"{page.height}px")
    for region in record.text.regions:
        if box := region.box:
            shape = _shape(box, region.outline)
            add(
                surface,
                "zone",
                xml_id=f"r{region.id}",
                type="region",
                subtype=region.kind,
                rotate=region.turn or None,
                **shape,
            )
    for line in record.lines:
        if line.box:
            shape = _shape(line.box, line.line.outline if line.id == line.line.id else None)
            zone = add(surface, "zone", xml_id=f"l{line.id}", type="line", subtype=line.role, **shape)
            for glyph in line.glyphs:
                add(zone, "zone", xml_id=f"g{glyph.id}", type="glyph", **_shape(glyph.box or line.box, glyph.outline))
    return surface


def _shape(box: Box, outline: Outline | None = None) -> dict[str, object]:
    polygon = points(outline) if outline and len(outline) > 2 and outline != box.corners else None
    return {"ulx": box.x, "uly": box.y, "lrx": box.right, "lry": box.bottom, "points": polygon}


def _page_text(record: PageRecord, corpus: Corpus) -> Element:
    block = root("ab", NAMESPACE)
    add(block, "pb", n=record.page.label or record.stem, facs=f"#p{record.page.pk}")
    add_regions(block, record.text.regions, tag_attributes(corpus.tagger.tags(record.page.pk, record.text)))
    return block


def _back(layers: dict[str, list[tuple[int, str]]]) -> Element:
    back = root("back", NAMESPACE)
    for name, texts in layers.items():
        division = add(back, "div", type=name)
        for page_id, text in texts:
            for paragraph in filter(str.strip, text.splitlines()):
                add(division, "p", paragraph, facs=f"#p{page_id}")
        if not len(division):
            add(division, "p")
    return back
