"""A worker's loaded models, and each collection's reader on top of one. Both follow the database at every use."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import TypeVar
from uuid import UUID

import numpy as np
from django.db.models import BinaryField, Func, QuerySet
from safetensors.numpy import load

from fudeato.learning import archives
from fudeato.learning.lexicons import lexicons_in_use
from fudeato.learning.models import EMBEDDING_SIZE, Adaptation, Embedding, Lexicon, ModelVersion
from fudeato.learning.stamps import Stamp, current_stamp
from fudeato.library.models import Collection
from fudeato.library.storage import local_path, scratch_folder
from fudeato.tags.tagger import learned_names
from fudeato_ocr.errors import ModelError
from fudeato_ocr.ink import Floats
from fudeato_ocr.lexicon import words
from fudeato_ocr.model import Model
from fudeato_ocr.pipeline import Exemplars, Reader
from fudeato_ocr.profiles import ClassifierName, Profile, ReadOptions, SegmenterName

# The newest verified glyphs vote. Older ones speak through the trained model.
NEWEST_EXAMPLES, EXAMPLES_A_CHARACTER = 20_000, 40
MODELS_KEPT_LOADED = 3

Example = TypeVar("Example")


@dataclass(frozen=True)
class CollectionReader:
    version: ModelVersion
    reader: Reader
    stamp: Stamp


def reader_for(collection: Collection) -> CollectionReader:
    stamp = current_stamp(collection)
    return CollectionReader(stamp.model, _with_votes(stamp.model, collection.pk, stamp.version), stamp)


def plain_reader(version: ModelVersion) -> Reader:
    return _loaded(str(version.file))


def options_for(collection: Collection, *, with_lexicons: bool = True) -> ReadOptions:
    return ReadOptions(
        Profile(collection.profile),
        SegmenterName(collection.segmenter) if collection.segmenter else None,
        ClassifierName(collection.classifier) if collection.classifier else None,
        _lexicon(lexicons_in_use(collection.pk), tuple(learned_names(collection.pk))) if with_lexicons else None,
    )


def load_model(stored_name: str) -> Model:
    with scratch_folder() as scratch:
        try:
            archives.unpack(local_path(stored_name), Path(scratch) / "model")
        except FileNotFoundError as error:
            raise ModelError(f"The model file {stored_name} is missing from the storage.") from error
        return Model.load(Path(scratch) / "model")


def examples_of(collection_id: int, version: ModelVersion) -> QuerySet[Embedding]:
    return Embedding.objects.filter(collection_id=collection_id, model=version).exclude(text="")


def newest_examples(collection_id: int, version: ModelVersion) -> QuerySet[Embedding]:
    newest = examples_of(collection_id, version).order_by("-verified_at").values_list("pk", "text")
    return Embedding.objects.filter(pk__in=voters_among(newest[:NEWEST_EXAMPLES]))


def voters_among(newest_first: Iterable[tuple[Example, str]]) -> list[Example]:
    """Takes each example with its text."""
    seen: Counter[str] = Counter()
    chosen = []
    for example, text in islice(newest_first, NEWEST_EXAMPLES):
        seen[text] += 1
        if seen[text] <= EXAMPLES_A_CHARACTER:
            chosen.append(example)
    return chosen


def as_exemplars(embeddings: QuerySet[Embedding]) -> tuple[list[UUID], Exemplars]:
    """With their glyphs' ids."""
    binary = Func("vector", function="halfvec_send", output_field=BinaryField())
    rows = list(embeddings.exclude(text="").values_list("pk", "text", binary))
    vectors = _unpacked(b"".join(vector for _, _, vector in rows))
    return [pk for pk, _, _ in rows], Exemplars(tuple(text for _, text, _ in rows), vectors)


def class_models_of(collection_id: int, version: ModelVersion) -> dict[str, dict[str, Floats]]:
    """As parts of a model."""
    fitting = Adaptation.objects.filter(pk=collection_id, class_models_for__startswith=f"{version.pk} ")
    stored = fitting.values_list("class_models", flat=True).first()
    parts: dict[str, dict[str, Floats]] = {}
    for key, array in (load(bytes(stored)) if stored else {}).items():
        part, _, name = key.partition(".")
        parts.setdefault(part, {})[name] = array
    return parts


def unload() -> None:
    """For a worker that will be idle for hours."""
    _with_votes.cache_clear()
    _loaded.cache_clear()


def _unpacked(vectors: bytes) -> Floats:
    """pgvector's binary form, a 4-byte header and big-endian halves, is read many times faster than its text."""
    return np.frombuffer(vectors, ">f2").reshape(-1, 2 + EMBEDDING_SIZE)[:, 2:].astype(np.float32)


@lru_cache(maxsize=MODELS_KEPT_LOADED)
def _loaded(stored_name: str) -> Reader:
    _with_votes.cache_clear()  # They would keep alive the networks of a model that this one pushes out.
    return Reader(load_model(stored_name))


@lru_cache(maxsize=6)
def _with_votes(version: ModelVersion, collection_id: int, adaptation_version: int) -> Reader:
    """`adaptation_version` is here to be part of the cache's key."""
    reader = plain_reader(version)
    if parts := class_models_of(collection_id, version):
        reader = reader.with_parts(parts)
    return reader.with_exemplars(as_exemplars(newest_examples(collection_id, version))[1])


@lru_cache(maxsize=4)
def _lexicon(ids: tuple[int, ...], names: tuple[str, ...]) -> words.Lexicon | None:
    tables = Lexicon.objects.filter(pk__in=ids).order_by("pk").values_list("rows", flat=True)
    rows = [*(row for table in tables for row in table), *([name] for name in names)]
    return words.Lexicon.from_rows(rows) if rows else None
