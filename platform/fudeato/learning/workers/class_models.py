"""A collection's own templates or autoassociative networks, where it reads with those. Characters are taught singly."""

from collections import Counter
from dataclasses import replace

from django.db import transaction
from django.db.models import F
from safetensors.numpy import save

from fudeato.learning.backlog import start_class_models_over
from fudeato.learning.models import Knowledge, ModelVersion
from fudeato.learning.workers.readers import class_models_of, examples_of, options_for, plain_reader
from fudeato.learning.workers.snapshot import glyphs_by_page, labelled_page
from fudeato.library.models import Page
from fudeato_ocr.model import Model
from fudeato_ocr.profiles import ClassifierName
from fudeato_ocr.training import InkPage, Skipped, add_autoassociative_class, make_templates, usable

PARTS = {
    ClassifierName.AUTOASSOCIATIVE: "autoassociative",
    ClassifierName.FREQUENCY: "templates",
    ClassifierName.BINARY: "templates",
}
CHARACTERS_A_ROUND = {"autoassociative": 8, "templates": 300}
SAMPLES_FOR_A_NETWORK = 3
MOST_PAGES = 30


def teach_class_models(collection_id: int, version: ModelVersion) -> int:
    """Teaches some of the characters whose verified glyphs changed, and returns their number."""
    knowledge = Knowledge.objects.select_related("collection").filter(pk=collection_id).exclude(unlearned=[]).first()
    if not knowledge:
        return 0
    part = PARTS.get(options_for(knowledge.collection, with_lexicons=False).chosen_classifier)
    if not part:
        _note_learned(knowledge, knowledge.unlearned, b"")
        return 0
    texts = knowledge.unlearned[: CHARACTERS_A_ROUND[part]]
    pages = _pages_with(texts, collection_id, version)
    if knowledge.class_models and set(texts) - {text for page in pages for text in page.texts}:
        # All of a character's samples were reverted. Starting over brings back what the model itself knew of it.
        start_class_models_over(collection_id)
        return 0
    model = plain_reader(version).model
    model = _taught(replace(model, parts={**model.parts, **class_models_of(collection_id)}), part, pages)
    arrays = {f"{part}.{name}": array.copy() for name, array in model.parts.get(part, {}).items()}
    _note_learned(knowledge, texts, save(arrays))
    return len(texts)


def _taught(model: Model, part: str, pages: list[InkPage]) -> Model:
    if part == "templates":
        return make_templates(model, pages) if pages else model
    for text, count in Counter(text for page in pages for text in page.texts if text).items():
        if count >= SAMPLES_FOR_A_NETWORK:
            model = add_autoassociative_class(model, text, pages)
    return model


def _pages_with(texts: list[str], collection_id: int, version: ModelVersion) -> list[InkPage]:
    """The latest page of each character, and further recent ones. Other characters' labels are blank."""
    examples = examples_of(collection_id, version).filter(text__in=texts)
    ids = set(examples.order_by("text", "-verified_at").distinct("text").values_list("page", flat=True))
    ids |= set(examples.order_by("-page_id").values_list("page", flat=True).distinct()[:MOST_PAGES])
    pages = list(Page.objects.filter(pk__in=ids))
    glyphs = glyphs_by_page(pages)
    inks = map(InkPage.of, usable((labelled_page(page, glyphs[page.pk]) for page in pages), Skipped()))
    return [replace(ink, texts=tuple(text if text in texts else "" for text in ink.texts)) for ink in inks]


def _note_learned(before: Knowledge, texts: list[str], class_models: bytes) -> None:
    """Does nothing when the collection's model or classifier has changed meanwhile."""
    with transaction.atomic():
        unchanged = Knowledge.objects.select_for_update().filter(pk=before.pk, setup=before.setup)
        for unlearned in unchanged.values_list("unlearned", flat=True):
            left, generation = sorted(set(unlearned) - set(texts)), F("generation") + (1 if class_models else 0)
            unchanged.update(unlearned=left, class_models=class_models, generation=generation)
