"""Adapts the model to four pages of one book, and measures the gain, the forgetting and the gate.

python -m benchmarks.adaptation DATA [--plot docs/images/adaptation.svg] [--rotate]
"""

import argparse
import json
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from fudeato_ocr.classify.crops import cut
from fudeato_ocr.classify.exemplars import Exemplars
from fudeato_ocr.images import Scan
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.training import TrainingSet
from fudeato_ocr.training.adapt.gate import Comparison, retention
from fudeato_ocr.training.adapt.teach import adapt, with_stricter_boxes
from fudeato_ocr.training.data.glyph_bank import read_glyph_set
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import read_labelled_pages

TAUGHT_PAGES = 4
WRONG_SHARE = 0.3
CONVENTION = {"は": "ハ", "に": "ニ", "つ": "ツ", "み": "ミ"}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds pages/dev and glyphs/kanji-test.npz")
    parser.add_argument("--book", default="100241706")
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--plot", type=Path, metavar="SVG", help="also adapt to one and two pages, and draw the curve")
    parser.add_argument("--rotate", action="store_true", help="also teach every other run of four, and the other books")
    args = parser.parse_args()

    dev, kanji = args.data / "pages/dev", args.data / "glyphs/kanji-test.npz"
    every_page = read_labelled_pages(dev)
    pages = [page for page in every_page if page.book == args.book]
    taught, others, shipped = pages[:TAUGHT_PAGES], pages[TAUGHT_PAGES:], Reader.load()
    adapted, seconds = run_command(dev, taught, args.effort)
    before, after = errors(shipped, others), errors(adapted, others)
    report("glyphs", taught=glyphs(taught), scored=glyphs(others))
    report("fudeato adapt", before=before, after=after, cut=1 - after / before, seconds=seconds)
    report("kanji-test", before=kanji_accuracy(shipped, kanji), after=kanji_accuracy(adapted, kanji))
    report("gate, true labels", **gate(shipped, adapted, others))

    # The held-out pages' labels are as wrong as the others: a site has no better ones to test on.
    wrong = with_wrong_labels(pages)
    misled = Reader(adapt(shipped.model, TrainingSet(wrong[:TAUGHT_PAGES]), args.effort))
    report("gate, wrong labels", true_errors=errors(misled, others), **gate(shipped, misled, wrong[TAUGHT_PAGES:]))
    report("gate, wrong labels against true", **gate(adapted, misled, wrong[TAUGHT_PAGES:]))
    # Scattered mistakes largely cancel out. One volunteer's habits do not, and other people verify the held-out pages.
    misled = Reader(adapt(shipped.model, TrainingSet(with_wrong_habits(taught)), args.effort))
    report("gate, wrong habits", true_errors=errors(misled, others), **gate(shipped, misled, others))

    parts = [taught[:1], taught[:2], taught]
    voted = [before, *(errors(shipped.with_exemplars(exemplars(shipped, part)), others) for part in parts)]
    report("votes alone", after=voted[-1], cut=1 - voted[-1] / before)
    convention(pages, shipped, args.effort)
    if args.plot:
        smaller = [errors(Reader(adapt(shipped.model, TrainingSet(part), args.effort)), others) for part in parts[:-1]]
        curves = {"At once, by votes": voted, "After a training run": [before, *smaller, after]}
        plot([0, *map(glyphs, parts)], curves, args.plot)
    if args.rotate:
        rotate(dev, pages, shipped, adapted, args.effort)
        for book in sorted({page.book for page in every_page} - {args.book}):
            each_page_alone(dev, [page for page in every_page if page.book == book], shipped, args.effort)


def convention(pages, shipped, effort):
    """A simulated project, which writes four kana in katakana throughout."""
    pages = relabelled(pages, lambda glyph: replace(glyph, text=CONVENTION.get(glyph.text, glyph.text)))
    taught, others = pages[:TAUGHT_PAGES], pages[TAUGHT_PAGES:]
    voting, trained = (
        shipped.with_exemplars(exemplars(shipped, taught)),
        adapt(shipped.model, TrainingSet(taught), effort),
    )
    readers = {"before": shipped, "at_once": voting, "trained": Reader(trained)}
    report("a project's convention", **{name: errors(reader, others) for name, reader in readers.items()})


def rotate(dev, pages, shipped, first, effort):
    """Chance moves one split's cut by several points. Here each page is scored equally often."""
    before, after = [], []
    for start in range(len(pages)):
        turned = pages[start:] + pages[:start]
        taught, others = turned[:TAUGHT_PAGES], turned[TAUGHT_PAGES:]
        adapted, seconds = run_command(dev, taught, effort) if start else (first, None)
        old, new = readings(shipped, others), readings(adapted, others)
        report(f"from page {start + 1}", taught=glyphs(taught), **change(old, new), seconds=seconds)
        before += old
        after += new
    report("all splits", **change(before, after))
    report("all splits, in full", before=Score.of(before).figures(), after=Score.of(after).figures())
    # An adapted model is stricter about keeping a box. That much of its gain needs no training.
    strict = Reader(with_stricter_boxes(shipped.model))
    report("stricter boxes alone", **change(readings(shipped, pages), readings(strict, pages)))


def each_page_alone(dev, pages, shipped, effort):
    """For a book too short to teach four pages."""
    before, after = [], []
    for page in pages:
        others = [other for other in pages if other is not page]
        before += readings(shipped, others)
        after += readings(run_command(dev, [page], effort)[0], others)
    report(f"book {pages[0].book}, from one page", **change(before, after))


def run_command(dev, pages, effort):
    with tempfile.TemporaryDirectory() as name:
        folder, stems = Path(name), {page.name for page in pages}
        (folder / "images").mkdir()
        for page in pages:
            shutil.copy(page.image, folder / "images")
        header, *rows = (dev / f"{pages[0].book}_coordinate.csv").read_text(encoding="utf-8").splitlines()
        rows = [row for row in rows if row.split(",")[1] in stems]
        (folder / "book_coordinate.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
        command = [sys.executable, "-m", "fudeato", "adapt", folder, "--out", folder / "model", "--effort", str(effort)]
        started = time.monotonic()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        seconds = time.monotonic() - started
        return Reader.load(folder / "model"), seconds


def glyphs(pages):
    return sum(len(page.glyphs) for page in pages)


def readings(reader, pages):
    return [(page, reader.read(Scan.open(page.image))) for page in pages]


def errors(reader, pages):
    return errors_in(readings(reader, pages))


def errors_in(pairs):
    return 1 - Score.of(pairs).figures()["f1"]


def change(before, after):
    old, new = errors_in(before), errors_in(after)
    return {"before": old, "after": new, "cut": 1 - new / old}


def kanji_accuracy(reader, path):
    """Of the classifier alone, with no prior. "No character" is not an answer."""
    texts, inks = zip(*read_glyph_set(path), strict=True)
    crops = np.array([cut(ink, (0, 0, ink.shape[1], ink.shape[0])) for ink in inks])
    best = reader.classifier.predict(crops).logits[:, 1:].argmax(axis=1) + 1
    return float(np.mean([reader.model.classes[index] == text for index, text in zip(best, texts, strict=True)]))


def exemplars(reader, pages):
    embeddings = [reader.embed(Scan.open(page.image), [glyph.box for glyph in page.glyphs]) for page in pages]
    return Exemplars(tuple(glyph.text for page in pages for glyph in page.glyphs), np.concatenate(embeddings))


def with_wrong_labels(pages, seed=0):
    """Each wrong label is another of the book's characters."""
    rng, texts = random.Random(seed), [glyph.text for page in pages for glyph in page.glyphs]

    def spoiled(glyph):
        is_wrong = rng.random() < WRONG_SHARE
        return replace(glyph, text=rng.choice([text for text in texts if text != glyph.text])) if is_wrong else glyph

    return relabelled(pages, spoiled)


def with_wrong_habits(pages):
    """The commonest characters, up to the same share of the glyphs, are each always taken for the next."""
    counts = Counter(glyph.text for page in pages for glyph in page.glyphs).most_common()
    totals = np.cumsum([count for _, count in counts])
    texts = [text for text, _ in counts[: np.searchsorted(totals, WRONG_SHARE * totals[-1]) + 1]]
    taken_for = dict(zip(texts, texts[1:] + texts[:1], strict=True))
    return relabelled(pages, lambda glyph: replace(glyph, text=taken_for.get(glyph.text, glyph.text)))


def relabelled(pages, relabel):
    pages = [replace(page, glyphs=tuple(map(relabel, page.glyphs))) for page in pages]
    return [replace(page, text=page.text and "".join(glyph.text for glyph in page.glyphs)) for page in pages]


def gate(old, new, pages):
    comparison = Comparison(retention(old.model, new.model, pages))
    for page in pages:
        comparison.add(page, old.read(Scan.open(page.image)), new.read(Scan.open(page.image)))
    figures = comparison.to_json()
    return {"verdict": comparison.verdict} | {name: figures[name] for name in ("gained", "lost", "retention")}


def report(title, **figures):
    rounded = {name: round(value, 4) if isinstance(value, float) else value for name, value in figures.items()}
    print(f"{title}: {json.dumps(rounded)}", flush=True)


def plot(counts, curves, path):
    figure = Figure(figsize=(6, 3.4), layout="constrained")
    axes = figure.subplots()
    for (label, values), colour, marker in zip(curves.items(), ("#a83521", "#24487a"), "so", strict=True):
        report(label, **{str(count): value for count, value in zip(counts, values, strict=True)})
        axes.plot(counts, [100 * value for value in values], marker=marker, color=colour, label=label)
    axes.set(xlabel="Verified glyphs", ylabel="Errors on the other pages (1 − F1, %)", ylim=0, xticks=counts)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="lower left")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
