"""Fine-tunes the classifier on a new hand, while the old classifier holds it to what it knew."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from fudeato_ocr import kana
from fudeato_ocr.classify.crops import cut, cut_all, normalised
from fudeato_ocr.classify.habits import find_habits
from fudeato_ocr.classify.neural import NO_CHARACTER, NeuralClassifier
from fudeato_ocr.ink import Floats
from fudeato_ocr.model import Model
from fudeato_ocr.networks.classifier import COSINE_SCALE
from fudeato_ocr.training.adapt.pseudo_glyphs import draw_pseudo_glyphs
from fudeato_ocr.training.data.glyph_bank import GlyphBank
from fudeato_ocr.training.data.glyph_batches import GlyphBatches, Wear
from fudeato_ocr.training.export import classifier_module, export_classifier
from fudeato_ocr.training.labelled_pages import InkPage
from fudeato_ocr.training.loop import Progress, fit
from fudeato_ocr.training.modules.classifier import ClassifierModule
from fudeato_ocr.training.modules.layers import frozen, mixed_precision

_BATCH, _PSEUDO_GLYPHS_IN_BATCH = 32, 16
_MOST_PSEUDO_GLYPHS, _MOST_FOR_HABITS = 12_000, 10_000
_RATE = 0.00035
_MEMORY = 5.0
"""The weight of seeing pseudo-glyphs as before, against reading the new glyphs right."""
_MARGIN = 0.1
"""Of the cosine. Most glyphs are read right from the start, and would teach nothing without it."""
_RIVALS, _SOFTENING = 2.0, 2.0
"""The weight of ranking each glyph's wrong readings as before, and what their logits are divided by."""
_MISREAD_TO_LEARN_A_HAND = 30
"""A lone page with fewer teaches only those characters. Moving the towers for so little does more harm than good."""
_OWN_SHAPE = 0.2
_NEW_IN_CONTEXT = 0.2
_UNSEEN_SHARE = 0.2
"""None of these characters is ever the answer in training, so a larger share would teach never to read them."""
_NO_CHARACTER_SHARE, _VOICED_SHARE = 0.1, 0.15


class _Student(nn.Module):
    """Only the prototypes of characters on the pages move. The rest would only ever be pushed away."""

    def __init__(self, network: ClassifierModule, taught: Sequence[int]) -> None:
        super().__init__()
        self.network, self.taught = network, list(taught)
        network.prototypes.requires_grad_(False)
        self.shifts = nn.Parameter(torch.zeros(len(taught), network.prototypes.shape[1]))

    def prototypes(self) -> Tensor:
        prototypes = functional.normalize(self.network.prototypes)
        prototypes[self.taught] = functional.normalize(prototypes[self.taught] + self.shifts)
        return prototypes


def teach_classifier(model: Model, pages: Sequence[InkPage], steps: int, seed: int, progress: Progress) -> Model:
    classes, network = _with_new_classes(model, pages)
    _teach_habits(network, model, pages)
    batches = _batches(classes, pages, seed)
    teacher = frozen(network)
    taught = np.flatnonzero(batches.shares).tolist()
    if len(pages) == 1 and len(misread := _misread(model, pages[0])) < _MISREAD_TO_LEARN_A_HAND:
        network.towers.requires_grad_(False)
        taught = [number for number in taught if classes[number] in misread]
    student = _Student(network, taught)
    pseudo_glyphs = draw_pseudo_glyphs(pages, min(steps * _PSEUDO_GLYPHS_IN_BATCH // 2, _MOST_PSEUDO_GLYPHS), seed)
    remembered = _embed(teacher, pseudo_glyphs)
    log_priors = _log_priors(model, classes, batches.shares)

    def loss(device: torch.device) -> Tensor:
        # A few pages are too narrow a sample to take the normalisation's statistics from.
        student.eval()
        crops, labels = (tensor.to(device) for tensor in batches.batch(_BATCH))
        drawn = batches.generator.integers(len(pseudo_glyphs), size=_PSEUDO_GLYPHS_IN_BATCH)
        embeddings = network.embed(torch.cat([crops, torch.from_numpy(pseudo_glyphs[drawn]).to(device)]))
        logits = COSINE_SCALE * (embeddings[:_BATCH] @ student.prototypes().T).float() + log_priors.to(device)
        drift = 1 - (embeddings[_BATCH:] * remembered[drawn].to(device)).sum(dim=1).mean()
        with torch.no_grad():
            before = teacher.to(device)(crops) + log_priors.to(device)
        right = functional.one_hot(labels, len(classes))
        misreading = functional.cross_entropy(logits - COSINE_SCALE * _MARGIN * right, labels)
        return misreading + _RIVALS * _reranking(logits, before, right) + _MEMORY * drift

    fit(student, loss, steps, _RATE, progress)
    network.prototypes = nn.Parameter(student.prototypes().detach())
    return replace(model, classifier=export_classifier(network, batches.batch(4 * _BATCH)[0].numpy()), classes=classes)


def _misread(model: Model, page: InkPage) -> list[str]:
    logits = NeuralClassifier(model).predict(cut_all(page.ink, page.boxes.tolist())).logits[:, 1:]
    best = (logits + np.log(model.language.priors(model.classes[1:]))).argmax(axis=1) + 1
    return [text for text, number in zip(page.texts, best, strict=True) if text != model.classes[number]]


def _reranking(logits: Tensor, before: Tensor, right: Tensor) -> Tensor:
    """How far the odds among the wrong readings have moved. They hold what the pages cannot teach: what looks alike."""
    new, old = ((each / _SOFTENING - 1e4 * right).log_softmax(dim=1) for each in (logits, before))
    return functional.kl_div(new, old, reduction="batchmean", log_target=True)


@torch.no_grad()
def _embed(teacher: ClassifierModule, inputs: Floats) -> Tensor:
    with mixed_precision(torch.device("cpu")):
        return torch.cat([teacher.embed(batch) for batch in torch.from_numpy(inputs).split(64)])


def _with_new_classes(model: Model, pages: Sequence[InkPage]) -> tuple[tuple[str, ...], ClassifierModule]:
    """A copy of the network. A new character starts from the prototypes that its samples are read as.

    Their mean embedding would not do: it lies closer to other glyphs than their own prototypes, and would take them.
    """
    network, known = classifier_module(model.classifier), set(model.classes)
    new = sorted({text for page in pages for text in page.texts} - known)
    if new:
        texts = np.array([text for page in pages for text in page.texts if text not in known])
        crops = [cut_all(page.ink, page.boxes[[text not in known for text in page.texts]].tolist()) for page in pages]
        embeddings = torch.from_numpy(model.classifier.embed(normalised(np.concatenate(crops))))
        means = torch.stack([embeddings[texts == text].mean(dim=0) for text in new])
        old = functional.normalize(network.prototypes.detach())
        nearest = functional.normalize((COSINE_SCALE * means @ old[1:].T).softmax(dim=1) @ old[1:])
        network.prototypes = nn.Parameter(torch.cat([old, nearest + _OWN_SHAPE * functional.normalize(means)]))
    return (*model.classes, *new), network


def _teach_habits(network: ClassifierModule, model: Model, pages: Sequence[InkPage]) -> None:
    glyphs = ((page.ink, *glyph) for page in pages for glyph in zip(page.boxes.tolist(), page.texts, strict=True))
    inks, boxes, texts = zip(*islice(glyphs, _MOST_FOR_HABITS), strict=True)
    embeddings = model.classifier.embed(normalised(np.array(list(map(cut, inks, boxes)))))
    habits = find_habits(model, texts, embeddings)
    network.prototypes.data[habits.classes] = torch.from_numpy(habits.prototypes)


def _batches(classes: Sequence[str], pages: Sequence[InkPage], seed: int) -> GlyphBatches:
    bank = GlyphBank()
    for page in pages:
        bank.add_page(page)
    bank.derive_voiced()
    counts = Counter(text for page in pages for text in page.texts)
    shares = {text: count**0.7 for text, count in counts.items()}
    # Without が beside か, the new hand's か would soon take every が.
    for voiced, (plain, _) in kana.VOICED.items():
        if plain in counts and voiced in classes:
            shares[voiced] = max(shares.get(voiced, 0), _VOICED_SHARE * shares[plain])
    shares[NO_CHARACTER] = _NO_CHARACTER_SHARE * sum(shares.values())
    # Heavy wear would spend the few steps on other hands, not on this one.
    return GlyphBatches(bank, classes, shares, pages, seed, Wear(seed).lightly)


def _log_priors(model: Model, classes: Sequence[str], shares: Floats) -> Tensor:
    """Characters that the pages lack keep a share, so that the new glyphs are still told apart from them."""
    frequencies = np.array(model.language.priors(classes))
    priors = shares + _UNSEEN_SHARE * frequencies**0.7 / (frequencies**0.7).sum()
    # Reading takes a new character for rare, and no context speaks for it. It must learn to win against those odds.
    priors[len(model.classes) :] = _NEW_IN_CONTEXT * frequencies[len(model.classes) :]
    return torch.from_numpy(np.log(priors)).float()
