"""Keeps one embedding for each glyph of a page, and on it the text of those that are verified."""

from collections import defaultdict
from collections.abc import Mapping

from django.db import transaction

from fudeato.learning.models import Adaptation, Embedding, ModelVersion, PageStamp
from fudeato.learning.teaching import teaches
from fudeato.learning.workers.readers import plain_reader
from fudeato.learning.workers.windows import Upright, turns_of_lines
from fudeato.library.models import Page
from fudeato.transcription.models import Glyph, PageProgress
from fudeato_ocr.errors import ImageError
from fudeato_ocr.ink import Floats
from fudeato_ocr.page import Box

Embeddings = Mapping[Box, Floats]


def embed_page(page: Page, version: ModelVersion, known: Embeddings | None = None) -> None:
    """Looks only at boxes that are new, or that another model embedded.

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
        stamp = {"embedded_version": None if page.removed_at else seen_version, "embedded_by": version}
        PageStamp.objects.update_or_create(stamp, stamp | {"collection_id": page.document.collection_id}, page=page)
        if changed := _store(page, glyphs, fresh, version):
            _note_change(page.document.collection_id, *changed)


def _embedded(page: Page, glyphs: list[Glyph], version: ModelVersion, known: Embeddings) -> list[Embedding]:
    boxes, vectors = [glyph.box for glyph in glyphs if glyph.box], dict(known)
    turns, by_turn = turns_of_lines([page]), defaultdict(list)
    for glyph, box in zip(glyphs, boxes, strict=True):
        if box not in known:
            by_turn[turns.get(glyph.line_id, 0)].append(box)
    for turn, missing in by_turn.items():
        try:
            upright = Upright(page, turn)
            found = plain_reader(version).embed(upright.scan, [upright.box_in_scan(box) for box in missing])
        except ImageError:
            return []  # Reading the page and training on it both report the missing image.
        vectors.update(zip(missing, found, strict=True))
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
    Adaptation.objects.get_or_create(pk=collection_id)
    adaptation = Adaptation.objects.select_for_update().defer("class_models").get(pk=collection_id)
    adaptation.version += 1
    adaptation.examples = max(0, adaptation.examples + growth)
    if adaptation.class_models_for:
        adaptation.characters_to_teach = sorted({*adaptation.characters_to_teach, *texts})
    adaptation.save(update_fields=["version", "examples", "characters_to_teach"])
