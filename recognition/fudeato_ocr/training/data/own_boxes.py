"""The detector's own boxes on labelled pages, so that the classifier learns from the cuts that it will be shown."""

from collections.abc import Iterator

import numpy as np

from fudeato_ocr.classify.neural import NO_CHARACTER
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Floats, overlaps, scaled, shared_areas
from fudeato_ocr.layout.order import order
from fudeato_ocr.page import Role
from fudeato_ocr.segment.cuts import edge_cuts
from fudeato_ocr.segment.detector import Detector
from fudeato_ocr.training.data.glyph_bank import Sample
from fudeato_ocr.training.labelled_pages import InkPage

_SCALES = (0.8, 1.25)
"""The detector has learned these pages, and makes few mistakes on them at their own scale."""
_SAME, _FITS, _MISFITS = 0.8, 0.6, 0.45
"""Intersection over union with the nearest label. Between the last two, a box is neither right nor wrong."""


def own_boxes(detector: Detector, page: InkPage) -> Iterator[tuple[str, Sample]]:
    """Loose boxes with their character, and parts and joins of characters as no character."""
    boxes = _proposed(detector, page)
    # Ink without a label may be a title or ruby, so only boxes on labelled characters are called wrong.
    on_labels = shared_areas(boxes, page.boxes).sum(axis=1) > 0.6 * boxes[:, 2:].prod(axis=1)
    judged = on_labels & ~shared_areas(boxes, page.unsure).any(axis=1) & page.complete
    for box, overlap, is_judged in zip(boxes.tolist(), overlaps(boxes, page.boxes), judged, strict=True):
        if _FITS < overlap.max() < _SAME:
            yield page.texts[overlap.argmax()], Sample(page.ink, tuple(box))
        elif overlap.max() < _MISFITS and is_judged:
            yield NO_CHARACTER, Sample(page.ink, tuple(box))


def _proposed(detector: Detector, page: InkPage) -> Floats:
    scan, boxes = Scan.from_array(np.dstack([page.ink] * 3)), []
    for scale in _SCALES:
        detection = detector.detect_at(scan, scale, scaled(page.ink, scale))
        lines = (line for line in order(detection.found) if line.role != Role.RUBY)
        boxes += [cut.box for line in lines for cut in edge_cuts(line.found, detection) if cut.box.area]
    return np.array(boxes, np.float32).reshape(-1, 4)
