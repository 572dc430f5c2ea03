"""Find the dates and amounts in a text file, and print a line of JSON for each of its lines."""

import argparse
import json
import re
from pathlib import Path

from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.lexicon.files import read_lexicon_table
from fudeato_ocr.lexicon.tagging import Tag, find_tags

_OF_PEOPLE = re.compile("人|氏名|名前|名主|person|people", re.IGNORECASE)
_OF_PLACES = re.compile("[国國郡県市町村字地]|住所|place|village|district|province|city|town", re.IGNORECASE)
_PERSONAL_NAME = re.compile("(衛門|兵衛|[郎助蔵吉七八平次治作]|太夫|之[丞進介]|[殿様])$")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="plain text")
    parser.add_argument("--lexicon", type=Path, metavar="FILE", help="names of places and people, to find those too")


def run(args: argparse.Namespace) -> int:
    names = _names(args.lexicon) if args.lexicon else {}
    try:
        text = decode_text(args.file.read_bytes())
    except InputError as error:
        raise InputError(f"{args.file}: {error}") from error
    for line in text.removesuffix("\n").split("\n") if text else ():
        print(json.dumps({"tags": [_described(tag, line) for tag in find_tags(line, names)]}, ensure_ascii=False))
    return 0


def _names(path: Path) -> dict[str, str]:
    header, rows = read_lexicon_table(path.read_bytes(), path.name)
    return {word: _kind(word, "".join(header[n : n + 1])) for row in rows for n, word in enumerate(row)}


def _kind(word: str, heading: str) -> str:
    """By its column's heading, or else by how it ends."""
    is_person = _OF_PEOPLE.search(heading) or (not _OF_PLACES.search(heading) and _PERSONAL_NAME.search(word))
    return "person" if is_person else "place"


def _described(tag: Tag, line: str) -> dict[str, object]:
    described = {"kind": tag.kind, "text": line[tag.start : tag.end], "value": tag.value}
    return described | ({"unit": tag.unit} if tag.unit else {}) | {"start": tag.start, "end": tag.end}
