"""The detector, to be trained. `networks.detector` reads with the same layers."""

from torch import Tensor, nn
from torch.nn import functional

from fudeato_ocr.networks.detector import STRIDE, Map
from fudeato_ocr.training.modules.layers import Conv, Residual


class DetectorModule(nn.Module):
    """Ink [n, 1, h, w] from 0 to 1 gives [n, len(Map), h / 4, w / 4]; the first five maps are logits."""

    def __init__(self) -> None:
        super().__init__()
        self.fine = nn.Sequential(nn.PixelUnshuffle(STRIDE), Conv(STRIDE**2, 32), Conv(32, 32))
        self.middle = nn.Sequential(Conv(32, 64, 2), Residual(64))
        self.coarse = nn.Sequential(Conv(64, 96, 2), Residual(96))
        self.context = nn.Sequential(Conv(96, 96, 2), Residual(96))
        self.up_coarse = Conv(96, 64)
        self.up_middle = nn.Sequential(Conv(64, 64), Conv(64, 32, kernel=1))
        self.up_fine = Conv(32, 32)
        self.head = nn.Conv2d(32, len(Map), 3, padding=1)
        assert self.head.bias is not None
        self.head.bias.data[: Map.INK] = -4.0
        self.head.bias.data[Map.LOG_WIDTH : Map.OFFSET_X] = 1.6

    def forward(self, ink: Tensor) -> Tensor:
        fine = self.fine(ink)
        middle = self.middle(fine)
        coarse = self.coarse(middle)
        x = self.up_coarse(coarse + _doubled(self.context(coarse)))
        x = self.up_middle(middle + _doubled(x))
        maps: Tensor = self.head(self.up_fine(fine + _doubled(x)))
        return maps.float()


def _doubled(x: Tensor) -> Tensor:
    return functional.interpolate(x, scale_factor=2.0)
