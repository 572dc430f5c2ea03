"""Chooses a run's pages, where there are more than it can take."""

import math
import random
from collections import defaultdict
from collections.abc import Mapping
from itertools import chain, zip_longest

from django.db.models import Count, F, Q, QuerySet

from fudeato.learning.models import PageUse
from fudeato.learning.teaching import teaching_collections
from fudeato.transcription.models import Glyph

RARE = 10
"""A character with no more samples than this among the training pages is rare."""
RARE_WEIGHT, CORRECTION_WEIGHT = 30, 10
"""Against 1 for a glyph that the model read rightly."""


def pages_to_train_on(most: int, seed: int, collection_id: int | None = None) -> list[int]:
    """A draw from all of them, so that each run sees others. Rare characters and corrections raise a page's odds."""
    uses = _uses(collection_id, held_out=False)
    if uses.count() <= most:
        return list(uses.values_list("page", flat=True))
    rng = random.Random(seed)
    # Sorting by these keys is a weighted draw without replacement (Efraimidis and Spirakis).
    keys = {pk: math.log(1 - rng.random()) / worth for pk, worth in _worth(uses)}
    return _in_turns(uses, keys, most)


def pages_to_test_on(most: int, collection_id: int | None = None) -> list[int]:
    """The fullest, so that runs are judged on much the same pages."""
    uses = _uses(collection_id, held_out=True)
    return _in_turns(uses, dict(uses.values_list("page", "page__progress__verified")), most)


def _uses(collection_id: int | None, held_out: bool) -> QuerySet[PageUse]:
    verified = PageUse.objects.filter(held_out=held_out, page__removed_at=None, page__progress__verified__gt=0)
    return verified.filter(page__progress__collection__in=teaching_collections(collection_id))


def _worth(uses: QuerySet[PageUse]) -> list[tuple[int, int]]:
    glyphs = Glyph.objects.all().verified().filter(page__in=uses.values("page"))
    rare = list(
        glyphs.values("text").annotate(samples=Count("*")).filter(samples__lte=RARE).values_list("text", flat=True)
    )
    corrections = Count("pk", filter=~Q(suggested_text="") & ~Q(suggested_text=F("text")))
    pages = glyphs.values_list("page").annotate(
        samples=Count("pk"), rare=Count("pk", filter=Q(text__in=rare)), corrected=corrections
    )
    return [
        (pk, samples + RARE_WEIGHT * rare + CORRECTION_WEIGHT * corrected)
        for pk, samples, rare, corrected in pages.order_by("page")
    ]


def _in_turns(uses: QuerySet[PageUse], ranks: Mapping[int, float], most: int) -> list[int]:
    """The documents take turns, so that one long book does not crowd out the other hands. Higher ranks go first."""
    documents, by_document = dict(uses.values_list("page", "page__document")), defaultdict(list)
    for pk in sorted(ranks.keys() & documents.keys(), key=lambda pk: (ranks[pk], pk), reverse=True):
        by_document[documents[pk]].append(pk)
    return [pk for pk in chain.from_iterable(zip_longest(*by_document.values())) if pk][:most]
