"""Nearest points. SciPy's trees would do, but importing them takes longer than reading a page."""

import cv2
import numpy as np

from fudeato_ocr.ink import Floats


def nearest(points: Floats, among: Floats, count: int = 1) -> tuple[Floats, Floats]:
    """Distances and indices, each [len(points), count], nearest first."""
    return cv2.batchDistance(points.astype(np.float32), among.astype(np.float32), cv2.CV_32F, K=min(count, len(among)))
