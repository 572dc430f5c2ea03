"""COCO object detection, with a category for each character."""

import json
import shutil
from itertools import count
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from fudeato.corpus.formats.pictures import save_page_image
from fudeato.corpus.records import Corpus, PageRecord
from fudeato_ocr.page import Box
from fudeato_ocr.transcription import Character


def write_coco(corpus: Corpus, folder: Path) -> None:
    (folder / "images").mkdir(exist_ok=True)
    categories: dict[str, int] = {}
    with (folder / "annotations.json").open("w+b") as file, TemporaryFile(dir=folder) as annotations:
        file.write(b'{"images":[')
        separator, numbers = b"", count(1)
        for record in corpus.pages():
            if glyphs := record.glyphs:
                _append(file, separator, [_image(record, save_page_image(record, folder / "images"))])
                on_page = [_annotation(*glyph, next(numbers), record.page.pk, categories) for glyph in glyphs]
                _append(annotations, separator, on_page)
                separator = b","
        file.write(b'],"annotations":[')
        annotations.seek(0)
        shutil.copyfileobj(annotations, file)
        file.write(b"]," + json.dumps(_header(corpus, categories)).encode()[1:])


def _append(file: IO[bytes], separator: bytes, items: list[dict[str, Any]]) -> None:
    # ASCII only, because pycocotools opens the file in the system's encoding.
    file.write(separator + json.dumps(items).encode()[1:-1])


def _image(record: PageRecord, file_name: str) -> dict[str, Any]:
    page, gaps = record.page, [gap.box for gap in record.gaps if gap.box]
    return {"id": page.pk, "file_name": file_name, "width": page.width, "height": page.height, "gaps": gaps}


def _annotation(glyph: Character, box: Box, number: int, page_id: int, categories: dict[str, int]) -> dict[str, Any]:
    return {
        "id": number,
        "image_id": page_id,
        "category_id": categories.setdefault(glyph.text, len(categories) + 1),
        "bbox": box,
        "area": box.area,
        "segmentation": [[value for point in glyph.outline or box.corners for value in point]],
        "iscrowd": 0,
        "attributes": {"glyph": glyph.id, "role": glyph.role, "state": glyph.state},
    }


def _header(corpus: Corpus, categories: dict[str, int]) -> dict[str, Any]:
    about = corpus.provenance
    return {
        "info": {
            "description": about.citation,
            "url": about.address,
            "contributor": ", ".join(about.volunteers),
            "date_created": about.exported_at.isoformat(),
        },
        "licenses": [{"id": 1, "name": about.licence}],
        "categories": [{"id": number, "name": text, "supercategory": "glyph"} for text, number in categories.items()],
    }
