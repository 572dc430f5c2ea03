"""A small network that slides down a ledger's column, and says for each row what stands there and where a cut is."""

import numpy as np

from fudeato_ocr.ink import Floats
from fudeato_ocr.networks.graph import Arrays, Graph
from fudeato_ocr.networks.session import Session

COLUMN_WIDTH = 48
INK_WIDTH = 43
"""A column is scaled until its ink is this wide."""
ROW = 4
"""Input pixels to a row of the output. Input heights are multiples of twice this."""
AMOUNT_CHARACTERS = "一高壱弐二三四五六七八九拾十百千万石斗升合夕勺才"
PAPER, OTHER_TEXT, FIRST_CHARACTER = 0, 1, 2
CLASSES = FIRST_CHARACTER + len(AMOUNT_CHARACTERS)
CHANNELS = 144


class ColumnNetwork:
    """Ink [n, 1, h, 48] from 0 to 1 gives class logits [n, CLASSES, h / 4] and logits of a cut above each row."""

    def __init__(self, weights: Arrays) -> None:
        self._session = Session(column_graph(weights))

    def __call__(self, ink: Floats) -> tuple[Floats, Floats]:
        pairs = self._session(ink)
        rows = pairs.reshape(len(ink), CLASSES + 1, 2, -1).swapaxes(2, 3).reshape(len(ink), CLASSES + 1, -1)
        return rows[:, :CLASSES], rows[:, CLASSES]


def column_graph(weights: Arrays) -> bytes:
    net, outputs, across = Graph(weights, ("columns", 1, "height", COLUMN_WIDTH)), 2 * (CLASSES + 1), 12 * COLUMN_WIDTH

    def along(x: str, name: str, first: int, inputs: int, kernel: int) -> str:
        folded = net.folded(f"{name}.{first}", f"{name}.{first + 1}", CHANNELS, inputs, kernel)
        return net.apply("Relu", net.apply("Conv", x, *folded, pads=[kernel // 2] * 2))

    shapes = net.residual("shapes.2", net.conv("shapes.1", net.conv("shapes.0", net.ink(), 32, 2, kernel=4), 64, 2))
    shapes = net.residual("shapes.4", net.conv("shapes.3", shapes, 96, 2))
    x = net.apply(
        "Reshape", net.apply("Transpose", shapes.name, perm=[0, 1, 3, 2]), np.array([0, across, -1], np.int64)
    )
    x = along(x, "across", 1, across, 1)
    for layer in range(4):
        x = net.apply("Add", x, along(x, f"context.{layer}", 0, CHANNELS, 3))
    head = net.weight("head.weight", outputs, CHANNELS, 3), net.weight("head.bias", outputs)
    return net.finished(net.apply("Conv", x, *head, pads=[1, 1]), ("columns", outputs, "rows"))
