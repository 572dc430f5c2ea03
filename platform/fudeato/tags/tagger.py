"""A page's tags in the light of what its collection has learned. The editor, the index and exports all ask here."""

from collections.abc import Iterator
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
    mentions = Mention.objects.filter(collection_id=collection_id, teaches=True, page__removed_at=None)
    return dict(mentions.order_by("text", "kind").values_list("text", "kind").distinct())


def key_of(tag: LineTag) -> str:
    return tag.value if isinstance(tag.value, str) else "".join(tag.text.split())


class Tagger:
    def __init__(self, collection_id: int) -> None:
        self._collection_id = collection_id

    @cached_property
    def names(self) -> dict[str, str]:
        return learned_names(self._collection_id)

    @cached_property
    def _headings(self) -> dict[tuple[str, str], str]:
        spellings = Spelling.objects.filter(collection_id=self._collection_id)
        return {(kind, key): heading for kind, key, heading in spellings.values_list("kind", "key", "heading")}

    def heading_of(self, kind: str, key: str) -> str:
        return self._headings.get((kind, key), key)

    def tags(self, page_id: int, text: Transcription) -> Iterator[PageTag]:
        """A mark over text that was left out goes with it."""
        dismissed = set(Dismissal.objects.filter(page_id=page_id).values_list("kind", "text"))
        for number, (line, tags) in enumerate(zip(text.lines, tags_by_line(text.lines, self.names), strict=True), 1):
            for tag in tags:
                if (tag.span or (tag.kind, tag.text) not in dismissed) and not any(
                    c.is_left_out for c in tag.characters
                ):
                    yield PageTag(line, number, tag, self.heading_of(tag.kind, key_of(tag)))
