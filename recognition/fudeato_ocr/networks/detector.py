"""The fully convolutional detector (after Takagi et al.), sized for a processor."""

from enum import IntEnum

import numpy as np

from fudeato_ocr.ink import Floats
from fudeato_ocr.networks.graph import Arrays, Graph, Int8Graph
from fudeato_ocr.networks.session import Precision, Session, in_int8

STRIDE = 4
"""Input pixels to a cell of the maps."""
PADDING = 32
"""Input sides are multiples of this."""
DETECTOR_SCALE = 0.5
"""The detector sees the ink at half the classifier's scale."""
_DEVIATIONS = 8.0
"""Most of a page is bare paper, so writing lies far out."""


class Map(IntEnum):
    CENTRE = 0
    RUBY = 1
    INK = 2
    TOP = 3
    BOTTOM = 4
    LOG_WIDTH = 5
    LOG_HEIGHT = 6
    OFFSET_X = 7
    OFFSET_Y = 8


_RANGES = np.array([(-4, 4)] * Map.LOG_WIDTH + [(-0.5, 4.5)] * 2 + [(-1.5, 1.5)] * 2, np.float32)
"""Of each map, in int8. They span scores of 2% to 98%, and boxes of up to 90 cells."""


class DetectorNetwork:
    """Ink [n, 1, h, w] from 0 to 1 gives [n, len(Map), h / 4, w / 4]; the first five maps are logits."""

    def __init__(self, weights: Arrays, precision: Precision) -> None:
        self.weights, self.precision = weights, precision
        self._session = Session(detector_graph(weights, in_int8(precision)))

    def __call__(self, ink: Floats) -> Floats:
        return self._session(ink)


def detector_graph(weights: Arrays, int8: bool) -> bytes:
    shape = "pages", 1, "height", "width"
    net = Int8Graph(weights, shape, _DEVIATIONS) if int8 else Graph(weights, shape)
    fine = net.conv("fine.2", net.conv("fine.1", net.ink(STRIDE), 32), 32)
    middle = net.residual("middle.1", net.conv("middle.0", fine, 64, 2))
    coarse = net.residual("coarse.1", net.conv("coarse.0", middle, 96, 2))
    context = net.residual("context.1", net.conv("context.0", coarse, 96, 2))
    x = net.conv("up_coarse", net.add(coarse, net.doubled(context)), 64)
    x = net.conv("up_middle.1", net.conv("up_middle.0", net.add(middle, net.doubled(x)), 64), 32, kernel=1)
    x = net.conv("up_fine", net.add(fine, net.doubled(x)), 32)
    return net.finished(net.head("head", x, _RANGES), ("pages", len(Map), "rows", "columns"))
