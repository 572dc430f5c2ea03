"""The outside engines that a collection's admin has picked among those that the operator declared."""

from collections.abc import Iterable

from django.conf import settings
from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext as _

from fudeato.accounts.requests import Visitor
from fudeato.learning.models import STALE, EngineChoice, EngineReading, PageStamp
from fudeato.library.access import Right, require
from fudeato.library.models import Collection
from fudeato_ocr.engines import Engine, Record
from fudeato_ocr.errors import InputError

MOST_FAILURES = 3
"""In a row. After that an engine is left out, so that one that hangs does not hold up every page of a book."""


def declared() -> dict[str, Engine]:
    return {engine.name: engine for engine in settings.ENGINES}


def choices_of(collection_id: int) -> list[EngineChoice]:
    return list(EngineChoice.objects.filter(collection_id=collection_id, engine__in=declared()).order_by("engine"))


@transaction.atomic
def choose_engines(visitor: Visitor, collection: Collection, names: Iterable[str]) -> None:
    require(visitor, Right.ADMINISTER, collection)
    wanted = set(names)
    if wanted - declared().keys():
        raise InputError(_("This site has no engine of that name."))
    EngineChoice.objects.filter(collection=collection).exclude(engine__in=wanted).delete()
    chosen = (EngineChoice(collection=collection, engine=name) for name in wanted)
    EngineChoice.objects.bulk_create(chosen, ignore_conflicts=True)


@transaction.atomic
def try_again(visitor: Visitor, collection: Collection) -> None:
    """On the pages where an engine failed or was left out."""
    require(visitor, Right.ADMINISTER, collection)
    failed = EngineReading.objects.filter(collection=collection).exclude(error="")
    PageStamp.objects.filter(page__in=failed.values("page")).update(suggested_with=STALE)
    failed.delete()
    EngineChoice.objects.filter(collection=collection).update(failures=0)


def record_of(collection_id: int, engine: str) -> Record:
    readings = EngineReading.objects.filter(collection_id=collection_id, engine=engine, page__removed_at=None)
    return Record(**readings.aggregate(theirs=Sum("theirs_right", default=0), ours=Sum("ours_right", default=0)))
