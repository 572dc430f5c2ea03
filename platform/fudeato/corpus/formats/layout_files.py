"""PAGE XML and ALTO, a file for each page."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from fudeato import __version__
from fudeato.corpus.records import Corpus, PageRecord
from fudeato_ocr.formats import alto, page_xml
from fudeato_ocr.formats.xml_writing import Header
from fudeato_ocr.transcription import Transcription


def write_page_xml(corpus: Corpus, folder: Path) -> None:
    _write_pages(corpus, folder, page_xml.write_page_xml)


def write_alto(corpus: Corpus, folder: Path) -> None:
    _write_pages(corpus, folder, alto.write_alto)


def _write_pages(corpus: Corpus, folder: Path, write: Callable[[Transcription, Header], bytes]) -> None:
    for record in corpus.pages():
        page, written_at = record.page, corpus.provenance.exported_at
        about = _statements(corpus, record)
        header = Header("Fudeato", __version__, written_at, about, f"p{page.pk}", page.position, page.label)
        text = replace(record.text, size=(page.width, page.height), image=record.file_name)
        (folder / f"{record.stem}.xml").write_bytes(write(text, header))


def _statements(corpus: Corpus, record: PageRecord) -> dict[str, str]:
    document = record.page.document
    source = {
        "Document": document.title,
        "Source": record.page.source or document.source,
        "Licence of the images": document.licence,
        "Credit for the images": document.credit,
    }
    return corpus.provenance.statements() | {name: value for name, value in source.items() if value}
