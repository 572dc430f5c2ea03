"""The verified forms of a character, document by document."""

from collections import Counter
from typing import Any, NamedTuple

from django.core.files import File
from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _

from fudeato.accounts.requests import Visitor
from fudeato.corpus.search.folding import Folding, forms_of
from fudeato.learning.similar import Similar, similar_to_crop
from fudeato.library.access import collections_for
from fudeato.library.models import Document
from fudeato.transcription.models import Glyph, Legibility, PageProgress
from fudeato.transcription.models.glyphs import GlyphSet
from fudeato_ocr.errors import InputError
from fudeato_ocr.kana import is_kanji

RECENT_PAGES = 40
LARGEST_UPLOAD_MB = 20
USUAL_SELECTORS = [chr(code) for code in (*range(0xFE00, 0xFE03), *range(0xE0100, 0xE0120))]


class Entry(NamedTuple):
    document: Document
    total: int
    glyphs: list[Glyph]


def _readable_collections(visitor: Visitor, collection: int | None) -> list[int]:
    """As values, so that the planner uses the index that starts with the collection."""
    return [pk for pk in collections_for(visitor).values_list("pk", flat=True) if collection in (None, pk)]


def forms(visitor: Visitor, character: str, fold_kanji: bool, collection: int | None = None) -> GlyphSet:
    texts = [character]
    if fold_kanji and is_kanji(character):
        texts += [
            form + selector
            for form in forms_of(character[0], Folding(kanji=True))
            for selector in ("", *USUAL_SELECTORS)
        ]
    return examples(visitor, collection).filter(text__in=texts)


def examples(visitor: Visitor, collection: int | None) -> GlyphSet:
    glyphs = Glyph.objects.all().verified().with_sure_boxes().on_present_pages()
    return glyphs.filter(collection__in=_readable_collections(visitor, collection))


def counts_by_document(glyphs: GlyphSet) -> QuerySet[Glyph, tuple[Any, ...]]:
    return glyphs.values_list("page__document").annotate(total=Count("*")).order_by("page__document")


def in_document(glyphs: GlyphSet, document_id: int) -> GlyphSet:
    in_document = glyphs.filter(page__document=document_id).select_related("page", "line__region")
    return in_document.order_by("page__position", "page", "id")


def entries(glyphs: GlyphSet, counts: dict[int, int], most: int) -> list[Entry]:
    documents = Document.objects.filter(pk__in=counts).select_related("collection").order_by("pk")
    return [Entry(each, counts[each.pk], list(in_document(glyphs, each.pk)[:most])) for each in documents]


def recent_characters(visitor: Visitor, collection: int | None, most: int) -> list[str]:
    """The commonest on the pages that changed last."""
    pages = PageProgress.objects.filter(collection__in=_readable_collections(visitor, collection), verified__gt=0)
    recent = list(pages.filter(page__removed_at=None).order_by("-changed_at").values_list("pk")[:RECENT_PAGES])
    glyphs = (
        Glyph.objects.all()
        .verified()
        .with_sure_boxes()
        .filter(page__in=[pk for (pk,) in recent], legibility=Legibility.READABLE)
    )
    return [text for text, _count in Counter(glyphs.values_list("text", flat=True)).most_common(most)]


def similar_to_upload(visitor: Visitor, upload: File[bytes]) -> list[Similar]:
    if upload.size > LARGEST_UPLOAD_MB * 2**20:
        message = _("The picture is larger than %(size)d MB. Crop it to one character.")
        raise InputError(message % {"size": LARGEST_UPLOAD_MB})
    return similar_to_crop(visitor, upload.read())
