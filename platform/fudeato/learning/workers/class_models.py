"""A collection's own templates or autoassociative networks, where it reads with those. Characters are taught singly."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from django.db import transaction
from django.db.models import F
from safetensors.numpy import save

from fudeato.learning.models import Adaptation, ModelVersion
from fudeato.learning.workers.labelling import labelled_pages
from fudeato.learning.workers.readers import class_models_of, examples_of, options_for, plain_reader
from fudeato.library.models import Collection, Page
from fudeato.library.storage import scratch_folder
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


def teach_class_models(collection: Collection, version: ModelVersion) -> int:
    """Teaches some of the characters whose verified glyphs changed, and returns their number."""
    part = PARTS.get(options_for(collection, with_lexicons=False).chosen_classifier)
    adaptation = Adaptation.objects.filter(pk=collection.pk).defer("class_models").first()
    if not adaptation:
        return 0
    if adaptation.class_models_for != (wanted := f"{version.pk} {part}" if part else ""):
        _start_over(adaptation, wanted, version)
    if not part or not (texts := adaptation.characters_to_teach[: CHARACTERS_A_ROUND[part]]):
        return 0
    pages, known = _pages_with(texts, collection.pk, version), class_models_of(collection.pk, version)
    if known and set(texts) - {text for page in pages for text in page.texts}:
        # All of a character's samples were reverted. Starting over brings back what the model itself knew of it.
        _start_over(adaptation, wanted, version)
        return 0
    model = plain_reader(version).model
    model = _taught(replace(model, parts={**model.parts, **known}), part, pages)
    arrays = {f"{part}.{name}": array.copy() for name, array in model.parts.get(part, {}).items()}
    _store(collection.pk, texts, save(arrays))
    return len(texts)


def _start_over(adaptation: Adaptation, class_models_for: str, version: ModelVersion) -> None:
    texts = examples_of(adaptation.pk, version).order_by("text").values_list("text", flat=True).distinct()
    adaptation.characters_to_teach = list(texts) if class_models_for else []
    adaptation.class_models, adaptation.class_models_for = b"", class_models_for
    adaptation.version = F("version") + 1
    adaptation.save(update_fields=["characters_to_teach", "class_models", "class_models_for", "version"])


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
    with scratch_folder() as folder:
        labelled = labelled_pages(Page.objects.filter(pk__in=ids), Path(folder))
        inks = [InkPage.of(page) for page in usable((each.known for each in labelled), Skipped())]
    return [replace(ink, texts=tuple(text if text in texts else "" for text in ink.texts)) for ink in inks]


@transaction.atomic
def _store(collection_id: int, texts: list[str], class_models: bytes) -> None:
    row = Adaptation.objects.select_for_update().filter(pk=collection_id)
    for waiting in row.values_list("characters_to_teach", flat=True):
        left = sorted(set(waiting) - set(texts))
        row.update(characters_to_teach=left, class_models=class_models, version=F("version") + 1)
