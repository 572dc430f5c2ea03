"""A page's text in TEI: its regions, lines and spans."""

from collections.abc import Iterable
from itertools import groupby

from fudeato.tags.ledgers import figure
from fudeato.tags.tagger import PageTag
from fudeato_ocr.formats.xml_writing import Element, add, legal
from fudeato_ocr.lexicon.tagging import FINDERS
from fudeato_ocr.page import RegionKind
from fudeato_ocr.spans import EDITORIAL, SpanKind
from fudeato_ocr.transcription import LOST, UNREADABLE, Character, Line, Piece, Region, Run, flattened, nested, text_of

GAP_REASONS = {LOST: "lost", UNREADABLE: "illegible"}
CERTAINTY = {"confirmed": "high", "disputed": "medium", "suggested": "low"}
Described = dict[str, dict[str, str]]
"""The attributes of each tag, by its first glyph."""

_ELEMENTS: dict[SpanKind, tuple[str, dict[str, str]]] = {
    SpanKind.RETURN_MARK: ("metamark", {"function": "kaeriten"}),
    SpanKind.OKURIGANA: ("seg", {"type": "okurigana"}),
    SpanKind.INSERTED: ("add", {}),
    SpanKind.SIC: ("sic", {}),
    SpanKind.UNSURE: ("unclear", {}),
    SpanKind.EMPHASIS: ("hi", {"rend": "emphasis"}),
    SpanKind.TITLE: ("title", {}),
    SpanKind.PUNCTUATION: ("supplied", {"reason": "punctuation"}),
    SpanKind.SEAL: ("stamp", {"type": "seal"}),
    SpanKind.KAO: ("stamp", {"type": "kao"}),
    SpanKind.NOTE: ("note", {"type": "editorial"}),
    SpanKind.BROKEN: ("note", {"type": "broken_markup"}),
    SpanKind.PERSON: ("persName", {}),
    SpanKind.PLACE: ("placeName", {}),
    SpanKind.DATE: ("date", {}),
    SpanKind.AMOUNT: ("measure", {}),
}


def tag_attributes(tags: Iterable[PageTag]) -> Described:
    """Only the tags that people confirmed are elements of an edition."""
    described = {}
    for found in (each for each in tags if each.is_confirmed):
        tag = found.tag
        if tag.kind == SpanKind.AMOUNT:
            attributes = {"quantity": figure(tag.amount), "unit": tag.unit}
        else:
            attributes = {"when": found.day or ""} if tag.kind == SpanKind.DATE else {"key": found.heading}
        described[found.glyph_ids[0]] = {name: value for name, value in attributes.items() if value}
    return described


def add_regions(block: Element, regions: Iterable[Region], tags: Described) -> None:
    """A page that is one upright block of text needs no element for it."""
    regions, number = list(regions), 0
    for region in regions:
        holder = _holder(block, region, is_alone=len(regions) == 1)
        for line, parent in _places(holder, region):
            _add_line(parent, line, number := number + 1, tags)


def _holder(block: Element, region: Region, is_alone: bool) -> Element:
    described = {"facs": f"#r{region.id}" if region.box else None, "n": region.label or None}
    described["rend"] = f"turn({region.turn})" if region.turn else None
    if region.kind == RegionKind.TABLE and region.lines:
        return add(block, "table", **described)
    if region.kind == RegionKind.PICTURE:
        figure = add(block, "figure", **described)
        return add(figure, "ab") if region.lines else figure
    if is_alone and region.kind == RegionKind.TEXT and not region.turn and not region.label:
        return block
    return add(block, "seg", type="region", subtype=region.kind, **described)


def _places(holder: Element, region: Region) -> Iterable[tuple[Line, Element]]:
    if region.kind != RegionKind.TABLE:
        yield from ((line, holder) for line in region.lines)
        return
    # TEI lists a table row by row, whatever the order in which it is read.
    in_rows = sorted(region.lines, key=lambda line: line.cell or (-1, -1))
    for number, lines in groupby(in_rows, lambda line: line.cell and line.cell.row):
        row = add(holder, "row", n=None if number is None else number + 1)
        for cell, group in groupby(lines, lambda line: line.cell):
            spread = {"rows": cell.rows, "cols": cell.columns} if cell else {}
            element = add(row, "cell", n=cell and cell.column + 1, **{k: v for k, v in spread.items() if v > 1})
            yield from ((line, element) for line in group)


def _add_line(parent: Element, line: Line, number: int, tags: Described) -> None:
    if line.folio:
        add(parent, "milestone", unit="folio", n=line.folio)
    indent = f"indent({line.indent})" if line.indent else None
    add(parent, "lb", n=number, facs=f"#l{line.id}" if line.box and line.column else None, rend=indent)
    _add_pieces(parent, nested(line.characters), tags)


def _add_pieces(parent: Element, pieces: Iterable[Piece], tags: Described) -> None:
    for piece in pieces:
        if isinstance(piece, Run):
            _add_run(parent, piece, tags)
        else:
            _add_character(parent, piece)


def _add_run(parent: Element, run: Run, tags: Described) -> None:
    first, *others = run.parts
    characters, everything = list(flattened([run])), [piece for part in run.parts for piece in part]
    match run.span.kind:
        case SpanKind.RUBY if others:
            ruby = add(parent, "ruby")
            _add_pieces(add(ruby, "rb"), first, tags)
            for number, part in enumerate(others):
                if part:
                    _add_pieces(add(ruby, "rt", place="left" if number else "right"), part, tags)
        case SpanKind.HALF_LINES:
            holder = add(parent, "seg", type="warigaki")
            for part in run.parts:
                _add_pieces(add(holder, "seg", type="half_line"), part, tags)
        case SpanKind.STRUCK:
            holder = add(parent, "subst") if others else parent
            _add_pieces(add(holder, "del"), first, tags)
            for part in others:
                _add_pieces(add(holder, "add"), part, tags)
        case SpanKind.GAP if text_of(characters) in GAP_REASONS:
            add(_with_certainty(parent, characters[0]), "gap", reason=GAP_REASONS[characters[0].text], extent="unknown")
        case SpanKind.OTHER:
            _add_pieces(holder := add(parent, "seg", type="other"), everything, tags)
            add(holder, "note", run.span.value, type="markup")
        case kind if kind in _ELEMENTS:
            tag, attributes = _ELEMENTS[kind]
            if kind in FINDERS:
                attributes = attributes | next((tags[each.id] for each in characters if each.id in tags), {})
            element = add(parent, tag, **attributes)
            if kind in EDITORIAL and not any(each.is_left_out for each in characters):
                element.text = legal(text_of(characters))
                if cert := CERTAINTY.get(characters[0].state):
                    element.set("cert", cert)
            else:
                _add_pieces(element, everything, tags)
        case _:
            _add_pieces(parent, everything, tags)


def _add_character(parent: Element, character: Character) -> None:
    if character.is_left_out:
        _add_left_out(parent)
        return
    facs = f"#g{character.id}" if character.sure_box else None
    if character.text.isspace():
        add(parent, "space", quantity=1, unit="character")
    elif reason := GAP_REASONS.get(character.text):
        add(_with_certainty(parent, character), "gap", reason=reason, quantity=1, unit="character", facs=facs)
    else:
        add(_with_certainty(parent, character), "c", character.text, facs=facs)


def _with_certainty(parent: Element, character: Character) -> Element:
    cert = CERTAINTY.get(character.state)
    return add(parent, "unclear", reason=character.state, cert=cert) if cert else parent


def _add_left_out(parent: Element) -> None:
    if len(parent) and parent[-1].get("reason") == "unverified":
        parent[-1].set("quantity", str(int(parent[-1].attrib["quantity"]) + 1))
    else:
        add(parent, "gap", reason="unverified", quantity=1, unit="character")
