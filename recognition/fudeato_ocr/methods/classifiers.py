"""Puts the four classifiers behind one call, with logits over the same classes and on the same scale."""

from collections.abc import Sequence

import cv2
import numpy as np

from fudeato_ocr.classify.crops import cut, cut_all, cut_from_scan
from fudeato_ocr.classify.neural import NeuralClassifier
from fudeato_ocr.errors import InputError, ModelError
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import GLYPH_SIZE, Floats, Pixels, ink_of
from fudeato_ocr.methods.autoassociative.classifier import AutoassociativeClassifier
from fudeato_ocr.methods.autoassociative.networks import Autoassociators
from fudeato_ocr.methods.interfaces import NEVER, SURE, CropClassifier
from fudeato_ocr.methods.parts import Parts
from fudeato_ocr.methods.templates.classifier import TemplateClassifier
from fudeato_ocr.networks.classifier import CROP_SIZE
from fudeato_ocr.networks.column import AMOUNT_CHARACTERS
from fudeato_ocr.page import Box
from fudeato_ocr.profiles import ClassifierName
from fudeato_ocr.segment.cuts import Cut
from fudeato_ocr.segment.detector import Detection

_WORST_OPINION, _OPINION_WEIGHT = -6.0, 0.35
"""Where characters overlap, a crop has lost strokes, so it must not overrule a column network that is sure."""


class Classifiers:
    """Crops are ink, cut to the glyph."""

    def __init__(self, neural: NeuralClassifier, neural_classes: Sequence[str], parts: Parts) -> None:
        self._neural, self._parts = neural, parts
        known = (*neural_classes, *parts.autoassociators.classes, *parts.templates.classes)
        self.classes = tuple(dict.fromkeys(known))
        self.index = {text: index for index, text in enumerate(self.classes)}

    def of_cuts(
        self,
        name: ClassifierName,
        detection: Detection,
        cuts: Sequence[Cut],
        embeddings: dict[Box, Floats] | None = None,
        with_all_towers: bool = False,
    ) -> Floats:
        """Where the neural classifier sees whole boxes, it adds them to `embeddings`."""
        if name != ClassifierName.NEURAL or any(each.outline for each in cuts):
            return self.logits(name, [_crop(detection.ink, each, detection.scale) for each in cuts])
        squares = cut_all(detection.ink, (detection.in_ink(each.box) for each in cuts))
        predicted = (self._neural.predict if with_all_towers else self._neural.glance)(squares)
        if embeddings is not None:
            embeddings.update(zip((each.box for each in cuts), predicted.embeddings, strict=True))
        return self._padded(predicted.logits)

    def of_scan(self, name: ClassifierName, cuts: Sequence[Cut], scan: Scan) -> Floats:
        """For a few boxes: only the scan around them is decoded."""
        if name == ClassifierName.NEURAL and not any(each.outline for each in cuts):
            return self._neural_logits(cut_from_scan(scan, [each.box for each in cuts]))
        return self.logits(name, [_crop_from_scan(scan, each) for each in cuts])

    def logits(self, name: ClassifierName, crops: Sequence[Pixels]) -> Floats:
        return self._named(name)(crops)

    def _named(self, name: ClassifierName) -> CropClassifier:
        if name == ClassifierName.NEURAL:
            return lambda crops: self._neural_logits(_squares(crops))
        if name == ClassifierName.AUTOASSOCIATIVE:
            return AutoassociativeClassifier(self._networks(), self.index)
        _require(self._parts.templates.classes, "print templates")
        binary = name == ClassifierName.BINARY
        return TemplateClassifier(self._parts.templates, self.index, binary, self._named(ClassifierName.NEURAL))

    def _neural_logits(self, squares: Pixels) -> Floats:
        return self._padded(self._neural.glance(squares).logits)

    def _padded(self, logits: Floats) -> Floats:
        extra = len(self.classes) - logits.shape[1]
        return np.pad(logits, ((0, 0), (0, extra)), constant_values=NEVER) if extra else logits

    def errors(self, name: ClassifierName, crops: Sequence[Pixels]) -> Floats:
        """For the thinning segmenter: above 1, a crop is no whole character."""
        if name == ClassifierName.AUTOASSOCIATIVE:
            networks = self._networks()
            return np.asarray(networks.errors(crops).min(axis=1) / networks.threshold)
        logits = self.logits(name, crops)
        best = logits[:, 1:].max(axis=1)
        # One term grows as the likeness to any character fades, the other as "no character" gains on it.
        return np.asarray(np.exp((SURE - 4 - best) / 6) + np.exp((logits[:, 0] - best) / 4))

    def amount_opinion(self, name: ClassifierName, crops: Sequence[Pixels]) -> Floats:
        """Over `AMOUNT_CHARACTERS`. The autoassociative networks always have a say: they see other features."""
        names = {name, ClassifierName.AUTOASSOCIATIVE} if self._parts.autoassociators.classes else {name}
        columns = [self.index.get(text, 0) for text in AMOUNT_CHARACTERS]
        opinions = [self.logits(each, crops)[:, columns] for each in sorted(names)]
        bounded = [np.maximum(opinion - opinion.max(axis=1, keepdims=True), _WORST_OPINION) for opinion in opinions]
        return np.asarray(_OPINION_WEIGHT * np.sum(bounded, axis=0))

    def _networks(self) -> Autoassociators:
        _require(self._parts.autoassociators.classes, "autoassociative networks")
        return self._parts.autoassociators


def _require(classes: Sequence[str], what: str) -> None:
    if not classes:
        raise ModelError(f"This model has no {what}. Choose the neural classifier.")


def _crop(ink: Pixels, place: Cut, scale: float, origin: tuple[int, int] = (0, 0)) -> Pixels:
    """The ink in a cut's box, without what lies outside its outline. `origin` is the scan's pixel at `ink[0, 0]`."""
    corners = (np.array([place.box[:2], (place.box.right, place.box.bottom)]) - origin) * scale
    (left, top), (right, bottom) = corners.round().clip(0).astype(int).tolist()
    crop = ink[top : bottom + 1, left : right + 1]
    if not crop.size:
        return np.zeros((1, 1), np.uint8)
    if not place.outline:
        return crop
    outline = ((np.array(place.outline) - origin) * scale - (left, top)).round().astype(np.int32)
    return np.asarray(crop * cv2.fillPoly(np.zeros(crop.shape, np.uint8), [outline], 1))


def _crop_from_scan(scan: Scan, place: Cut) -> Pixels:
    box, whole = place.box, Box(0, 0, scan.width, scan.height)
    if not box.intersection(whole).area:
        raise InputError(f"The box {list(box)} has no area on the page")
    size = max(box.width, box.height, GLYPH_SIZE // 4)
    around = Box(box.x - size, box.y - size, box.width + 2 * size, box.height + 2 * size).intersection(whole)
    return _crop(ink_of(scan.pixels(GLYPH_SIZE / size, around)), place, GLYPH_SIZE / size, (around.x, around.y))


def _squares(crops: Sequence[Pixels]) -> Pixels:
    squares = [cut(crop, (0, 0, crop.shape[1], crop.shape[0])) for crop in crops]
    return np.array(squares, np.uint8).reshape(-1, CROP_SIZE, CROP_SIZE)
