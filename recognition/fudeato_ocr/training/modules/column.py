"""The ledger's column network, to be trained. `networks.column` reads with the same layers."""

from torch import Tensor, nn

from fudeato_ocr.networks.column import CHANNELS, CLASSES, COLUMN_WIDTH
from fudeato_ocr.training.modules.layers import Conv, Residual


class ColumnModule(nn.Module):
    """Ink [n, 1, h, 48] from 0 to 1 gives class logits [n, CLASSES, h / 4] and logits of a cut above each row."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            Conv(1, 32, 2, kernel=4), Conv(32, 64, 2), Residual(64), Conv(64, 96, 2), Residual(96)
        )
        self.across = nn.Sequential(nn.Dropout(0.15), *_along(96 * COLUMN_WIDTH // 8, CHANNELS, kernel=1))
        self.context = nn.ModuleList(nn.Sequential(*_along(CHANNELS, CHANNELS, kernel=3)) for _ in range(4))
        self.head = nn.Conv1d(CHANNELS, 2 * (CLASSES + 1), 3, padding=1)

    def forward(self, ink: Tensor) -> tuple[Tensor, Tensor]:
        x = self.across(self.shapes(ink).transpose(2, 3).flatten(1, 2))
        for layer in self.context:
            x = x + layer(x)
        rows = self.head(x).float().unflatten(1, (CLASSES + 1, 2)).transpose(2, 3).flatten(2)
        return rows[:, :CLASSES], rows[:, CLASSES]


def _along(inputs: int, outputs: int, kernel: int) -> list[nn.Module]:
    return [nn.Conv1d(inputs, outputs, kernel, padding=kernel // 2, bias=False), nn.BatchNorm1d(outputs), nn.ReLU()]
