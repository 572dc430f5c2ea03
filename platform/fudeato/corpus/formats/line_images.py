"""Each line's picture beside its text, as kraken and the large kuzushiji sets of lines lay them out."""

import json
from pathlib import Path

from PIL import Image

from fudeato.corpus.formats.pictures import QUALITY, with_margin
from fudeato.corpus.records import Corpus
from fudeato.library.pictures import scan_of
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box
from fudeato_ocr.transcription import Character, Line, Region, bounds

LEAST_BOXED = 0.8


def write_line_images(corpus: Corpus, folder: Path) -> None:
    (folder / "lines").mkdir(exist_ok=True)
    with (folder / "metadata.jsonl").open("w", encoding="utf-8") as table:
        for record in corpus.pages():
            lines = [(line, region) for region in record.text.regions for line in region.lines]
            usable = [(n, line, region, box) for n, (line, region) in enumerate(lines, 1) if (box := _place(line))]
            if not usable:
                continue
            scan = scan_of(record.page)
            for number, line, region, box in usable:
                name, text = f"lines/{record.stem}_{number:03d}", line.text.strip()
                _picture(scan, with_margin(box, record.page), region).save(folder / f"{name}.jpg", quality=QUALITY)
                (folder / f"{name}.gt.txt").write_bytes(f"{text}\n".encode())
                states = sorted({each.state for each in line.column})
                row = {"file_name": f"{name}.jpg", "text": text, "page": record.page.pk, "line": number, "box": box}
                table.write(
                    json.dumps(row | {"horizontal": region.horizontal, "states": states}, ensure_ascii=False) + "\n"
                )


def _place(line: Line) -> Box | None:
    """None where the text is not whole, or the picture may not show all of it."""
    written: list[Character] = [each for each in line.column if each.text.strip()]
    if not written or any(each.is_left_out for each in written):
        return None
    lettered = [each for each in written if each.text not in "。、"] or written
    is_found = sum(bool(each.sure_box) for each in lettered) >= LEAST_BOXED * len(lettered)
    if is_found and lettered[0].box and lettered[-1].box:
        return bounds(written)
    return Box.around(line.outline) if line.outline else None


def _picture(scan: Scan, box: Box, region: Region) -> Image.Image:
    return Image.fromarray(scan.pixels(box=box)).rotate(-region.turn, expand=True)
