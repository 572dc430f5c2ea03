import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fudeato.corpus.formats import coco, codh, edition, excel, iiif, layout_files, tables, tei, text
from fudeato.corpus.formats.line_images import write_line_images
from fudeato.corpus.records import Corpus, Provenance

PROVENANCE_VERSION = 1


class Format(NamedTuple):
    label: StrOrPromise
    summary: StrOrPromise
    write: Callable[[Corpus, Path], None]


FORMATS = {
    "text": Format(_("Plain text"), _("A file for each page, without ruby"), text.write_text),
    "koji": Format(_("Koji markup"), _("Text with ruby and half-lines, as on Minna de Honkoku"), text.write_koji),
    "csv": Format(_("CSV for Excel"), _("Lines, glyphs, tags, and ledgers as tables"), excel.write_csv),
    "tei": Format("TEI", _("An edition with facsimile zones, ruby and gaps"), tei.write_tei),
    "page": Format("PAGE XML", _("For Transkribus, eScriptorium and OCR-D"), layout_files.write_page_xml),
    "alto": Format("ALTO", _("For library systems"), layout_files.write_alto),
    "iiif": Format("IIIF", _("Manifests with the text as annotations"), iiif.write_iiif),
    "jsonl": Format("JSON Lines", _("A row for each glyph, for pandas"), tables.write_json_lines),
    "parquet": Format("Parquet", _("A row for each glyph, with its picture"), tables.write_parquet),
    "codh": Format("CODH", _("Coordinate tables, page images and crops"), codh.write_codh),
    "coco": Format("COCO", _("Boxes and page images, for training detectors"), coco.write_coco),
    "lines": Format(_("Line images"), _("Each line's picture and text, for training readers"), write_line_images),
    "pdf": Format("PDF", _("A vertical edition to print, a file for each document"), edition.write_pdf),
    "docx": Format("Word", _("A vertical edition to edit, a file for each document"), edition.write_docx),
}
EDITIONS = ("pdf", "docx")
USUAL_RELEASE = [name for name in FORMATS if name not in (*EDITIONS, "lines")]


def format_choices() -> list[tuple[str, StrOrPromise]]:
    return [(name, each.label) for name, each in FORMATS.items()]


def write_export(corpus: Corpus, format_name: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    FORMATS[format_name].write(corpus, folder)
    about = corpus.provenance
    facts = {"version": PROVENANCE_VERSION, "format": format_name, "citation": about.citation} | asdict(about)
    facts |= {"documents": [each._asdict() for each in about.documents], "exported_at": about.exported_at.isoformat()}
    (folder / "provenance.json").write_bytes(json.dumps(facts, ensure_ascii=False, indent=2).encode())
    (folder / "README.md").write_bytes(_readme(about).encode())


def _readme(about: Provenance) -> str:
    parts = [f"# {about.collection}\n", _list(about.statements()), "## Documents\n"]
    for document in about.documents:
        facts = {"Source": document.source, "Licence of the images": document.licence, "Credit": document.credit}
        parts += [f"### {document.title}\n", _list(facts)]
    return "\n".join(filter(None, parts))


def _list(facts: dict[str, str]) -> str:
    return "".join(f"- {name}: {' '.join(value.split())}\n" for name, value in facts.items() if value)
