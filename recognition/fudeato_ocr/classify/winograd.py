"""Winograd's convolution for the classifier's 6 by 6 maps, where most of its time goes.

It needs a third of the products of torch's direct convolution. torch's NNPACK back end gains nothing at this size.
"""

import numpy as np
import torch
from torch import Tensor, nn

from fudeato_ocr.ink import Floats
from fudeato_ocr.layers import Conv

SIDE = 6
_POINTS = (0, 1, -1, 2, -2, 0.5, -0.5)
"""With infinity, one for each row of the padded map. Small ones keep the rounding error near 1e-5."""


class WholeMapConv(nn.Module):
    """Gives what a 3 by 3 convolution with a stride and a padding of 1 does, in float32."""

    def __init__(self, conv: nn.Conv2d) -> None:
        super().__init__()
        padded_map = np.linalg.inv(_powers(SIDE + 2)).T
        # The padding is zero, so its columns are left out.
        self.into, self.back = _both_axes(padded_map[:, 1:-1]), _both_axes(_powers(SIDE).T)
        self.kernels = torch.einsum("pk,oik->pio", _both_axes(_powers(3)), conv.weight.flatten(2)).contiguous()
        self.bias = conv.bias

    def forward(self, maps: Tensor) -> Tensor:
        at_points = self.into @ maps.permute(0, 2, 3, 1).flatten(1, 2)
        result = self.back @ torch.bmm(at_points.transpose(0, 1), self.kernels).transpose(0, 1)
        if self.bias is not None:
            result += self.bias
        return result.view(len(maps), SIDE, SIDE, -1).permute(0, 3, 1, 2)


def speed_up(block: nn.Module) -> None:
    """`block` has passed `for_reading`, and all of its maps are `SIDE` by `SIDE`."""
    for layer in list(block.modules()):
        if isinstance(layer, Conv):
            layer.add_module("conv", WholeMapConv(layer.conv))


def _powers(count: int) -> Floats:
    """Evaluates a polynomial of `count` coefficients at each point."""
    return np.vstack([np.vander(_POINTS, count, increasing=True), np.eye(count)[-1]])


def _both_axes(transform: Floats) -> Tensor:
    return torch.from_numpy(np.kron(transform, transform)).float()
