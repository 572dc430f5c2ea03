"""The character classifier: residual towers whose embeddings are averaged, and a head that compares unit vectors."""

from collections.abc import Iterable

import numpy as np

from fudeato_ocr.ink import Floats, unit_rows
from fudeato_ocr.networks.graph import INPUT, Arrays, Graph, Int8Graph, stored
from fudeato_ocr.networks.session import Precision, Session, in_int8

CROP_SIZE = 48
EMBEDDING_SIZE = 256
COSINE_SCALE = 24.0
MOST_TOWERS = 8
_DEVIATIONS = 6.0
_BATCH = 32


class ClassifierNetwork:
    """Crops are [n, 1, 48, 48]. Training takes the class priors out, so the logits are likelihoods."""

    def __init__(self, weights: Arrays, precision: Precision) -> None:
        self.weights, self.precision = weights, precision
        prototypes = stored(weights, "prototypes", len(weights["prototypes"]), EMBEDDING_SIZE)
        self.prototypes = unit_rows(prototypes.astype(np.float32))
        # NumPy's threads would go on spinning after the product, on the cores that the towers need next.
        self._head = Session(head_graph(self.prototypes))
        self._towers = [Session(tower_graph(weights, n, in_int8(precision))) for n in range(towers_in(weights))]

    @property
    def towers(self) -> int:
        return len(self._towers)

    def embed_by_tower(self, tower: int, crops: Floats) -> Floats:
        batches = (self._towers[tower](crops[start : start + _BATCH]) for start in range(0, len(crops), _BATCH))
        return unit_rows(np.concatenate([np.zeros((0, EMBEDDING_SIZE), np.float32), *batches]))

    def embed(self, crops: Floats) -> Floats:
        return unit_rows(np.sum([self.embed_by_tower(tower, crops) for tower in range(self.towers)], axis=0))

    def logits(self, embeddings: Floats) -> Floats:
        return self._head(embeddings.astype(np.float32, copy=False))


def head_graph(prototypes: Floats) -> bytes:
    net = Graph({}, ("crops", EMBEDDING_SIZE))
    return net.finished(net.apply("Gemm", INPUT, COSINE_SCALE * prototypes, transB=1), ("crops", len(prototypes)))


def tower_graph(weights: Arrays, tower: int, int8: bool) -> bytes:
    shape = "crops", 1, CROP_SIZE, CROP_SIZE
    net = Int8Graph(weights, shape, _DEVIATIONS) if int8 else Graph(weights, shape)
    body, neck = f"towers.{tower}.body", f"towers.{tower}.neck"
    if tower % 2:
        x = net.conv(f"{body}.1", net.conv(f"{body}.0", net.ink(), 32, 2, kernel=5), 64, 2)
    else:
        x = net.conv(f"{body}.1", net.ink(4), 64)
    x = net.conv(f"{body}.3", net.residual(f"{body}.2", x), 128, 2)
    for block in (4, 5, 6):
        x = net.residual(f"{body}.{block}", x)
    features = net.apply("Flatten", net.as_float(net.conv(f"{body}.7", x, 256, 2)))
    linear = net.folded(f"{neck}.1", f"{neck}.2", EMBEDDING_SIZE, 256 * 9)
    return net.finished(net.apply("Gemm", features, *linear, transB=1), ("crops", EMBEDDING_SIZE))


def towers_in(weight_names: Iterable[str]) -> int:
    return min(len({name.split(".")[1] for name in weight_names if name.startswith("towers.")}), MOST_TOWERS) or 1
