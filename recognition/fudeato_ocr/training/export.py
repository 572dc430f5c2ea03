"""Between torch's modules and the networks that read. No network is handed on before it answers as its module does."""

from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np
import torch
from torch import nn

from fudeato_ocr.errors import ModelError
from fudeato_ocr.ink import Floats
from fudeato_ocr.networks.classifier import ClassifierNetwork
from fudeato_ocr.networks.column import ColumnNetwork
from fudeato_ocr.networks.detector import DetectorNetwork
from fudeato_ocr.networks.graph import Arrays
from fudeato_ocr.networks.precision import embeddings_agree, maps_agree
from fudeato_ocr.networks.session import Precision
from fudeato_ocr.training.modules.classifier import ClassifierModule
from fudeato_ocr.training.modules.column import ColumnModule
from fudeato_ocr.training.modules.detector import DetectorModule
from fudeato_ocr.training.modules.layers import Module

Network = TypeVar("Network")


def detector_module(network: DetectorNetwork) -> DetectorModule:
    return _filled(DetectorModule(), network.weights)


def classifier_module(network: ClassifierNetwork) -> ClassifierModule:
    return _filled(ClassifierModule(len(network.prototypes), network.towers), network.weights)


@torch.no_grad()
def export_detector(module: DetectorModule, ink: Floats) -> DetectorNetwork:
    """`ink` is a sample of what it will read, as the network takes it."""
    weights, original = _weights(module), module.eval()(torch.from_numpy(ink)).numpy()
    networks = (DetectorNetwork(weights, precision) for precision in Precision)
    return _first_faithful("detector", networks, lambda network: maps_agree(network(ink), original))


@torch.no_grad()
def export_classifier(module: ClassifierModule, crops: Floats) -> ClassifierNetwork:
    """`crops` are a sample of what it will read, as the network takes them."""
    weights, original = _weights(module), module.eval().embed(torch.from_numpy(crops)).numpy()
    networks = (ClassifierNetwork(weights, precision) for precision in Precision)
    return _first_faithful("classifier", networks, lambda network: embeddings_agree(network.embed(crops), original))


@torch.no_grad()
def export_column(module: ColumnModule, ink: Floats) -> Arrays:
    """It is a part of a model, so only its weights are kept."""
    weights, original = _weights(module), module.eval()(torch.from_numpy(ink))[0].numpy()
    tolerance = 0.02 * np.abs(original).max()
    _first_faithful(
        "column network", [ColumnNetwork(weights)], lambda it: np.allclose(it(ink)[0], original, 0, tolerance)
    )
    return weights


def _first_faithful(name: str, networks: Iterable[Network], is_faithful: Callable[[Network], bool]) -> Network:
    for network in filter(is_faithful, networks):
        return network
    raise ModelError(f"The trained {name} answers differently in ONNX Runtime than in torch, so it is not used.")


def _weights(module: nn.Module) -> Arrays:
    """Half precision loses nothing measurable in the kernels; the small vectors keep theirs."""
    return {name: (w.half() if w.ndim > 1 else w).cpu().numpy().copy() for name, w in module.state_dict().items()}


def _filled(module: Module, weights: Arrays) -> Module:
    module.load_state_dict({name: torch.tensor(array) for name, array in weights.items()})
    return module.eval()
