"""IIIF Presentation 3, with an annotation for each line of text. The site serves these, and exports them whole."""

import json
import re
from collections.abc import Iterable
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

from django.urls import reverse

from fudeato.corpus.file_names import document_stem
from fudeato.corpus.flat_lines import FlatLine, flat_lines
from fudeato.corpus.formats.excel import write_glyph_table
from fudeato.corpus.records import Corpus
from fudeato.library.iiif import image_path, service_path
from fudeato.library.models import Collection, Document, Page
from fudeato_ocr.page import Box, RegionKind
from fudeato_ocr.transcription import Transcription

Json = dict[str, Any]

CONTEXT = {"@context": "http://iiif.io/api/presentation/3/context.json"}
_RIGHTS = re.compile(r"https?://((?:creativecommons\.org/(?:licenses|publicdomain)|rightsstatements\.org/vocab)/\S+)")


def write_iiif(corpus: Corpus, folder: Path) -> None:
    for document, records in groupby(corpus.pages(), lambda record: record.page.document):
        with (folder / f"{document_stem(document)}.json").open("wb") as file:
            head = manifest(document, corpus.provenance.statements(), corpus.site)
            file.write(_encoded(head)[:-1] + b', "items": [\n')
            for index, record in enumerate(records):
                text = annotation_page(record.page, record.text, corpus.site)
                file.write((b",\n" if index else b"") + _encoded(canvas(record.page, corpus.site, text)))
            file.write(b"]}\n")
    if corpus.shows_states:
        write_glyph_table(corpus, folder)


def _encoded(value: Json) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode()


def collection_of(collection: Collection, documents: Iterable[Document], site: str) -> Json:
    address = site + reverse("corpus:iiif_collection", args=[collection.pk])
    items = [_manifest_reference(document, site) for document in documents]
    return CONTEXT | {"id": address, "type": "Collection", "label": _words(collection.name), "items": items}


def manifest(document: Document, statements: dict[str, str], site: str) -> Json:
    """All but its `items`."""
    pairs = [(item["label"], item["value"]) for item in document.description]
    pairs += [("Source", document.source), ("Licence of the images", document.licence), *statements.items()]
    described = CONTEXT | _manifest_reference(document, site) | {"viewingDirection": document.viewing_direction}
    described["metadata"] = [_pair(label, value) for label, value in pairs if value]
    if document.credit:
        described["requiredStatement"] = _pair("Credit", document.credit)
    if rights := _RIGHTS.fullmatch(document.licence.strip()):
        described["rights"] = f"http://{rights[1]}"
    return described


def _manifest_reference(document: Document, site: str) -> Json:
    return {"id": _manifest_address(document.pk, site), "type": "Manifest", "label": _words(document.title)}


def canvas(page: Page, site: str, text: Json) -> Json:
    address, size = _canvas_address(page, site), {"width": page.width, "height": page.height}
    service = {"id": site + service_path(page.pk), "type": "ImageService3", "profile": "level2"}
    image = {"id": site + image_path(page.pk), "type": "Image", "format": "image/jpeg", **size, "service": [service]}
    painting = {"id": f"{address}/image", "type": "Annotation", "motivation": "painting", "body": image}
    return {
        "id": address,
        "type": "Canvas",
        "label": _words(str(page)),
        **size,
        "items": [{"id": f"{address}/images", "type": "AnnotationPage", "items": [painting | {"target": address}]}],
        "annotations": [text],
    }


def annotation_reference(page: Page, site: str) -> Json:
    return {"id": site + reverse("corpus:iiif_text", args=[page.pk]), "type": "AnnotationPage"}


def annotation_page(page: Page, text: Transcription, site: str) -> Json:
    address, whole = _canvas_address(page, site), Box(0, 0, page.width, page.height)
    lines = [line for line in flat_lines(text) if line.characters]
    items = [_annotation(address, f"lines/{x.id}", x.text, x.box or x.region.box or whole, _facts(x)) for x in lines]
    items += [_annotation(address, f"layers/{name}", layer, whole, {"Layer": name}) for name, layer in text.layers]
    return annotation_reference(page, site) | {"items": items}


def _facts(line: FlatLine) -> dict[str, str]:
    """What plain text cannot say of a line."""
    region, cell, koji = line.region, line.line.cell, line.koji
    return {
        "Role": line.role if line.role != "main" else "",
        "Koji": koji if koji != line.text else "",
        "Region": region.kind if region.kind != RegionKind.TEXT else "",
        "Turn": str(region.turn or ""),
        "Indent": str(line.line.indent or ""),
        "Cell": f"row {cell.row + 1}, column {cell.column + 1}" if cell else "",
        "Folio": line.line.folio,
    }


def _annotation(canvas_address: str, name: str, text: str, box: Box, facts: dict[str, str]) -> Json:
    metadata = [_pair(label, value) for label, value in facts.items() if value]
    return {
        "id": f"{canvas_address}/{name}",
        "type": "Annotation",
        # A transcription is `supplementing`, but Mirador lists only comments and tags unless it is told otherwise.
        "motivation": ["supplementing", "commenting"],
        "body": {"type": "TextualBody", "value": text, "format": "text/plain", "language": "ja"},
        "target": f"{canvas_address}#xywh={','.join(map(str, box))}",
    } | ({"metadata": metadata} if metadata else {})


def _manifest_address(document_id: int, site: str) -> str:
    return site + reverse("corpus:iiif_manifest", args=[document_id])


def _canvas_address(page: Page, site: str) -> str:
    return f"{site}{service_path(page.pk)}/canvas"


def _words(text: str) -> Json:
    return {"none": [text]}


def _pair(label: str, value: str) -> Json:
    """Viewers take a value that starts with < for HTML."""
    return {"label": _words(label), "value": _words(f"<span>{escape(value)}</span>" if "<" in value else value)}
