"""Runs a graph in ONNX Runtime, on a graphics card where it has one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import StrEnum

import numpy as np
import onnxruntime

from fudeato_ocr.ink import Floats
from fudeato_ocr.networks.graph import INPUT

_CPU = "CPUExecutionProvider"
_GRAPHICS = ("CUDAExecutionProvider", "MIGraphXExecutionProvider", "ROCMExecutionProvider", "DmlExecutionProvider")
_ONLY_ERRORS = 3
_cores = ContextVar("cores", default=0)


class Precision(StrEnum):
    INT8 = "int8"
    FLOAT32 = "float32"


def graphics_providers() -> list[str]:
    return [name for name in _GRAPHICS if name in onnxruntime.get_available_providers()]


def in_int8(precision: Precision) -> bool:
    """The integer operators run only on the processor."""
    return precision == Precision.INT8 and not graphics_providers()


def usable_cores() -> int:
    """OMP_NUM_THREADS limits ONNX Runtime here as it does NumPy and torch."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, int(limit))) if limit.isdecimal() else cores


@contextmanager
def cores_for_each_network(cores: int) -> Iterator[None]:
    """For those that are loaded meanwhile, where several pages will be read at once."""
    token = _cores.set(cores)
    try:
        yield
    finally:
        _cores.reset(token)


class Session:
    def __init__(self, graph: bytes) -> None:
        options = onnxruntime.SessionOptions()
        options.log_severity_level = _ONLY_ERRORS
        options.intra_op_num_threads = _cores.get() or usable_cores()
        # Between two runs the cores are needed for decoding, and for other workers.
        options.add_session_config_entry("session.force_spinning_stop", "1")
        if os.environ.get("OMP_WAIT_POLICY") == "PASSIVE":
            # A site's workers ask for this: a thread that spins takes a core from the web server.
            options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        # Pages differ in size, so a plan or a pool made for one would only hold on to memory.
        options.enable_mem_pattern = options.enable_cpu_mem_arena = False
        self._session = onnxruntime.InferenceSession(graph, options, [*graphics_providers(), _CPU])
        # It would keep the graph, to fall back on another provider.
        self._session.disable_fallback()
        self._session._model_bytes = None

    def __call__(self, values: Floats) -> Floats:
        return np.asarray(self._session.run(None, {INPUT: values})[0])
