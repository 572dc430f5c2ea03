"""A training run: snapshot → find missing boxes → adapt → compare with the model in use → promote or refuse."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from fudeato.jobs.running import Result, Run
from fudeato.learning import versions
from fudeato.learning.models import EMBEDDING_SIZE, ModelVersion, Origin, TrainingRun, Verdict
from fudeato.learning.workers.disputes import dispute_verified_glyphs
from fudeato.learning.workers.readers import options_for, plain_reader, unload
from fudeato.learning.workers.snapshot import Snapshot, take_snapshot
from fudeato.library.models import Collection
from fudeato.library.storage import scratch_folder
from fudeato_ocr.errors import ImageError, InputError
from fudeato_ocr.images import Scan
from fudeato_ocr.model import Model
from fudeato_ocr.pipeline import Exemplars, Reader
from fudeato_ocr.training import LabelledPage
from fudeato_ocr.training.adapt import FEWEST_TEST_GLYPHS, Comparison, adapt, retention, with_boxes

FEWEST_TRAINING_GLYPHS = 100


def train_and_judge(run: Run, collection_id: int | None) -> Result:
    """A second attempt starts from a new snapshot, so it too leaves out what has been reverted."""
    if collection_id and not Collection.objects.filter(pk=collection_id).exists():
        raise InputError(_("The collection was deleted."))
    record = TrainingRun.objects.get_or_create({"collection_id": collection_id}, job=run.job)[0]
    try:
        if not record.verdict:
            with scratch_folder() as folder:
                _carry_out(run, record, Path(folder))
    finally:
        unload()
    return {"verdict": record.verdict, "version": record.version_id}


def _carry_out(run: Run, record: TrainingRun, folder: Path) -> None:
    rival, base = versions.version_for(record.collection_id), versions.training_base(record.collection_id)
    snapshot = _begin(run, record, rival, folder)
    if record.counts["test_glyphs"] < FEWEST_TEST_GLYPHS or record.counts["training_glyphs"] < FEWEST_TRAINING_GLYPHS:
        record.verdict = Verdict.TOO_LITTLE_DATA
        record.save()
        return
    base_model = plain_reader(base).model
    model = adapt(base_model, snapshot.training_set(), settings.RETRAIN_EFFORT, progress=run.progress)
    comparison = Comparison(retention(base_model, model, list(snapshot.test.values())))
    _compare(comparison, plain_reader(rival), Reader(model), snapshot, run)
    record.verdict, record.comparison = comparison.verdict.value, comparison.to_json()
    card = replace(model.card, name=f"run-{record.pk}", figures={"held-out pages": record.comparison["new"]})
    _conclude(run, record, replace(model, card=card), base, rival)


def _begin(run: Run, record: TrainingRun, rival: ModelVersion, folder: Path) -> Snapshot:
    record.rival, record.started_at = rival, timezone.now()
    record.save()
    last = TrainingRun.objects.filter(collection=record.collection).exclude(verdict="").order_by("started_at").last()
    disputed = dispute_verified_glyphs(rival, last.started_at if last else None, record.collection_id)
    snapshot = take_snapshot(folder, record.pk, record.collection_id)
    found = _find_missing_boxes(snapshot, plain_reader(rival).model, run)
    record.snapshot.delete(save=False)  # An interrupted attempt's.
    record.snapshot = snapshot.record(f"snapshots/run-{record.pk}.jsonl.gz")
    record.counts = snapshot.counts() | {"disputed_glyphs": disputed, "boxes_found": found}
    record.save()
    return snapshot


def _find_missing_boxes(snapshot: Snapshot, model: Model, run: Run) -> int:
    """A classifier that has briefly learned the hand places typed characters that the model in use could not."""
    by_collection, before = defaultdict(list), snapshot.counts()["training_glyphs"]
    for typed in snapshot.lacking_boxes:
        by_collection[typed.page.document.collection].append(typed)
    for collection, pages in by_collection.items():
        texts = [replace(each.known, text=each.verified_text) for each in pages]
        options = options_for(collection, with_lexicons=False)
        aligned = with_boxes(model, texts, options, settings.RETRAIN_EFFORT, progress=run.progress)
        for typed, found in zip(pages, aligned, strict=True):
            if found.complete and typed.is_verified:
                # Alignment has also marked where the characters without a box may be, so the detector can learn too.
                snapshot.training[typed.page] = replace(found, text=typed.known.text)
            elif found.glyphs:
                snapshot.training[typed.page] = replace(typed.known, glyphs=found.glyphs)
    return snapshot.counts()["training_glyphs"] - before


def _compare(comparison: Comparison, old: Reader, new: Reader, snapshot: Snapshot, run: Run) -> None:
    """Both read as people would get them, with votes. Only training pages vote: the others hold the answers."""
    for collection in {page.document.collection for page in snapshot.test}:
        options, voters = options_for(collection), snapshot.voters_in(collection)
        old_voting, new_voting = (_with_votes(reader, voters, run) for reader in (old, new))
        for truth in (known for page, known in snapshot.test.items() if page.document.collection == collection):
            run.progress(1, 1)
            with suppress(ImageError):  # Its collection was deleted during the training.
                scan = Scan.open(truth.image, name=truth.name)
                comparison.add(truth, old_voting.read(scan, options), new_voting.read(scan, options), collection.name)


def _with_votes(reader: Reader, voters: list[LabelledPage], run: Run) -> Reader:
    texts, embeddings = list[str](), [np.zeros((0, EMBEDDING_SIZE), np.float32)]
    for page in voters:
        run.progress(1, 1)
        with suppress(ImageError):
            embeddings.append(reader.embed(Scan.open(page.image), [glyph.box for glyph in page.glyphs]))
            texts += [glyph.text for glyph in page.glyphs]
    return reader.with_exemplars(Exemplars(tuple(texts), np.concatenate(embeddings)))


def _conclude(run: Run, record: TrainingRun, model: Model, base: ModelVersion, rival: ModelVersion) -> None:
    with scratch_folder() as folder:
        model.save(Path(folder))
        with transaction.atomic():
            # This locks the job's row, or raises: a run that was cancelled or given up for dead promotes nothing.
            run.progress(1, 1)
            record.version = versions.register(Path(folder), Origin.TRAINED, base, record.collection_id)
            if record.verdict == Verdict.BETTER and not versions.promote(record.version, over=rival):
                record.verdict = Verdict.SUPERSEDED
            record.save()
    versions.clear_away_refused()
