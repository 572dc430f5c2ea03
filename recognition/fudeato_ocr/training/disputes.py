"""Finds labels that are probably slips."""

import numpy as np

from fudeato_ocr.classify.exemplars import Exemplars
from fudeato_ocr.ink import Floats
from fudeato_ocr.model import Model

_LEAST_LEAD = 7.0
"""Of the classifier's reading over the label, in logits."""
_WITNESSES, _NEAR, _ITSELF = 3, 0.6, 0.999


def disputed(model: Model, checked: Exemplars, witnesses: Exemplars) -> dict[int, str]:
    """The other reading, by index into `checked`, where the classifier is sure and the nearest glyphs all bear it.

    The classifier alone would also dispute a project's conventions, such as ハ for は or an old form of a kanji.
    """
    logits = model.classifier.logits(checked.embeddings)
    number = {text: index for index, text in enumerate(model.classes)}
    readings = {}
    for index, (text, row) in enumerate(zip(checked.texts, logits, strict=True)):
        best = int(row[1:].argmax()) + 1
        is_sure = text in number and row[best] - row[number[text]] >= _LEAST_LEAD
        if is_sure and _nearest(checked.embeddings[index], witnesses) == [model.classes[best]] * _WITNESSES:
            readings[index] = model.classes[best]
    return readings


def _nearest(embedding: Floats, witnesses: Exemplars) -> list[str]:
    cosines = witnesses.embeddings @ embedding
    near = np.flatnonzero((cosines >= _NEAR) & (cosines < _ITSELF))
    return [witnesses.texts[index] for index in near[np.argsort(-cosines[near])][:_WITNESSES]]
