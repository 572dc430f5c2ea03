"""Where a corpus came from. No e-mail address gets through, whatever field it was typed into."""

import re
from collections.abc import Iterable

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone, translation

from fudeato import __version__
from fudeato.accounts.models import User
from fudeato.corpus.records import Provenance, Source
from fudeato.corpus.transcripts import STATES
from fudeato.library.models import CATALOGUE_HEADINGS, Collection, Document, ReviewPolicy
from fudeato.transcription.figures import contributors, progress_by_document
from fudeato.transcription.models import Glyph

_EMAIL = re.compile(r"[A-Za-z0-9._%+-]{1,64}[@＠][A-Za-z0-9-]{1,63}(?:\.[A-Za-z0-9-]{1,63})+")


def without_addresses(text: str) -> str:
    return _EMAIL.sub("[address removed]", text)


def for_publication(document: Document) -> Document:
    """A copy that must not be saved."""
    names = (*CATALOGUE_HEADINGS, "source", "licence", "credit")
    texts = {name: without_addresses(getattr(document, name)) for name in names}
    metadata = [{key: without_addresses(str(item[key])) for key in ("label", "value")} for item in document.metadata]
    return Document(pk=document.pk, metadata=metadata, viewing_direction=document.viewing_direction, **texts)


def terms_of(collection: Collection) -> dict[str, str]:
    """The little that a live manifest says. An export says everything."""
    terms = {"Licence of the transcriptions": collection.licence, "Review policy": _policy(collection)}
    return {name: without_addresses(value) for name, value in terms.items()}


def names_to_credit(people: Iterable[User]) -> list[str]:
    agreed = (person.public_name for person in people if person.credit_by_name and not person.deleted_at)
    return sorted(name for name in agreed if not _EMAIL.search(name))


def transcribers_of(document: Document) -> list[User]:
    """Those whose text, or whose review of it, stands in the document now."""
    glyphs = Glyph.objects.all().on_present_pages().filter(page__document=document.pk)
    pairs = glyphs.values_list("author", "reviewer").distinct()
    return list(User.objects.filter(pk__in={pk for pair in pairs for pk in pair}))


def provenance_of(
    collection: Collection, documents: list[Document], include: str, site: str, release: int | None
) -> Provenance:
    people = list(contributors(collection))
    named = names_to_credit(people)
    progress = progress_by_document(documents).values()
    if release:
        address = reverse("corpus:release", args=[collection.pk, release])
    else:
        address = reverse("corpus:downloads", args=[collection.pk])
    return Provenance(
        collection=without_addresses(collection.name),
        address=site + address,
        licence=without_addresses(collection.licence),
        credit=without_addresses(collection.credit),
        review_policy=_policy(collection),
        states=STATES[include],
        pages=sum(each.pages for each in progress),
        verified_pages=sum(each.verified for each in progress),
        volunteers=named,
        unnamed_volunteers=len(people) - len(named),
        documents=[Source(each.pk, each.title, each.source, each.licence, each.credit) for each in documents],
        software=f"Fudeato {__version__}",
        models=list(_model_names(collection, documents, include)),
        exported_at=timezone.localtime(),
        release=release,
    )


def _policy(collection: Collection) -> str:
    with translation.override("en"):
        return f"{collection.review_policy}: {ReviewPolicy(collection.review_policy).label}"


def _model_names(collection: Collection, documents: list[Document], include: str) -> QuerySet[Glyph, str]:
    glyphs = Glyph.objects.of_collection(collection.pk).filter(page__document__in=documents, state__in=STATES[include])
    return glyphs.exclude(model_name="").order_by("model_name").values_list("model_name", flat=True).distinct()
