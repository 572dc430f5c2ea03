"""Keeps one embedding for each glyph of a page, and on it the text of those that are verified."""

from collections.abc import Mapping

from django.db import transaction
from django.db.models import F

from fudeato.learning.models import Embedding, Knowledge, ModelVersion, PageStudy
from fudeato.learning.teaching import teaches
from fudeato.learning.workers.readers import plain_reader
from fudeato.library.models import Page
from fudeato.library.pictures import scan_of
from fudeato.transcription.models import Glyph, PageProgress
from fudeato_ocr.errors import ImageError
from fudeato_ocr.ink import Floats
from fudeato_ocr.page import Box

Embeddings = Mapping[Box, Floats]


def embed_page(page: Page, version: ModelVersion, known: Embeddings | None = None) -> bool:
    """Says whether its verified examples changed. Looks only at boxes that are new, or that another model embedded.

    `known` are those that reading the page has just given.
    """
    seen_version = PageProgress.objects.filter(page=page).values_list("version", flat=True).first()
    whole = Box(0, 0, page.width, page.height)
    on_page = [] if page.removed_at else Glyph.objects.filter(page=page).defer("candidates", "outline")
    glyphs = [glyph for glyph in on_page if glyph.box and glyph.box.intersection(whole).area]
    current = set(
        Embedding.objects.filter(page=page, model=version).values_list("pk", "box__0", "box__1", "box__2", "box__3")
    )
    fresh = _embedded(
        page,
        [glyph for glyph in glyphs if (glyph.pk, glyph.x, glyph.y, glyph.width, glyph.height) not in current],
        version,
        known or {},
    )
    with transaction.atomic():
        # This row's lock keeps other workers off the embeddings. The page's own lock would hold up its saves.
        studied = {"embedded_version": None if page.removed_at else seen_version, "embedded_by": version}
        PageStudy.objects.update_or_create(studied, studied | {"collection_id": page.document.collection_id}, page=page)
        if changed := _store(page, glyphs, fresh, version):
            _note_change(page.document.collection_id, *changed)
    return changed is not None


def _embedded(page: Page, glyphs: list[Glyph], version: ModelVersion, known: Embeddings) -> list[Embedding]:
    boxes, vectors = [glyph.box for glyph in glyphs if glyph.box], dict(known)
    if missing := [box for box in boxes if box not in known]:
        try:
            vectors.update(zip(missing, plain_reader(version).embed(scan_of(page), missing), strict=True))
        except ImageError:
            return []  # Reading the page and training on it both report the missing image.
    return [
        Embedding(glyph=each, page=page, collection_id=each.collection_id, model=version, box=box, vector=vectors[box])
        for each, box in zip(glyphs, boxes, strict=True)
    ]


def _store(
    page: Page, glyphs: list[Glyph], fresh: list[Embedding], version: ModelVersion
) -> tuple[set[str], int] | None:
    """Returns the characters whose examples changed, and by how many the examples grew."""
    stored, by_id = Embedding.objects.filter(page=page), {glyph.pk: glyph for glyph in glyphs}
    before = _examples(page)
    stored.exclude(pk__in=by_id.keys() - {embedding.pk for embedding in fresh}, model=version).delete()
    relabelled = [embedding for embedding in stored.defer("vector") if _label(embedding, by_id[embedding.pk])]
    Embedding.objects.bulk_update(relabelled, ["text", "verified_at"], batch_size=200)
    for embedding in fresh:
        _label(embedding, by_id[embedding.pk])
    Embedding.objects.bulk_create(fresh, batch_size=500)
    after = _examples(page)
    return ({text for text, *_ in before ^ after}, len(after) - len(before)) if before != after else None


def _examples(page: Page) -> set[tuple[str, int, tuple[int, ...]]]:
    rows = Embedding.objects.filter(page=page).exclude(text="").values_list("text", "model", "box")
    return {(text, model, tuple(box)) for text, model, box in rows}


def _label(embedding: Embedding, glyph: Glyph) -> bool:
    """Says whether anything changed."""
    before = embedding.text
    embedding.text, embedding.verified_at = (glyph.text, glyph.verified_at) if teaches(glyph) else ("", None)
    return embedding.text != before


def _note_change(collection_id: int, texts: set[str], growth: int) -> None:
    Knowledge.objects.get_or_create(pk=collection_id)
    knowledge = Knowledge.objects.select_for_update().defer("class_models").get(pk=collection_id)
    knowledge.generation = F("generation") + 1
    knowledge.examples = max(0, knowledge.examples + growth)
    knowledge.unlearned = sorted({*knowledge.unlearned, *texts})
    knowledge.save(update_fields=["generation", "examples", "unlearned"])
