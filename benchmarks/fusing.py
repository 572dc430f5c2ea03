"""Character error rates of our reading, another reader's, and the two fused.

python benchmarks/fusing.py PAGES [FOLDER_OF_TEXTS ...]

Each folder holds another reader's <stem>.txt. Two more rows need none: the text of another page, and a simulated
reader, which is the true text with 8% of its characters changed, dropped or doubled at random.
"""

import random
import sys
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from fudeato_ocr.engines import Opinion, Record, lines_in
from fudeato_ocr.images import Scan
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import read_labelled_pages


def spoilt(text, rng):
    def slip(character):
        return rng.choices([rng.choice(text), "", character + rng.choice(text)], [70, 15, 15])[0]

    return "".join(slip(character) if rng.random() < 0.08 else character for character in text)


def report(name, reader, texts, record=None):
    """`texts` pairs each page with the other reader's text."""
    theirs = sum(Levenshtein.distance(text, page.text) for page, text in texts) / sum(len(p.text) for p, _ in texts)
    ours, fused = Score(), Score()
    for page, text in texts:
        ours.add(page, reader.read(Scan.open(page.image)))
        fused.add(page, reader.read(Scan.open(page.image), opinions=[Opinion("other", [text], record or Record())]))
    figures = [ours.figures()["cer"], theirs, *map(fused.figures().get, ("cer", "sure_share", "sure_precision"))]
    print(f"| {name} | {len(texts)} | " + " | ".join("" if each is None else f"{each:.3f}" for each in figures) + " |")


def main(pages_folder, *folders):
    reader, rng = Reader.load(), random.Random(0)
    pages = [page for page in read_labelled_pages(Path(pages_folder)) if page.text]
    print("| Second opinion | Pages | Ours | Theirs | Fused | sure_share | sure_precision |")
    for folder in map(Path, folders):
        paths = [(page, path) for page in pages if (path := folder / f"{page.name}.txt").exists()]
        texts = [(page, "".join("".join(lines_in(path.read_bytes(), path.name)).split())) for page, path in paths]
        report(folder.name, reader, texts)
    report("another page's text", reader, [(page, pages[number - 1].text) for number, page in enumerate(pages)])
    simulated = [(page, spoilt(page.text, rng)) for page in pages]
    report("simulated", reader, simulated)
    report("simulated, with a record of 80 to 20", reader, simulated, Record(80, 20))


if __name__ == "__main__":
    main(*sys.argv[1:])
