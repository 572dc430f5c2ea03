"""Returns to review the verified glyphs that the model and the collection's own examples both read otherwise."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from fudeato.learning.models import ModelVersion
from fudeato.learning.workers.readers import as_exemplars, examples_of, newest_examples, plain_reader
from fudeato.library.models import Collection
from fudeato.transcription.doubts import return_to_review
from fudeato_ocr.training import disputed

MOST_CHECKED = 50_000
"""In one collection at one run."""
_BATCH = 1000


def dispute_verified_glyphs(version: ModelVersion, since: datetime | None, collection_id: int | None = None) -> int:
    """Called before a run trains on the glyphs: afterwards the model would have learned their errors."""
    collections = [collection_id] if collection_id else Collection.objects.values_list("pk", flat=True)
    readings = {pk: text for each in collections for pk, text in _other_readings(each, version, since)}
    return return_to_review(readings, version.name, readings)


def _other_readings(collection_id: int, version: ModelVersion, since: datetime | None) -> Iterator[tuple[UUID, str]]:
    examples = examples_of(collection_id, version).order_by("-verified_at")
    ids = list(
        (examples.filter(verified_at__gt=since) if since else examples).values_list("pk", flat=True)[:MOST_CHECKED]
    )
    if not ids:
        return
    witnesses = as_exemplars(newest_examples(collection_id, version))[1]
    for start in range(0, len(ids), _BATCH):
        checked_ids, checked = as_exemplars(examples.filter(pk__in=ids[start : start + _BATCH]))
        for index, text in disputed(plain_reader(version).model, checked, witnesses).items():
            yield checked_ids[index], text
