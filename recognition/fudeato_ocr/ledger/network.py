"""A small network that slides down a ledger's column, and says for each row what stands there and where a cut is."""

import torch
from torch import Tensor, nn

from fudeato_ocr.layers import Conv, Residual
from fudeato_ocr.model import Arrays

COLUMN_WIDTH = 48
INK_WIDTH = 43
"""A column is scaled until its ink is this wide."""
ROW = 4
"""Input pixels to a row of the output. Input heights are multiples of twice this."""
AMOUNT_CHARACTERS = "一高壱弐二三四五六七八九拾十百千万石斗升合夕勺才"
PAPER, OTHER_TEXT, FIRST_CHARACTER = 0, 1, 2
CLASSES = FIRST_CHARACTER + len(AMOUNT_CHARACTERS)


class ColumnNetwork(nn.Module):
    """Ink [n, 1, h, 48] from 0 to 1 gives class logits [n, CLASSES, h / 4] and logits of a cut above each row."""

    def __init__(self, channels: int = 144) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            Conv(1, 32, 2, kernel=4), Conv(32, 64, 2), Residual(64), Conv(64, 96, 2), Residual(96)
        )
        self.across = nn.Sequential(nn.Dropout(0.15), *_along(96 * COLUMN_WIDTH // 8, channels, kernel=1))
        self.context = nn.ModuleList(nn.Sequential(*_along(channels, channels, kernel=3)) for _ in range(4))
        self.head = nn.Conv1d(channels, 2 * (CLASSES + 1), 3, padding=1)

    def forward(self, ink: Tensor) -> tuple[Tensor, Tensor]:
        x = self.across(self.shapes(ink).transpose(2, 3).flatten(1, 2))
        for layer in self.context:
            x = x + layer(x)
        rows = self.head(x).float().unflatten(1, (CLASSES + 1, 2)).transpose(2, 3).flatten(2)
        return rows[:, :CLASSES], rows[:, CLASSES]

    def to_arrays(self) -> Arrays:
        return {name: (w.half() if w.ndim > 1 else w).numpy() for name, w in self.state_dict().items()}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "ColumnNetwork":
        network = cls()
        network.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})
        return network.eval()


def _along(inputs: int, outputs: int, kernel: int) -> list[nn.Module]:
    return [nn.Conv1d(inputs, outputs, kernel, padding=kernel // 2, bias=False), nn.BatchNorm1d(outputs), nn.ReLU()]
