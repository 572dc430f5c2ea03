"""Plain text and Minna de Honkoku's Koji markup: a file for each page, a line for each column."""

from collections.abc import Callable
from pathlib import Path

from fudeato.corpus.formats.excel import write_glyph_table
from fudeato.corpus.records import Corpus
from fudeato_ocr.formats import koji
from fudeato_ocr.transcription import Transcription


def write_text(corpus: Corpus, folder: Path) -> None:
    _write_pages(corpus, folder, plain_text)


def write_koji(corpus: Corpus, folder: Path) -> None:
    _write_pages(corpus, folder, koji.write_koji)


def plain_text(page: Transcription) -> str:
    return f"{text}\n" if (text := page.text) else ""


def _write_pages(corpus: Corpus, folder: Path, render: Callable[[Transcription], str]) -> None:
    for record in corpus.pages():
        (folder / f"{record.stem}.txt").write_bytes(render(record.text).encode())
        for name, text in record.text.layers:
            (folder / "layers").mkdir(exist_ok=True)
            (folder / "layers" / f"{record.stem}.{name}.txt").write_bytes(text.encode())
    if corpus.shows_states:
        write_glyph_table(corpus, folder)
