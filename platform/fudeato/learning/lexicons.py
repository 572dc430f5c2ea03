"""A collection's lexicons. An upload is only previewed until an admin accepts it."""

from collections.abc import Iterable

from django.db.models import F

from fudeato.accounts.requests import Visitor
from fudeato.learning.models import Adaptation, Lexicon
from fudeato.library.access import Right, require
from fudeato.library.models import Collection
from fudeato_ocr.lexicon.files import read_lexicon_table


def upload_lexicon(visitor: Visitor, collection: Collection, data: bytes, name: str) -> Lexicon:
    require(visitor, Right.ADMINISTER, collection)
    header, rows = read_lexicon_table(data, name)
    return collection.lexicons.create(name=name[:255], header=header, rows=rows, row_count=len(rows))


def use_lexicon(visitor: Visitor, lexicon: Lexicon) -> None:
    require(visitor, Right.ADMINISTER, lexicon.collection)
    lexicon.in_use = True
    lexicon.save(update_fields=["in_use"])


def remove_lexicon(visitor: Visitor, lexicon: Lexicon) -> None:
    require(visitor, Right.ADMINISTER, lexicon.collection)
    lexicon.delete()


def lexicons_in_use(collection_id: int) -> tuple[int, ...]:
    """A lexicon's rows never change, so these ids stand for the words."""
    in_use = Lexicon.objects.filter(collection_id=collection_id, in_use=True)
    return tuple(in_use.order_by("pk").values_list("pk", flat=True))


def take_up_names(collection_ids: Iterable[int]) -> None:
    """These collections have learned or lost a name, so the pages that people will open next are read again."""
    for pk in collection_ids:
        Adaptation.objects.get_or_create(pk=pk)
        Adaptation.objects.filter(pk=pk).update(version=F("version") + 1)
