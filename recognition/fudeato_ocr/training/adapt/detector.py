"""Fine-tunes the detector on pages whose every character has a box."""

from collections.abc import Sequence
from dataclasses import replace

import torch
from torch import Tensor

from fudeato_ocr.model import Model
from fudeato_ocr.networks.detector import Map
from fudeato_ocr.training.data.page_batches import PageBatches, detector_loss
from fudeato_ocr.training.export import detector_module, export_detector
from fudeato_ocr.training.labelled_pages import InkPage
from fudeato_ocr.training.loop import Progress, fit
from fudeato_ocr.training.modules.layers import frozen
from fudeato_ocr.training.stage_batches import sheets_by_book

_BATCH = 8
_RATE = 0.00032
"""Fewer steps at a higher rate unsettle the detector more, and teach it less."""
_MEMORY = 0.1
"""The share of each target that is the old detector's answer."""
_CLEAN_SHARE = 0.75
"""The worn rest keeps it ready for other paper and other scales."""


def teach_detector(model: Model, pages: Sequence[InkPage], steps: int, seed: int, progress: Progress) -> Model:
    books = sheets_by_book(list(pages))
    if not books:
        return model
    network = detector_module(model.detector)
    teacher = frozen(network)
    batches = PageBatches(books, None, seed, _CLEAN_SHARE)

    def loss(device: torch.device) -> Tensor:
        network.eval()
        inks, targets, weights = (tensor.to(device) for tensor in batches.batch(_BATCH))
        with torch.no_grad():
            before = teacher.to(device)(inks)
            before[:, : Map.LOG_WIDTH].sigmoid_()
        targets = targets.lerp(before, _MEMORY)
        # The pages give ruby no boxes, so all that is known about it is what the old detector knows.
        targets[:, Map.RUBY] = before[:, Map.RUBY] * (1 - targets[:, Map.CENTRE])
        weights[:, Map.RUBY] = 1
        return detector_loss(network(inks), targets, weights)

    fit(network, loss, steps, _RATE, progress)
    return replace(model, detector=export_detector(network, batches.batch(_BATCH)[0].numpy()))
