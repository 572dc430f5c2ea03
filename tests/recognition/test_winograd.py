import numpy as np
import torch

from fudeato_ocr import layers
from fudeato_ocr.classify import neural, winograd
from fudeato_ocr.classify.crops import normalised
from fudeato_ocr.model import Model


def test_reading_in_float32_gives_the_trained_networks_logits(monkeypatch):
    for module in (layers, neural):
        monkeypatch.setattr(module, "has_fast_bfloat16", lambda: False)
    network = Model.load().classifier.eval()
    crops = np.random.default_rng(0).integers(256, size=(17, 48, 48), dtype=np.uint8)
    with torch.no_grad():
        expected = network(torch.from_numpy(normalised(crops))).numpy()
    classifier = neural.NeuralClassifier(network)
    assert any(isinstance(layer, winograd.WholeMapConv) for layer in classifier._network.modules())
    for count in (1, 17):
        np.testing.assert_allclose(classifier.look(crops[:count]).logits, expected[:count], atol=2e-3)
