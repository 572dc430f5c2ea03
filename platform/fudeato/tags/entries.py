"""The index as a visitor may see it, and the changes that people make to it."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from fudeato.accounts.requests import Visitor
from fudeato.library.access import Right, can, require
from fudeato.library.models import Collection, Page
from fudeato.tags.indexing import tag_again
from fudeato.tags.models import LONGEST_TAG, Dismissal, Mention, Spelling
from fudeato.transcription.models import State
from fudeato_ocr.errors import InputError
from fudeato_ocr.lexicon.tagging import FINDERS


def states_shown(visitor: Visitor, collection: Collection) -> Sequence[str]:
    is_open = collection.shows_unverified or can(visitor, Right.TRANSCRIBE, collection)
    return State.values if is_open else [State.VERIFIED.value]


def mentions_for(visitor: Visitor, collection: Collection, kind: str) -> QuerySet[Any]:
    """Mentions, each with its `heading`."""
    require(visitor, Right.READ, collection)
    merged = Spelling.objects.filter(collection=collection, kind=kind, key=OuterRef("key")).values("heading")
    mentions = Mention.objects.filter(collection=collection, kind=kind, page__removed_at=None)
    if State.CONFIRMED not in states_shown(visitor, collection):
        mentions = mentions.filter(is_verified=True)
    return mentions.annotate(heading=Coalesce(Subquery(merged), "key"))


@transaction.atomic
def merge(visitor: Visitor, collection: Collection, kind: str, headings: Sequence[str], into: str) -> str:
    """Lists the entries under one heading, which need not be one of theirs. The text stays as it was written."""
    require(visitor, Right.CURATE, collection)
    if not headings:
        raise InputError(_("Tick the entries that mean the same."))
    into = _checked(" ".join(into.split()) or headings[0])
    Collection.objects.select_for_update(no_key=True).get(pk=collection.pk)
    spellings = collection.spellings.filter(kind=kind)
    into = (
        spellings.filter(key=into)
        .exclude(heading__in=map(_checked, headings))
        .values_list("heading", flat=True)
        .first()
        or into
    )
    spellings.filter(heading__in=headings).update(heading=into)
    for heading in headings:
        spellings.get_or_create({"heading": into}, collection=collection, kind=kind, key=heading)
    spellings.filter(key=into).delete()
    return into


def set_apart(visitor: Visitor, collection: Collection, kind: str, key: str) -> None:
    require(visitor, Right.CURATE, collection)
    collection.spellings.filter(kind=kind, key=_checked(key)).delete()


def dismiss(visitor: Visitor, page: Page, kind: str, text: str) -> None:
    require(visitor, Right.TRANSCRIBE, page.document.collection)
    if kind not in FINDERS:
        raise InputError(_("There is no such kind of tag."))
    Dismissal.objects.get_or_create(page=page, kind=kind, text=_checked(text))
    tag_again(Q(page=page))


def _checked(text: str) -> str:
    if not 0 < len(text) <= LONGEST_TAG or any(each == "\0" or "\ud800" <= each <= "\udfff" for each in text):
        raise InputError(_("A name must have from 1 to %d ordinary characters.") % LONGEST_TAG)
    return text
