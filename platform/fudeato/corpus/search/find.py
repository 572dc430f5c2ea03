"""Finds text. The index only proposes pages: every hit is read from the glyphs as they are now."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from heapq import merge
from itertools import islice
from typing import NamedTuple

from django.contrib.postgres.aggregates import ArrayAgg
from django.db import connection, models, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fudeato.accounts.requests import Visitor
from fudeato.corpus.models import SearchEntry
from fudeato.corpus.search import hits, index
from fudeato.corpus.search.folding import ANY_FEW, ANY_ONE, Folding, Word, words_of
from fudeato.corpus.search.hits import Hit
from fudeato.corpus.transcripts import Include, transcripts
from fudeato.library.access import pages_for
from fudeato.library.catalogue import Selection
from fudeato.library.models import Page
from fudeato_ocr.errors import InputError
from fudeato_ocr.text import characters

LONGEST_QUERY = 100
CURSOR = r"^[0-9]{1,18}_[0-9]{1,9}$"
PAGES_A_ROUND = 8
MOST_UNINDEXED_PAGES = 16
MOST_COUNTED_PAGES = 300
MOST_PAGES_OPENED = 400
"""By one request. Where the index proposes many pages in vain, the cursor goes on from there."""
MOST_STRETCHES = 2


class Within(models.TextChoices):
    TEXT = "text", _("The transcription")
    READING = "reading", _("Reading (読み下し)")
    TRANSLATION = "translation", _("Translation")
    CANDIDATES = "candidates", _("The machine's candidates, on unread pages")


@dataclass(frozen=True)
class Query:
    text: str
    fold_kanji: bool = False
    fold_kana: bool = False
    include: str = Include.VERIFIED
    collection: int | None = None
    document: int | None = None
    fold_variants: bool = False
    operators: bool = False
    within: str = Within.TEXT
    selection: Selection = Selection()  # noqa: RUF009

    @cached_property
    def words(self) -> list[Word]:
        if self.operators and len(re.findall(f"[{ANY_FEW}]+", self.text)) > MOST_STRETCHES:
            raise InputError(str(_("Use * at most twice.")))
        return words_of(self.text, self.folding, self.operators)

    @property
    def folding(self) -> Folding:
        return Folding(self.fold_kanji, self.fold_kana, self.fold_variants)


class Count(NamedTuple):
    hits: int
    pages: int
    is_partial: bool


class Search:
    def __init__(self, visitor: Visitor, query: Query) -> None:
        self._query, self._patterns = query, [re.compile(word.pattern) for word in query.words]
        self._pages = pages_for(visitor).filter(query.selection.condition("document__"))
        if query.collection is not None:
            self._pages = self._pages.filter(document__collection=query.collection)
        if query.document is not None:
            self._pages = self._pages.filter(document=query.document)

    def find(self, limit: int, cursor: str = "") -> tuple[list[Hit], str]:
        """Hits in the order of their pages' ids, and the cursor for the next ones if there may be more."""
        after = tuple(map(int, (cursor or "0_0").split("_")))
        waiting, found = self._candidates(after[0]), list[Hit]()
        opened = islice(waiting, MOST_PAGES_OPENED)
        while len(found) <= limit and (ids := list(islice(opened, min(PAGES_A_ROUND, limit + 1 - len(found))))):
            later = (hit for hit in self._hits(ids) if (hit.page.pk, hit.number) > after)
            found += islice(later, limit + 1 - len(found))
        if len(found) > limit:
            return found[:limit], f"{found[-2].page.pk}_{found[-2].number}"
        return found, f"{unopened}_0" if (unopened := next(waiting, None)) else ""

    def count(self) -> Count | None:
        """From the index, so a few seconds behind. Only the transcription's hits are counted."""
        if self._query.within != Within.TEXT:
            return None
        texts = [text for _page, text in islice(self._matching(self._proposed), MOST_COUNTED_PAGES + 1)]
        counted = texts[:MOST_COUNTED_PAGES]
        total = sum(len(pattern.findall(text)) for text in counted for pattern in self._patterns)
        return Count(total, len(counted), len(texts) > len(counted))

    def _candidates(self, first: int) -> Iterator[int]:
        if not self._patterns:
            return
        recent = index.stale_pages(since=timezone.now() - timedelta(minutes=1)).filter(page__in=self._pages)
        latest = recent.filter(pk__gte=first).order_by("-changed_at").values_list("page_id", flat=True)
        unindexed = set(latest[:MOST_UNINDEXED_PAGES])
        proposed = [pk for pk in self._proposed if pk >= first and pk not in unindexed]
        is_text = self._query.within == Within.TEXT
        yield from merge(sorted(unindexed), (pk for pk, _text in self._matching(proposed)) if is_text else proposed)

    def _matching(self, proposed: list[int]) -> Iterator[tuple[int, str]]:
        column = "verified_text" if self._query.include == Include.VERIFIED else "text"
        has_words = Q(*(Q(**{f"{column}__regex": word.pattern}) for word in self._query.words))
        start, size = 0, 128
        while part := proposed[start : start + size]:
            yield from SearchEntry.objects.filter(has_words, pk__in=part).order_by("pk").values_list("pk", column)
            start, size = start + size, min(4 * size, 2048)

    @cached_property
    def _proposed(self) -> list[int]:
        """Two queries, because in a join the planner would unpack each page's keys to compare them."""
        if not (stretches := [text for word in self._query.words for text in word.stretches]):
            return []
        is_text = self._query.within == Within.TEXT
        wanted = index.may_hold(stretches, self._query.include) if is_text else index.may_hold_elsewhere(stretches)
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET LOCAL enable_seqscan = off")
            found = _ids(SearchEntry.objects.filter(wanted))
            cursor.execute("SET LOCAL enable_seqscan = on")
        return sorted(found & _ids(self._pages.filter(pk__in=found) if len(found) < 1000 else self._pages))

    def _hits(self, ids: list[int]) -> Iterator[Hit]:
        within = self._query.within
        texts = transcripts(ids, Include.ALL if within == Within.CANDIDATES else self._query.include)
        offered = index.candidates_on(ids) if within == Within.CANDIDATES else {}
        for page in Page.objects.filter(pk__in=ids).select_related("document__collection").order_by("pk"):
            if within == Within.CANDIDATES:
                yield from hits.in_candidates(page, texts[page.pk], self._letters, offered[page.pk])
            elif within == Within.TEXT:
                yield from hits.in_text(page, texts[page.pk], self._patterns)
            else:
                yield from hits.in_layer(page, texts[page.pk], self._patterns, within)

    @cached_property
    def _letters(self) -> list[list[re.Pattern[str]]]:
        def pattern(letter: str) -> re.Pattern[str]:
            is_any = self._query.operators and letter in ANY_ONE + ANY_FEW
            return re.compile(
                ".+" if is_any else "".join(w.pattern for w in words_of(letter, self._query.folding, False))
            )

        words = self._query.text.split() if self._query.operators else ["".join(self._query.text.split())]
        return [[pattern(letter) for letter in characters(word)] for word in words]


def _ids(rows: QuerySet[Page] | QuerySet[SearchEntry]) -> set[int]:
    """As one array, which is read several times as fast as that many rows."""
    return set(rows.order_by().aggregate(ids=ArrayAgg("pk", default=[]))["ids"])
