"""What each part of the reader is worth: the figures on labelled pages with that one part taken out.

python benchmarks/reading_levers.py PAGES [MODEL]
"""

import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from fudeato_ocr.images import Scan
from fudeato_ocr.model import Model
from fudeato_ocr.networks.session import Precision
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.segment.cuts import plain_cuts
from fudeato_ocr.segment.detector import Detector
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import read_labelled_pages

FIGURES = ("f1", "detection_f1", "top5", "cer", "sure_share", "sure_precision")
WEIGHTS = {
    "the language model": {"language_weight": 0},
    "the language model and the class priors": {"language_weight": 0, "prior_weight": 0},
    "ruby as a sign of kanji": {"ruby_weight": 0},
    "the readings that ruby spells": {"reading_weight": 0},
    "calibrated confidences": {"sure_bias": 0, "sure_reading": 1, "sure_box": 0, "sure_likeness": 0},
}
PARTS = {
    "painting over seals": patch("fudeato_ocr.ink.painted_over", lambda image, *_: image),
    "alternative cuts": patch(
        "fudeato_ocr.methods.reliability.alternatives.alternative_cuts",
        lambda line, *_: plain_cuts([found.box for found in line]),
    ),
    "the detector's closer look": patch.object(Detector, "_with_closer_look", lambda _self, _scan, first: first),
    "dropping strays": patch("fudeato_ocr.layout.lines.without_strays", lambda detection, _: detection.found),
    "measuring the characters": patch("fudeato_ocr.segment.detector._SIZE_TOLERANCE", 1000),
    "the lookalikes' votes": patch("fudeato_ocr.decode.lines._DOUBT_FOR_A_ROUND", ()),
    "the second tower": patch("fudeato_ocr.classify.neural._SURE_AFTER_ONE", 0),
    "sparing the second tower": patch("fudeato_ocr.classify.neural._SURE_AFTER_ONE", 2),
}


def report(name, pairs):
    figures = Score.of(pairs).figures()
    print(f"| {name} | " + " | ".join(f"{figures.get(figure, 0):.3f}" for figure in FIGURES) + " |", flush=True)


def main(folder, model_folder=None):
    pages, model = read_labelled_pages(Path(folder)), Model.load(model_folder and Path(model_folder))
    trials = [("Everything", {}, nullcontext())]
    trials += [(f"Without {name}", weights, nullcontext()) for name, weights in WEIGHTS.items()]
    trials += [(f"Without {name}", {}, removal) for name, removal in PARTS.items()]
    print("| | " + " | ".join(FIGURES) + " |")
    for name, weights, removal in trials:
        reader = Reader(replace(model, calibration=replace(model.calibration, **weights)))
        with removal:
            report(name, ((page, reader.read(Scan.open(page.image))) for page in pages))
    networks = (type(each)(each.weights, Precision.FLOAT32) for each in (model.detector, model.classifier))
    reader = Reader(replace(model, detector=next(networks), classifier=next(networks)))
    report("In float32", ((page, reader.read(Scan.open(page.image))) for page in pages))
    reader = Reader(model)
    report("Aligned to the text", ((page, reader.align(Scan.open(page.image), page.text)) for page in pages))


if __name__ == "__main__":
    main(*sys.argv[1:])
