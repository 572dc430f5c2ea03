import numpy as np
import pytest
from django.db import connection

from fudeato.learning.models import EMBEDDING_SIZE, Embedding
from fudeato.learning.similar import similar_to_glyph
from fudeato.learning.versions import active_version
from fudeato.transcription.models import Glyph
from tests.support.corpora import import_koji
from tests.support.factories import make_collection, make_document, make_page

BOX = [1, 1, 9, 9]


def embedded(document, count, spread, rng):
    page = import_koji(make_page(document), "候" * count, "verified")
    page.glyphs.update(**dict(zip(("x", "y", "width", "height"), BOX, strict=True)))
    vectors = 1 + spread * rng.normal(size=(count, EMBEDDING_SIZE))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    common = {"page": page, "collection": document.collection, "model": active_version(), "box": BOX, "text": "候"}
    glyphs = list(Glyph.objects.filter(page=page))
    Embedding.objects.bulk_create(Embedding(glyph=g, vector=v, **common) for g, v in zip(glyphs, vectors, strict=True))
    return glyphs, vectors


@pytest.mark.parametrize("rows_the_index_may_scan", [20_000, 60])
def test_a_search_finds_its_neighbours_among_many_closer_ones_that_the_visitor_may_not_see(
    document, outsider, rows_the_index_may_scan
):
    rng = np.random.default_rng(0)
    glyphs, vectors = embedded(document, 60, 1.0, rng)
    embedded(make_document(make_collection(visibility="private")), 400, 0.8, rng)
    # So few rows would otherwise be sorted without the index.
    connection.cursor().execute(
        f"SET LOCAL enable_sort = off; SET LOCAL hnsw.max_scan_tuples = {rows_the_index_may_scan}"
    )
    found = [each.glyph for each in similar_to_glyph(outsider, glyphs[0], limit=40)]
    truly_nearest = {glyphs[index] for index in np.argsort(-vectors @ vectors[0])[1:41]}
    assert len(found) == 40
    assert len(truly_nearest.intersection(found)) >= 38
