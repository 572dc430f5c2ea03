"""What the editor sends while a simulated volunteer works through a page."""

import random
import uuid
from collections.abc import Iterator
from itertools import groupby

CONTENT = ("line", "position", "box", "outline", "text", "legibility", "spans")


def decisions_on(page: int, glyphs: list[dict], work: str, draw: random.Random) -> Iterator[dict]:
    """`work` is "type" in the text view, "edit" in the glyph view, or "review". `glyphs` are as the editor got them."""
    for _id, group in groupby(glyphs, lambda glyph: glyph["line"]):
        line = [{"id": glyph["id"], "was": {key: glyph[key] for key in CONTENT}, "confirm": True} for glyph in group]
        seen = {} if work == "edit" else {"kind": "type", "seen": [change["id"] for change in line]}
        for changes in [line] if work == "review" else ([_retyped(change, draw)] for change in line):
            yield {"id": str(uuid.uuid4()), "page": page, "kind": "edit", "changes": changes} | seen


def _retyped(change: dict, draw: random.Random) -> dict:
    others = [text for text in "あいうえお" if text != change["was"]["text"]]
    return change | {"now": change["was"] | {"text": draw.choice(others)}}
