import numpy as np
import onnx
import pytest
import torch

from fudeato_ocr.classify.crops import cut_from_scan, normalised
from fudeato_ocr.errors import ModelError
from fudeato_ocr.images import Scan
from fudeato_ocr.networks import session
from fudeato_ocr.networks.classifier import ClassifierNetwork, tower_graph
from fudeato_ocr.networks.column import column_graph
from fudeato_ocr.networks.detector import DetectorNetwork, detector_graph
from fudeato_ocr.networks.precision import checked_classifier, drawn_page
from fudeato_ocr.networks.session import Precision
from fudeato_ocr.training.export import classifier_module, detector_module, export_classifier, export_detector
from tests.recognition.reading_support import aligned, pixels, shipped_reader


@pytest.fixture(scope="module")
def model():
    return shipped_reader().model


@pytest.fixture(scope="module")
def squares():
    return cut_from_scan(Scan.from_array(pixels()), [glyph.box for glyph in aligned().glyphs[:48]])


@pytest.mark.parametrize("int8", [True, False])
def test_the_graphs_are_valid_onnx(model, int8):
    towers = [tower_graph(model.classifier.weights, tower, int8) for tower in range(2)]
    for graph in (detector_graph(model.detector.weights, int8), *towers, column_graph(model.parts["ledger"])):
        onnx.checker.check_model(onnx.load_from_string(graph), full_check=True)


@torch.no_grad()
def test_float32_answers_as_torch_does(model, squares):
    crops, ink = normalised(squares), drawn_page()
    classifier = ClassifierNetwork(model.classifier.weights, Precision.FLOAT32)
    logits = classifier_module(classifier)(torch.from_numpy(crops)).numpy()
    assert np.allclose(classifier.logits(classifier.embed(crops)), logits, atol=0.01)
    maps = detector_module(model.detector)(torch.from_numpy(ink)).numpy()
    assert np.allclose(DetectorNetwork(model.detector.weights, Precision.FLOAT32)(ink), maps, atol=0.01)


def test_the_shipped_weights_pass_in_int8(model, squares):
    assert export_classifier(classifier_module(model.classifier), normalised(squares)).precision == Precision.INT8
    assert export_detector(detector_module(model.detector), drawn_page()).precision == Precision.INT8


def test_weights_that_int8_would_spoil_read_in_float32(model, squares):
    module = classifier_module(model.classifier)
    for tower in module.towers:
        tower.body[-1].norm.running_var /= 400
    exported = export_classifier(module, normalised(squares))
    assert exported.precision == checked_classifier(exported.weights).precision == Precision.FLOAT32


def test_a_module_that_its_graph_does_not_match_is_refused(model, squares):
    module = classifier_module(model.classifier)
    module.towers[0].body.append(torch.nn.Sigmoid())
    with pytest.raises(ModelError, match="answers differently"):
        export_classifier(module, normalised(squares))


def test_the_second_tower_is_spared_most_glyphs_and_the_readings_stay(model, squares, monkeypatch):
    neural, seen, embed = shipped_reader().neural, [], model.classifier.embed_by_tower
    both = neural.predict(squares).logits
    monkeypatch.setattr(model.classifier, "embed_by_tower", lambda n, crops: seen.append(len(crops)) or embed(n, crops))
    assert np.array_equal(neural.glance(squares).logits.argmax(axis=1), both.argmax(axis=1))
    assert 0 < seen[1] < 0.7 * seen[0]


def test_a_graphics_card_is_preferred_and_given_float32(monkeypatch):
    offered = ["AzureExecutionProvider", "CUDAExecutionProvider", "CPUExecutionProvider"]
    monkeypatch.setattr("onnxruntime.get_available_providers", lambda: offered)
    assert (session.graphics_providers(), session.in_int8(Precision.INT8)) == (["CUDAExecutionProvider"], False)
