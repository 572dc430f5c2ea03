"""A training run: the recipe's stages in order, each leaving its result in the work folder."""

import json
import random
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import safetensors.numpy
import torch
from safetensors.torch import load_file, save
from torch import nn

from fudeato_ocr.images import Scan
from fudeato_ocr.model import DOCUMENTS, Arrays, Model
from fudeato_ocr.model.calibration import Calibration
from fudeato_ocr.model.language import LanguageModel
from fudeato_ocr.networks.classifier import towers_in
from fudeato_ocr.networks.precision import drawn_crops, drawn_page
from fudeato_ocr.page import Box, Glyph
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.training.calibrate import fit_confidence, fit_decoding, trials_of
from fudeato_ocr.training.data.material import Material
from fudeato_ocr.training.data.reference_text import ReferenceText
from fudeato_ocr.training.data.self_labels import label_page
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.export import classifier_module, detector_module, export_classifier, export_detector
from fudeato_ocr.training.labelled_pages import InkPage, LabelledPage, read_labelled_pages
from fudeato_ocr.training.loop import Progress, fit
from fudeato_ocr.training.modules.classifier import ClassifierModule
from fudeato_ocr.training.modules.detector import DetectorModule
from fudeato_ocr.training.parts import make_parts
from fudeato_ocr.training.recipe import Stage
from fudeato_ocr.training.stage_batches import StageBatches

_CAUTION = 0.7
"""Taken off each confidence's log-odds: a few held-out books show only some of the ways in which a reading fails."""


class TrainingRun:
    def __init__(self, material: Material, work: Path) -> None:
        self.material, self.recipe, self.work = material, material.recipe, work
        work.mkdir(parents=True, exist_ok=True)

    def result(self, stage: Stage) -> Path:
        return self.work / f"{stage.name}.{'json' if stage.kind in ('align', 'calibrate') else 'safetensors'}"

    def run(self, stage: Stage, progress: Progress | None = None) -> None:
        seed = random.Random(f"{self.recipe.seed} {stage.name}").getrandbits(31)
        torch.manual_seed(seed)
        if stage.kind == "align":
            self._align(stage, progress)
        elif stage.kind == "calibrate":
            self._calibrate(stage)
        else:
            self._train(stage, seed, progress)

    def model(self) -> Model:
        """As far as the finished stages have brought it."""
        classes, calibration, start = self.material.classes, self._latest("calibrate"), self.material.start
        uncalibrated = start.calibration if start else Calibration()
        return Model(
            self.recipe.card,
            export_detector(self._detector(), drawn_page()),
            export_classifier(self._classifier(), drawn_crops()),
            classes,
            self._language("language", ()),
            Calibration(**json.loads(calibration.read_bytes())) if calibration else uncalibrated,
            self.parts() | self._documents(),
        )

    def parts(self, progress: Progress | None = None) -> dict[str, Arrays]:
        start = self.material.start
        return dict(start.parts) if start else make_parts(self.material, self.work, progress)

    def measured(self, model: Model) -> Model:
        reader, figures = Reader(model), {}
        for folder in self.recipe.measure:
            pages = read_labelled_pages(self.material.path(folder))
            figures[folder] = Score.of((page, reader.read(Scan.open(page.image))) for page in pages).figures()
        return replace(model, card=replace(model.card, figures=figures))

    def _language(self, name: str, without: Sequence[str]) -> LanguageModel:
        path = self.work / f"{name}.safetensors"
        if not path.exists():
            _write(path, safetensors.numpy.save(self.material.language(without).to_arrays()))
        return LanguageModel.from_arrays(safetensors.numpy.load_file(path))

    def _documents(self) -> dict[str, Arrays]:
        path = self.work / f"{DOCUMENTS}.safetensors"
        if not path.exists() and self.material.documents:
            _write(path, safetensors.numpy.save(self.material.document_ngrams().to_arrays(DOCUMENTS)))
        return {DOCUMENTS: safetensors.numpy.load_file(path)} if path.exists() else {}

    def _latest(self, kind: str) -> Path | None:
        results = (self.result(stage) for stage in reversed(self.recipe.stages) if stage.kind == kind)
        return next((path for path in results if path.exists()), None)

    def _detector(self) -> DetectorModule:
        network = detector_module(start.detector) if (start := self.material.start) else DetectorModule()
        if path := self._latest("detector"):
            network.load_state_dict(load_file(path))
        return network.eval()

    def _classifier(self, towers: int = 1) -> ClassifierModule:
        """Towers that no stage has trained yet start from nothing."""
        path, start = self._latest("classifier"), self.material.start
        weights = load_file(path) if path else classifier_module(start.classifier).state_dict() if start else {}
        network = ClassifierModule(len(self.material.classes), max(towers, towers_in(weights)))
        if weights:
            weights["prototypes"] = torch.cat([known := weights["prototypes"], network.prototypes.data[len(known) :]])
        network.load_state_dict(network.state_dict() | weights)
        return network.eval()

    def pages(self) -> list[LabelledPage]:
        """With the labels of the latest alignment on those that lacked some."""
        path = self._latest("align")
        labels = json.loads(path.read_bytes()) if path else {}
        return [_labelled(page, **labels[page.name]) if page.name in labels else page for page in self.material.pages]

    def _align(self, stage: Stage, progress: Progress | None) -> None:
        reader, labels = Reader(self.model()), {}
        works = {book: ReferenceText(self.material.text(name)) for book, name in self.recipe.close_texts.items()}
        for done, page in enumerate(self.material.pages, 1):
            if not page.complete and (page.text or page.book in works or not page.glyphs):
                page = label_page(reader, page, None if page.text else works.get(page.book))
                glyphs, ruby = ([(glyph.box, glyph.text) for glyph in each] for each in (page.glyphs, page.ruby))
                labels[page.name] = {"glyphs": glyphs, "ruby": ruby, "unsure": page.unsure, "complete": page.complete}
            if progress:
                progress(done, 0.0)
        _write(self.result(stage), json.dumps(labels).encode())

    def held_out(self) -> tuple[Model, list[LabelledPage]]:
        """The held-out pages, and the model with a language model that has not seen their text."""
        pages = [page for page in self.material.pages if page.book in self.recipe.held_out]
        language = self._language("held-out-language", [page.text for page in pages])
        return replace(self.model(), language=language), pages

    def _calibrate(self, stage: Stage) -> None:
        model, pages = self.held_out()
        trials = trials_of(model, pages)
        calibration = fit_confidence(replace(model, calibration=fit_decoding(model, trials)), trials)
        calibration = replace(calibration, sure_bias=round(calibration.sure_bias - _CAUTION, 3))
        _write(self.result(stage), json.dumps(asdict(calibration)).encode())

    def _train(self, stage: Stage, seed: int, progress: Progress | None) -> None:
        held_out = () if stage.with_held_out else self.recipe.held_out
        pages = [InkPage.of(page) for page in self.pages() if page.glyphs and page.book not in held_out]
        network: nn.Module
        trainee: nn.Module
        if stage.kind == "classifier":
            network = classifier = self._classifier(stage.tower)
            trainee = classifier.only_tower(stage.tower - 1)
        else:
            network = trainee = self._detector()
        sources = StageBatches(stage, self.material, pages, seed, self.model).sources()

        def loss(device: torch.device) -> torch.Tensor:
            return torch.stack([each.loss(trainee, stage.batch // len(sources), device) for each in sources]).mean()

        checkpoint = self.work / f"{stage.name}.checkpoint"
        fit(trainee, loss, stage.steps, stage.rate, progress, checkpoint)
        _write(self.result(stage), save({name: weight.contiguous() for name, weight in network.state_dict().items()}))
        checkpoint.unlink(missing_ok=True)


def _labelled(
    page: LabelledPage, glyphs: list[Any], unsure: list[Any], complete: bool, ruby: Sequence[Any] = ()
) -> LabelledPage:
    main, small = (tuple(Glyph(Box(*box), text) for box, text in each) for each in (glyphs, ruby))
    return replace(page, glyphs=main, ruby=small, unsure=tuple(Box(*box) for box in unsure), complete=complete)


def _write(path: Path, data: bytes) -> None:
    """A stage counts as finished once its file exists, so the file must never exist in part."""
    path.with_suffix(".new").write_bytes(data)
    path.with_suffix(".new").replace(path)
