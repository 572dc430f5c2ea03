"""Whether a network may read in int8: it must answer as it does in float32."""

import random

import cv2
import numpy as np

from fudeato_ocr.ink import Floats, sigmoid
from fudeato_ocr.networks.classifier import CROP_SIZE, ClassifierNetwork
from fudeato_ocr.networks.detector import DetectorNetwork, Map
from fudeato_ocr.networks.graph import Arrays
from fudeato_ocr.networks.session import Precision

_LEAST_COSINE = 0.99
_MOST_DRIFT = 0.04
"""Of the detector's score, where it finds something."""
_ACROSS = 8


def embeddings_agree(found: Floats, original: Floats) -> bool:
    return bool((found * original).sum(axis=1).mean() >= _LEAST_COSINE)


def maps_agree(found: Floats, original: Floats) -> bool:
    ours, theirs = (sigmoid(maps[:, : Map.INK]) for maps in (found, original))
    weights = np.maximum(ours, theirs) ** 2
    return bool((np.abs(ours - theirs) * weights).sum() <= _MOST_DRIFT * weights.sum())


def checked_detector(weights: Arrays) -> DetectorNetwork:
    """For weights whose card names no precision."""
    fast, exact = (DetectorNetwork(weights, precision) for precision in Precision)
    return fast if maps_agree(fast(drawn_page()), exact(drawn_page())) else exact


def checked_classifier(weights: Arrays) -> ClassifierNetwork:
    fast, exact = (ClassifierNetwork(weights, precision) for precision in Precision)
    return fast if embeddings_agree(fast.embed(drawn_crops()), exact.embed(drawn_crops())) else exact


def drawn_crops() -> Floats:
    """Scribbles, which stand in for glyphs where no page is at hand."""
    rng, crops = random.Random(0), np.zeros((_ACROSS**2, CROP_SIZE, CROP_SIZE), np.uint8)
    for crop in crops:
        for _ in range(rng.randint(1, 4)):
            points = np.array([[rng.randint(6, CROP_SIZE - 6) for _ in "xy"] for _ in range(3)], np.int32)
            cv2.polylines(crop, [points], False, 255, rng.randint(2, 4), cv2.LINE_AA)
    return np.asarray(crops[:, None] / np.float32(255))


def drawn_page() -> Floats:
    """The same scribbles in columns, at the detector's scale."""
    columns = np.pad(drawn_crops().reshape(_ACROSS, -1, CROP_SIZE), ((0, 0), (0, 0), (12, 12)))
    return cv2.resize(np.hstack(list(columns)), (352, 224), interpolation=cv2.INTER_AREA)[None, None]
