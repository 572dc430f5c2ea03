"""All that learns. Nothing outside this package imports torch.

The names here need no torch either, so a worker that only reads can use them. `training.adapt` does load it.
"""

from fudeato_ocr.methods.reliability.joins import Join
from fudeato_ocr.training.disputes import disputed
from fudeato_ocr.training.labelled_pages import InkPage, LabelledPage
from fudeato_ocr.training.refit import add_autoassociative_class, make_templates
from fudeato_ocr.training.training_set import Progress, Skipped, TrainingSet, usable

__all__ = [
    "InkPage",
    "Join",
    "LabelledPage",
    "Progress",
    "Skipped",
    "TrainingSet",
    "add_autoassociative_class",
    "disputed",
    "make_templates",
    "usable",
]
