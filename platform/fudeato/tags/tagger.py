"""A page's tags in the light of what its collection has learned. The editor, the index and exports all ask here."""

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from fudeato.tags.models import Dismissal, Mention, Spelling
from fudeato_ocr.lexicon.line_tags import LineTag, tags_by_line
from fudeato_ocr.transcription import VERIFIED, Line, Transcription


class PageTag(NamedTuple):
    line: Line
    number: int
    """Of the line on its page, from 1."""
    tag: LineTag
    heading: str
    """What the index lists it under."""

    @property
    def glyph_ids(self) -> list[str]:
        return [each.id for each in self.tag.characters]

    @property
    def day(self) -> str | None:
        return self.tag.value if isinstance(self.tag.value, str) else None

    @property
    def is_confirmed(self) -> bool:
        return bool(self.tag.span)

    @property
    def is_verified(self) -> bool:
        return all(each.state == VERIFIED for each in self.tag.characters)


def learned_names(collection_id: int) -> dict[str, str]:
    """Each with its kind."""
    return Tagger(collection_id).names


def key_of(tag: LineTag) -> str:
    return tag.value if isinstance(tag.value, str) else "".join(tag.text.split())


class _Learned:
    """Each table is read once, for all of the collections."""

    def __init__(self, collection_ids: Collection[int]) -> None:
        self._ids = collection_ids

    @cached_property
    def names(self) -> Mapping[int, dict[str, str]]:
        mentions = Mention.objects.filter(collection_id__in=self._ids, teaches=True, page__removed_at=None)
        names: dict[int, dict[str, str]] = {pk: {} for pk in self._ids}
        for pk, text, kind in mentions.order_by("text", "kind").values_list("collection", "text", "kind").distinct():
            names[pk][text] = kind
        return names

    @cached_property
    def headings(self) -> Mapping[tuple[int, str, str], str]:
        spellings = Spelling.objects.filter(collection_id__in=self._ids)
        return {row[:3]: row[3] for row in spellings.values_list("collection", "kind", "key", "heading")}

    @cached_property
    def dismissed(self) -> set[tuple[int, str, str]]:
        dismissals = Dismissal.objects.filter(page__document__collection_id__in=self._ids)
        return set(dismissals.values_list("page", "kind", "text"))


class Tagger:
    def __init__(self, collection_id: int, learned: _Learned | None = None) -> None:
        self._collection_id, self._learned = collection_id, learned or _Learned([collection_id])

    @classmethod
    def of_each(cls, collection_ids: Collection[int]) -> dict[int, "Tagger"]:
        learned = _Learned(collection_ids)
        return {pk: cls(pk, learned) for pk in collection_ids}

    @property
    def names(self) -> dict[str, str]:
        return self._learned.names[self._collection_id]

    def heading_of(self, kind: str, key: str) -> str:
        return self._learned.headings.get((self._collection_id, kind, key), key)

    def tags(self, page_id: int, text: Transcription) -> Iterator[PageTag]:
        """A mark over text that was left out goes with it."""
        dismissed = self._learned.dismissed
        for number, (line, tags) in enumerate(zip(text.lines, tags_by_line(text.lines, self.names), strict=True), 1):
            for tag in tags:
                is_wanted = tag.span or (page_id, tag.kind, tag.text) not in dismissed
                if is_wanted and not any(c.is_left_out for c in tag.characters):
                    yield PageTag(line, number, tag, self.heading_of(tag.kind, key_of(tag)))
