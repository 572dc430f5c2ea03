"""Writes the few messages of onnx.proto that a graph needs.

The `onnx` package would do it too, but importing it takes longer than reading a page. The tests check with it.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from fudeato_ocr.ink import Floats

Attribute = int | str | Sequence[int]
RUNTIME_DOMAIN = "com.microsoft"
_IR_VERSION, _OPSET = 8, 17
_ELEMENT_TYPES = {"float32": 1, "uint8": 2, "int8": 3, "int32": 6, "int64": 7}
_INT, _STRING, _INTS = 2, 3, 7


def model(nodes: Iterable[bytes], tensors: Iterable[bytes], source: bytes, result: bytes) -> bytes:
    graph = (
        _fields(1, *nodes) + _fields(2, "fudeato") + _fields(5, *tensors) + _fields(11, source) + _fields(12, result)
    )
    opsets = _fields(1, "") + _fields(2, _OPSET), _fields(1, RUNTIME_DOMAIN) + _fields(2, 1)
    return _fields(1, _IR_VERSION) + _fields(7, graph) + _fields(8, *opsets)


def node(operator: str, inputs: Sequence[str], output: str, attributes: Mapping[str, Attribute]) -> bytes:
    """An operator outside the standard is named with its domain: com.microsoft.QLinearAdd."""
    domain, _, name = operator.rpartition(".")
    described = (_attribute(key, value) for key, value in attributes.items())
    return _fields(1, *inputs) + _fields(2, output) + _fields(4, name) + _fields(5, *described) + _fields(7, domain)


def tensor(name: str, values: Floats) -> bytes:
    data = values.astype(values.dtype.newbyteorder("<"), copy=False).tobytes()
    return (
        _fields(1, *values.shape) + _fields(2, _ELEMENT_TYPES[values.dtype.name]) + _fields(8, name) + _fields(9, data)
    )


def float_value(name: str, shape: Sequence[int | str]) -> bytes:
    """A side that is given by name may have any length."""
    sides = (_fields(2 if isinstance(side, str) else 1, side) for side in shape)
    described = _fields(1, _ELEMENT_TYPES[np.float32.__name__]) + _fields(2, _fields(1, *sides))
    return _fields(1, name) + _fields(2, _fields(1, described))


def _attribute(name: str, value: Attribute) -> bytes:
    if isinstance(value, int):
        return _fields(1, name) + _fields(3, value) + _fields(20, _INT)
    if isinstance(value, str):
        return _fields(1, name) + _fields(4, value) + _fields(20, _STRING)
    return _fields(1, name) + _fields(8, *value) + _fields(20, _INTS)


def _fields(number: int, *values: int | str | bytes) -> bytes:
    parts: list[bytes] = []
    for value in values:
        if isinstance(value, int):
            parts += _varint(number << 3), _varint(value)
        else:
            data = value.encode() if isinstance(value, str) else value
            parts += _varint(number << 3 | 2), _varint(len(data)), data
    return b"".join(parts)


def _varint(value: int) -> bytes:
    data, value = bytearray(), value % 2**64
    while value > 127:
        data.append(value & 127 | 128)
        value >>= 7
    return bytes([*data, value])
