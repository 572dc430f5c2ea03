"""Lenient access to IIIF's JSON, where any value may be missing, a list, or of another type than the standard says."""

import json
import re
from html.parser import HTMLParser
from typing import Any

from django.utils.translation import gettext as _

from fudeato.intake.names import storable
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import decode_text

Node = dict[str, Any]

# "jp" is no language code, but it is what some publishers write.
PREFERRED_LANGUAGES = ("ja", "jp", "none", "@none", "", "en")
LARGEST_NUMBER = 10**15
_MARKUP = re.compile(r"</(?:a|b|div|em|i|p|small|span|strong|sub|sup)>|<(?:br|img)\b[^<>]*>", re.IGNORECASE)


def parse_json(data: bytes) -> Node:
    if data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        raise InputError(_("This is a web page, not a IIIF manifest. Look for its link that says IIIF or Manifest."))
    try:
        value = json.loads(decode_text(data), strict=False)
    except (ValueError, RecursionError) as error:
        raise InputError(_("This is not JSON, so it is no IIIF manifest or collection.")) from error
    return value if isinstance(value, dict) else {}


def listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def nodes(value: object) -> list[Node]:
    """A bare address stands for a node with that id."""
    return [{"id": each} if isinstance(each, str) else each for each in listed(value) if isinstance(each, str | dict)]


def first(value: object) -> Node:
    return next(iter(nodes(value)), {})


def string(value: object) -> str:
    return storable(value).strip() if isinstance(value, str) else ""


def id_of(node: Node) -> str:
    return string(node.get("id") or node.get("@id"))


def type_of(node: Node) -> str:
    """Without the prefix that version 2 has."""
    return string(next(iter(listed(node.get("type") or node.get("@type"))), "")).rpartition(":")[2]


def number(value: object) -> int:
    """A positive whole number, or else 0."""
    try:
        found = float(value) if isinstance(value, int | float | str) else 0
    except (ValueError, OverflowError):
        return 0
    return int(found) if 0 < found < LARGEST_NUMBER else 0


def plain_text(value: object) -> str:
    """A label or value of either version in one language, Japanese if there is a choice, without its HTML."""
    languages: dict[str, list[object]] = {}
    for each in listed(value):
        if not isinstance(each, dict):
            languages.setdefault("", []).append(each)
        elif "@value" in each or id_of(each):
            languages.setdefault(string(each.get("@language")), []).append(each.get("@value", id_of(each)))
        else:
            for language, texts in each.items():
                languages.setdefault(language, []).extend(listed(texts))
    by_preference = sorted(languages, key=_preference)
    texts = ("\n".join(filter(None, map(_without_html, languages[language]))) for language in by_preference)
    return next(filter(None, texts), "")


def _preference(language: str) -> int:
    plain = language.partition("-")[0].lower()
    return PREFERRED_LANGUAGES.index(plain) if plain in PREFERRED_LANGUAGES else len(PREFERRED_LANGUAGES)


def _without_html(value: object) -> str:
    text = string(str(value) if isinstance(value, int | float) else value)
    if not _MARKUP.search(text):
        return text
    collector = _TextCollector()
    collector.feed(text.replace("<![", "&lt;!["))  # The parser raises on a malformed marked section.
    collector.close()
    return string("".join(collector.parts))


class _TextCollector(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag in ("br", "p", "div"):
            self.parts.append("\n")

    def handle_data(self, data: str) -> None:
        self.parts.append(data)
