"""The layout of CODH's kuzushiji data set, which is also the folder of labelled pages that `fudeato adapt` reads."""

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from fudeato.corpus.file_names import safe_stem
from fudeato.corpus.flat_lines import is_glyph
from fudeato.corpus.formats.pictures import Crops, save_page_image
from fudeato.corpus.records import Corpus, PageRecord
from fudeato_ocr.spans import BESIDE_THE_COLUMN
from fudeato_ocr.transcription import Character

COLUMNS = ("Unicode", "Image", "X", "Y", "Block ID", "Char ID", "Width", "Height", "Line", "Role", "State")


def write_codh(corpus: Corpus, folder: Path) -> None:
    """A page with a gap goes in the partial table, so that no detector learns its other ink as background."""
    (folder / "images").mkdir(exist_ok=True)
    name = safe_stem(corpus.provenance.collection)
    with _table(folder / f"{name}_coordinate.csv") as add_whole, _table(folder / f"{name}_partial.csv") as add_partial:
        for record in corpus.pages():
            if record.glyphs:
                save_page_image(record, folder / "images")
                _save_crops(record, folder / "characters")
                is_whole = not record.lacks_glyphs and all(gap.role in BESIDE_THE_COLUMN for gap in record.gaps)
                (add_whole if is_whole else add_partial)(_rows(record))


def _rows(record: PageRecord) -> Iterator[Sequence[object]]:
    runs = (run for line in record.text.lines for run in (line.column, *line.asides) if run)
    glyphs = ((number, glyph) for number, run in enumerate(runs, 1) for glyph in run)
    for number, (line, glyph) in enumerate(glyphs, 1):
        if glyph.box and is_glyph(glyph):
            x, y, width, height = glyph.box
            usual = " ".join(_codes(glyph)), record.stem, x, y, "B0001", f"C{number:04}", width, height
            yield *usual, line, glyph.role, glyph.state


def _save_crops(record: PageRecord, folder: Path) -> None:
    crops = Crops(record.page)
    for glyph, box in record.glyphs:
        code = "_".join(_codes(glyph)[:8])
        (folder / code).mkdir(parents=True, exist_ok=True)
        name = f"{code}_{record.stem}_X{box.x:04}_Y{box.y:04}.jpg"
        (folder / code / name).write_bytes(crops.jpeg(box))


def _codes(glyph: Character) -> list[str]:
    return [f"U+{ord(character):04X}" for character in glyph.text]


@contextmanager
def _table(path: Path) -> Iterator[Callable[[Iterable[Sequence[object]]], None]]:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(COLUMNS)
        yield writer.writerows
