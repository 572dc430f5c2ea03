"""Searches among the stored embeddings."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from uuid import UUID

import numpy as np
from django.db import connection, transaction
from django.db.models import F
from django.utils.translation import gettext as _
from pgvector import HalfVector
from pgvector.django import MaxInnerProduct

from fudeato.accounts.requests import Visitor
from fudeato.learning.asking import ask
from fudeato.learning.models import Embedding
from fudeato.learning.versions import version_for
from fudeato.library.access import Right, collections_for, require
from fudeato.library.models import Collection
from fudeato.library.storage import scratch_folder
from fudeato.transcription.models import Glyph, State
from fudeato_ocr.errors import InputError
from fudeato_ocr.images import Scan

_CROP_SIDE = 160
_TYPICAL_EXAMPLES = 200


class Similar(NamedTuple):
    glyph: Glyph
    likeness: float
    """A cosine: 1 is the same shape."""


def similar_to_glyph(visitor: Visitor, glyph: Glyph, limit: int = 40) -> list[Similar]:
    require(visitor, Right.READ, glyph.collection)
    if not glyph.box:
        raise InputError(_("This character has no box yet, so there is no shape to compare."))
    stored = Embedding.objects.by_models_in_use().filter(glyph=glyph, box=list(glyph.box)).first()
    vector = stored.vector if stored else ask("embed_box", page_id=glyph.page_id, box=glyph.box)["vector"]
    return [found for found in _nearest(visitor, vector, limit + 1) if found.glyph != glyph][:limit]


def similar_to_crop(visitor: Visitor, data: bytes, limit: int = 40) -> list[Similar]:
    with scratch_folder() as folder:
        path = Path(folder) / "crop"
        path.write_bytes(data)
        scan = Scan.open(path, name=_("The picture"))
        pixels = scan.pixels(min(1, _CROP_SIDE / max(scan.width, scan.height)))
    answer = ask("embed_crop", pixels=base64.b64encode(pixels.tobytes()).decode(), shape=pixels.shape)
    return _nearest(visitor, answer["vector"], limit)


def by_likeness(visitor: Visitor, collection: Collection, text: str, ids: Sequence[UUID]) -> list[UUID]:
    """Nearest first to the mean of these glyphs and of the character's verified ones. Any not embedded come last."""
    require(visitor, Right.READ, collection)
    embedded = Embedding.objects.filter(collection=collection, model=version_for(collection.pk))
    verified = Glyph.objects.of_collection(collection.pk).verified().filter(text=text)
    typical = [*ids, *verified.values_list("pk", flat=True)[:_TYPICAL_EXAMPLES]]
    # Not averaged in the database: before pgvector 0.8.7, that can fail when no row matches.
    vectors = list(embedded.filter(pk__in=typical).values_list("vector", flat=True))
    if not vectors:
        return list(ids)
    mean = np.mean(vectors, axis=0)
    ordered = embedded.filter(pk__in=ids).order_by(_distance_from(mean), "pk").values_list("pk", flat=True)
    return list(dict.fromkeys((*ordered, *ids)))


def _nearest(visitor: Visitor, vector: Any, limit: int) -> list[Similar]:
    examples = (
        Embedding.objects.by_models_in_use()
        .exclude(text="")
        .filter(
            collection__in=collections_for(visitor),
            page__removed_at=None,
            glyph__state=State.VERIFIED,
            glyph__deleted_at=None,
        )
    )
    nearest = examples.annotate(distance=_distance_from(vector)).order_by("distance").defer("vector")
    nearest = nearest.select_related("glyph__page__document__collection", "glyph__line__region")
    with transaction.atomic(), connection.cursor() as cursor:
        # Otherwise the index gives its first 40 rows and stops, however many of them the filters drop.
        cursor.execute("SET LOCAL hnsw.iterative_scan = strict_order")
        found: list[Any] = list(nearest[:limit])
        if len(found) < limit:
            # Even so it gives up after some thousands. Few rows pass such a filter, so they can all be compared.
            found = list(nearest.order_by(F("distance") + 0)[:limit])
    return [Similar(each.glyph, -each.distance) for each in found]


def _distance_from(vector: Any) -> Any:
    return MaxInnerProduct("vector", vector if isinstance(vector, HalfVector) else HalfVector(vector))
