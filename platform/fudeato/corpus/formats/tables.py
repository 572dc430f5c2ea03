"""A row for each glyph and a row for each line, as JSON Lines and as Parquet."""

import json
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from fudeato.corpus.flat_lines import is_glyph
from fudeato.corpus.formats.pictures import Crops
from fudeato.corpus.records import Corpus, PageRecord
from fudeato.transcription.models.glyphs import legibility_of

Row = dict[str, Any]

PLACE = {"document_id": "int64", "document": "string", "page_id": "int64", "page": "string", "line": "int32"}
BOX = dict.fromkeys(("x", "y", "width", "height"), "int32")
LINE_COLUMNS = {"id": "string", **PLACE, "role": "string", "text": "string", **BOX}
STRUCTURE_COLUMNS = {"region": "int32", "region_kind": "string", "indent": "int32", "koji": "string"}
GLYPH_COLUMNS = {
    "id": "string",
    **PLACE,
    "position": "int32",
    "gap_before": "int32",
    "text": "string",
    "role": "string",
    "state": "string",
    "legibility": "string",
    "unsure": "bool",
    **BOX,
}
ROW_GROUP_BYTES = 16 * 2**20
ROW_GROUP_ROWS = 20_000

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def glyph_rows(record: PageRecord) -> Iterator[Row]:
    """`gap_before` counts the characters since the page's previous row that were left out, or have no sure box."""
    place, gap = _place(record), 0
    for number, line in enumerate(record.lines, 1):
        for position, glyph in enumerate(line.characters, 1):
            if not (glyph.box and is_glyph(glyph)):
                gap += 1
                continue
            x, y, width, height = glyph.box
            yield {
                "id": glyph.id,
                **place,
                "line": number,
                "position": position,
                "gap_before": gap,
                "text": glyph.text,
                "role": glyph.role.value,
                "state": glyph.state,
                "legibility": str(legibility_of(glyph.text)),
                "unsure": glyph.unsure,
                "x": x,
                "y": y,
                "width": width,
                "height": height,
            }
            gap = 0


def line_rows(record: PageRecord) -> Iterator[Row]:
    place, regions = _place(record), {region.id: number for number, region in enumerate(record.text.regions, 1)}
    for number, line in enumerate(record.lines, 1):
        row = {"id": line.id, **place, "line": number, "role": line.role, "text": line.text}
        structure = regions[line.region.id], line.region.kind.value, line.line.indent, line.koji
        yield (
            row
            | (line.box._asdict() if line.box else dict.fromkeys(BOX))
            | dict(zip(STRUCTURE_COLUMNS, structure, strict=True))
        )


def _place(record: PageRecord) -> Row:
    page = record.page
    return {"document_id": page.document_id, "document": page.document.title, "page_id": page.pk, "page": record.stem}


def write_json_lines(corpus: Corpus, folder: Path) -> None:
    with (folder / "glyphs.jsonl").open("wb") as glyphs, (folder / "lines.jsonl").open("wb") as lines:
        for record in corpus.pages():
            glyphs.write("".join(f"{_encode(row)}\n" for row in glyph_rows(record)).encode())
            lines.write("".join(f"{_encode(row)}\n" for row in line_rows(record)).encode())


def write_parquet(corpus: Corpus, folder: Path) -> None:
    about = corpus.provenance.statements()
    glyphs = _ParquetFile(folder / "glyphs.parquet", GLYPH_COLUMNS | {"crop": "binary"}, about)
    lines = _ParquetFile(folder / "lines.parquet", LINE_COLUMNS | STRUCTURE_COLUMNS, about)
    for record in corpus.pages():
        crops = Crops(record.page)
        for row, (_, box) in zip(glyph_rows(record), record.glyphs, strict=True):
            glyphs.add(row | {"crop": crops.jpeg(box)})
        for row in line_rows(record):
            lines.add(row)
    glyphs.close()
    lines.close()


class _ParquetFile:
    def __init__(self, path: Path, columns: dict[str, str], metadata: dict[str, str]) -> None:
        # Loaded here because it is large, and the web server and most workers never need it.
        self._arrow = import_module("pyarrow")
        self._schema = self._arrow.schema(list(columns.items()), metadata)
        self._writer = import_module("pyarrow.parquet").ParquetWriter(path, self._schema)
        self._rows: list[Row] = []
        self._bytes = 0

    def add(self, row: Row) -> None:
        self._rows.append(row)
        self._bytes += len(row.get("crop", b""))
        if self._bytes > ROW_GROUP_BYTES or len(self._rows) >= ROW_GROUP_ROWS:
            self._flush()

    def close(self) -> None:
        self._flush()
        self._writer.close()

    def _flush(self) -> None:
        self._writer.write_table(self._arrow.Table.from_pylist(self._rows, self._schema))
        self._rows, self._bytes = [], 0
