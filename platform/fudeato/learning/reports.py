"""Training runs' figures, arranged for the admins' pages."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fudeato.charts import Chart, Series
from fudeato.learning.models import ModelVersion, TrainingRun

RUNS_PLOTTED = 40
FIGURES = {
    "f1": _("Found and read right (F1)"),
    "detection_f1": _("Found (F1)"),
    "top5": _("Among the first five candidates"),
    "sure_share": _("Marked as sure"),
    "sure_precision": _("Right when marked as sure"),
}


class Figure(NamedTuple):
    label: StrOrPromise
    old: float | None
    new: float | None


def figures(run: TrainingRun) -> list[Figure]:
    old, new = (run.comparison.get(side, {}) for side in ("old", "new"))
    return [Figure(label, old.get(name), new.get(name)) for name, label in FIGURES.items() if new]


def learning_curve(until: TrainingRun | None = None) -> Chart | None:
    """The first point is the model that the first run was tested against."""
    judged = TrainingRun.objects.filter(collection=until.collection if until else None, comparison__new__has_key="f1")
    judged = judged.order_by("-started_at")
    runs = list((judged.filter(started_at__lte=until.started_at) if until else judged)[:RUNS_PLOTTED])[::-1]
    if not runs:
        return None
    old, new = ([100 * (1 - run.comparison[side]["f1"]) for run in runs] for side in ("old", "new"))
    labels = ["0", *(f"{run.counts['training_glyphs']:,}" for run in runs)]
    series = [Series(_("New model"), [old[0], *new]), Series(_("Model in use then"), [old[0], *old])]
    return Chart(_("Errors on held-out pages, by glyphs trained on"), labels, series, "%")


def card_figures(version: ModelVersion) -> list[tuple[str, Any]]:
    return list(_flattened(version.card.get("figures", {}), ()))


def _flattened(value: Any, path: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _flattened(inner, (*path, name))
    else:
        yield " · ".join(path), value
