"""A training run: snapshot → adapt → compare with the model in use → promote or refuse."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from fudeato.jobs.running import Run
from fudeato.learning import versions
from fudeato.learning.models import ModelVersion, Origin, TrainingRun, Verdict
from fudeato.learning.workers.disputes import dispute_verified_glyphs
from fudeato.learning.workers.readers import load_model, options_for, plain_reader, unload
from fudeato.learning.workers.snapshot import Snapshot, take_snapshot
from fudeato.library.pictures import scan_of
from fudeato.library.storage import scratch_folder
from fudeato_ocr.errors import ImageError
from fudeato_ocr.model import Model
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.training.adapt import FEWEST_TEST_GLYPHS, Comparison, adapt, retention

FEWEST_TRAINING_GLYPHS = 100


def train_and_judge(run: Run) -> dict[str, Any]:
    """A second attempt starts from a new snapshot, so it too leaves out what has been reverted."""
    record = TrainingRun.objects.get_or_create(job=run.job)[0]
    try:
        if not record.verdict:
            _carry_out(run, record)
    finally:
        unload()
    return {"verdict": record.verdict, "version": record.version_id}


def _carry_out(run: Run, record: TrainingRun) -> None:
    rival, snapshot = _begin(record)
    if record.counts["test_glyphs"] < FEWEST_TEST_GLYPHS or record.counts["training_glyphs"] < FEWEST_TRAINING_GLYPHS:
        record.verdict = Verdict.TOO_LITTLE_DATA
        record.save()
        return
    base = versions.training_base()
    base_model = plain_reader(rival).model if base == rival else load_model(str(base.file))
    model = adapt(base_model, snapshot.lesson(), settings.RETRAIN_EFFORT, progress=run.progress)
    comparison = Comparison(retention(base_model, model, list(snapshot.test.values())))
    _compare(comparison, plain_reader(rival), Reader(model), snapshot, run)
    record.verdict, record.comparison = comparison.verdict.value, comparison.to_json()
    card = replace(model.card, name=f"run-{record.pk}", figures={"held-out pages": record.comparison["new"]})
    _conclude(run, record, replace(model, card=card), base, rival)


def _begin(record: TrainingRun) -> tuple[ModelVersion, Snapshot]:
    record.rival, record.started_at = versions.active_version(), timezone.now()
    record.save()
    last = TrainingRun.objects.exclude(verdict="").order_by("started_at").last()
    disputed = dispute_verified_glyphs(record.rival, since=last.started_at if last else None)
    snapshot = take_snapshot(seed=record.pk)
    record.snapshot.delete(save=False)  # An interrupted attempt's.
    record.snapshot = snapshot.record(f"snapshots/run-{record.pk}.jsonl.gz")
    record.counts = snapshot.counts() | {"disputed_glyphs": disputed}
    record.save()
    return record.rival, snapshot


def _compare(comparison: Comparison, old: Reader, new: Reader, snapshot: Snapshot, run: Run) -> None:
    for page, truth in snapshot.test.items():
        run.progress(1, 1)
        collection = page.document.collection
        options = options_for(collection)
        try:
            scan = scan_of(page)
            comparison.add(truth, old.read(scan, options), new.read(scan, options), collection.name)
        except ImageError:
            continue  # Its collection was deleted during the training.


def _conclude(run: Run, record: TrainingRun, model: Model, base: ModelVersion, rival: ModelVersion) -> None:
    with scratch_folder() as folder:
        model.save(Path(folder))
        with transaction.atomic():
            # This locks the job's row, or raises: a run that was cancelled or given up for dead promotes nothing.
            run.progress(1, 1)
            record.version = versions.register(Path(folder), Origin.TRAINED, base)
            if record.verdict == Verdict.BETTER and not versions.promote(record.version, over=rival):
                record.verdict = Verdict.SUPERSEDED
            record.save()
    versions.clear_away_refused()
