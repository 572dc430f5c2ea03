"""Builds an ONNX graph from stored weights, layer by layer, in float32 or int8."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fudeato_ocr.ink import Floats
from fudeato_ocr.networks import onnx_file

Arrays = Mapping[str, Floats]
INPUT = "input"
_NORM_EPSILON = 1e-5
_LARGEST_WEIGHT = 64
"""Processors without VNNI add two products in 16 bits, which larger weights would overflow."""


class Value(NamedTuple):
    name: str
    channels: int
    peak: float = 1.0
    """The largest activation to expect. In int8 it is 255."""


class Graph:
    """float32. A weight that is missing or has another shape raises KeyError or ValueError."""

    def __init__(self, weights: Arrays, shape: Sequence[int | str]) -> None:
        self._weights, self._source = weights, onnx_file.float_value(INPUT, shape)
        self._nodes: list[bytes] = []
        self._tensors: list[bytes] = []

    def finished(self, result: str, shape: Sequence[int | str]) -> bytes:
        return onnx_file.model(self._nodes, self._tensors, self._source, onnx_file.float_value(result, shape))

    def apply(self, operator: str, *inputs: str | Floats, **attributes: onnx_file.Attribute) -> str:
        names = [each if isinstance(each, str) else self._constant(each) for each in inputs]
        output = f"{operator}_{len(self._nodes)}"
        self._nodes.append(onnx_file.node(operator, names, output, attributes))
        return output

    def weight(self, name: str, *shape: int) -> Floats:
        return stored(self._weights, name, *shape).astype(np.float32)

    def folded(self, layer: str, norm: str, *shape: int) -> tuple[Floats, Floats]:
        """A layer's kernel and bias, with the batch normalisation after it folded in."""
        gain, shift, mean, variance = (
            self.weight(f"{norm}.{name}", shape[0]) for name in ("weight", "bias", "running_mean", "running_var")
        )
        factor = gain / np.sqrt(np.maximum(variance, 0) + _NORM_EPSILON)
        kernel = self.weight(f"{layer}.weight", *shape)
        kernel *= factor.reshape(-1, *[1] * (len(shape) - 1))
        return kernel, shift - mean * factor

    def ink(self, block: int = 1) -> Value:
        """The input, from 0 to 1, with each square of `block` pixels turned into channels."""
        return Value(self.apply("SpaceToDepth", INPUT, blocksize=block) if block > 1 else INPUT, block**2)

    def conv(self, name: str, x: Value, outputs: int, stride: int = 1, kernel: int = 3) -> Value:
        """Convolution, batch normalisation and ReLU."""
        weights = self.folded(f"{name}.conv", f"{name}.norm", outputs, x.channels, kernel, kernel)
        convolved = self.apply("Conv", x.name, *weights, strides=[stride] * 2, pads=[(kernel - 1) // 2] * 4)
        return Value(self.apply("Relu", convolved), outputs)

    def head(self, name: str, x: Value, ranges: Floats) -> str:
        """A last convolution, whose result is float32. int8 keeps each channel within its (lowest, highest)."""
        return self.apply("Conv", x.name, *self._plain(name, x, len(ranges)), pads=[1] * 4)

    def _plain(self, name: str, x: Value, outputs: int) -> tuple[Floats, Floats]:
        return self.weight(f"{name}.weight", outputs, x.channels, 3, 3), self.weight(f"{name}.bias", outputs)

    def residual(self, name: str, x: Value) -> Value:
        return self.add(x, self.conv(f"{name}.second", self.conv(f"{name}.first", x, x.channels), x.channels))

    def add(self, first: Value, second: Value) -> Value:
        return Value(self.apply("Add", first.name, second.name), first.channels)

    def doubled(self, x: Value) -> Value:
        scales = np.array([1, 1, 2, 2], np.float32)
        nearest = {"mode": "nearest", "coordinate_transformation_mode": "asymmetric", "nearest_mode": "floor"}
        return x._replace(name=self.apply("Resize", x.name, "", scales, **nearest))

    def as_float(self, x: Value) -> str:
        return x.name

    def _constant(self, values: Floats) -> str:
        name = f"constant_{len(self._tensors)}"
        self._tensors.append(onnx_file.tensor(name, values))
        return name


class Int8Graph(Graph):
    """Activations are bytes from 0 to their peak, so that rounding into a byte is the ReLU too.

    Batch normalisation says how each channel is spread. The peaks come from that, and need no sample pages.
    """

    def __init__(self, weights: Arrays, shape: Sequence[int | str], deviations: float) -> None:
        """A layer's peak lies this many standard deviations above the mean of its widest channel."""
        super().__init__(weights, shape)
        self._deviations = deviations

    def ink(self, block: int = 1) -> Value:
        x = super().ink(block)
        return x._replace(name=self.apply("QuantizeLinear", x.name, *_scale(x)))

    def conv(self, name: str, x: Value, outputs: int, stride: int = 1, kernel: int = 3) -> Value:
        weights, bias = self.folded(f"{name}.conv", f"{name}.norm", outputs, x.channels, kernel, kernel)
        gain, shift = (self.weight(f"{name}.norm.{each}", outputs) for each in ("weight", "bias"))
        result = Value("", outputs, max(float((shift + self._deviations * np.abs(gain)).max()), 1e-3))
        return self._convolved(x, weights, bias, result, stride)

    def head(self, name: str, x: Value, ranges: Floats) -> str:
        (weights, bias), lowest, spans = self._plain(name, x, len(ranges)), ranges[:, 0], np.ptp(ranges, axis=1)
        shares = self._convolved(x, weights / spans[:, None, None, None], (bias - lowest) / spans, Value("", len(bias)))
        return self.apply("Add", self.apply("Mul", self.as_float(shares), spans[:, None, None]), lowest[:, None, None])

    def _convolved(self, x: Value, weights: Floats, bias: Floats, result: Value, stride: int = 1) -> Value:
        outputs, _, kernel, _ = weights.shape
        steps = np.maximum(np.abs(weights).max(axis=(1, 2, 3)) / _LARGEST_WEIGHT, 1e-6)
        rounded = np.rint(weights / steps[:, None, None, None]).astype(np.int8), steps, np.zeros(outputs, np.int8)
        whole_bias = np.rint(bias / (steps * _scale(x)[0])).clip(-(2**30), 2**30).astype(np.int32)
        inputs = x.name, *_scale(x), *rounded, *_scale(result), whole_bias
        convolved = self.apply("QLinearConv", *inputs, strides=[stride] * 2, pads=[(kernel - 1) // 2] * 4)
        return result._replace(name=convolved)

    def add(self, first: Value, second: Value) -> Value:
        # The two seldom peak in one place.
        result = Value("", first.channels, float(np.hypot(first.peak, second.peak)))
        inputs = first.name, *_scale(first), second.name, *_scale(second), *_scale(result)
        return result._replace(name=self.apply(f"{onnx_file.RUNTIME_DOMAIN}.QLinearAdd", *inputs))

    def as_float(self, x: Value) -> str:
        return self.apply("DequantizeLinear", x.name, *_scale(x))


def stored(weights: Arrays, name: str, *shape: int) -> Floats:
    if weights[name].shape != shape:
        raise ValueError(f"{name} has the shape {weights[name].shape}, not {shape}")
    return weights[name]


def _scale(x: Value) -> tuple[Floats, Floats]:
    return np.array(x.peak / 255, np.float32), np.array(0, np.uint8)
