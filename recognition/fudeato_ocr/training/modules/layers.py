"""What the networks share: their building blocks, and how their training is made fast."""

import copy
from functools import cache
from typing import TypeVar

import torch
from torch import Tensor, nn
from torch.nn.utils.fusion import fuse_conv_bn_eval

Module = TypeVar("Module", bound=nn.Module)


class Conv(nn.Module):
    def __init__(self, inputs: int, outputs: int, stride: int = 1, kernel: int = 3) -> None:
        super().__init__()
        self.conv = nn.Conv2d(inputs, outputs, kernel, stride, (kernel - 1) // 2, bias=False)
        self.norm: nn.Module = nn.BatchNorm2d(outputs)

    def forward(self, x: Tensor) -> Tensor:
        return torch.relu_(self.norm(self.conv(x)))


class Residual(nn.Module):
    def __init__(self, channels: int) -> None:
        super().__init__()
        self.first, self.second = Conv(channels, channels), Conv(channels, channels)

    def forward(self, x: Tensor) -> Tensor:
        return torch.add(x, self.second(self.first(x)))


@cache
def has_fast_bfloat16() -> bool:
    """Without the processor's help bfloat16 is emulated, and slower than float32."""
    return bool(torch.cpu._is_amx_tile_supported() or torch.cpu._is_avx512_bf16_supported())


def frozen(network: Module) -> Module:
    """A copy that cannot be trained, with each normalisation folded into its convolution."""
    fused = copy.deepcopy(network).cpu().eval().requires_grad_(False)
    for layer in fused.modules():
        if isinstance(layer, Conv) and isinstance(layer.norm, nn.BatchNorm2d):
            layer.conv, layer.norm = fuse_conv_bn_eval(layer.conv, layer.norm), nn.Identity()
    for layer in fused.modules():
        if isinstance(layer, nn.Conv2d):
            layer.weight.data = layer.weight.data.contiguous(memory_format=torch.channels_last)
        if isinstance(layer, nn.Conv2d | nn.Linear) and has_fast_bfloat16():
            layer.bfloat16()
    return fused


def mixed_precision(device: torch.device) -> torch.autocast:
    fast = torch.cuda.is_bf16_supported() if device.type == "cuda" else device.type == "cpu" and has_fast_bfloat16()
    return torch.autocast("cuda" if device.type == "cuda" else "cpu", torch.bfloat16, enabled=fast)
