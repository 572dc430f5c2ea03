"""Checks a decision that the browser sent. See docs/editor-protocol.md."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, cast
from uuid import UUID

from django.utils.translation import gettext as _

from fudeato.library.models import Page
from fudeato.transcription import fields
from fudeato.transcription.boxes import box_around, on_page
from fudeato.transcription.fields import Unchecked
from fudeato.transcription.layout import PartValues
from fudeato.transcription.models import Kind, Layer, Legibility
from fudeato.transcription.models.glyphs import PLACEHOLDERS, legibility_of
from fudeato.transcription.models.layout import MAX_LABEL
from fudeato.transcription.values import Values
from fudeato_ocr.errors import InputError
from fudeato_ocr.page import Box, RegionKind, Role
from fudeato_ocr.spans import DEEPEST, Span, SpanKind

MAX_CHANGES = 20_000
MAX_OUTLINE_POINTS = 2_000
MAX_PARTS, MAX_INDENT, MAX_CELLS, MAX_SPAN_VALUE = 999, 99, 9_999, 200
KINDS = (
    Kind.EDIT,
    Kind.TYPE,
    Kind.SPLIT,
    Kind.MERGE,
    Kind.SEND_BACK,
    Kind.DISPUTE,
    Kind.LAYER,
    Kind.BLANK,
    Kind.REVERT,
)


@dataclass(frozen=True)
class Change:
    glyph_id: UUID
    was: Values
    now: Values
    confirm: bool


class LayerChange(NamedTuple):
    name: str
    was: str
    now: str


@dataclass(frozen=True)
class Proposal:
    """A decision that has not been applied yet."""

    id: UUID
    kind: Kind
    changes: list[Change]
    regions: dict[UUID, PartValues]
    lines: dict[UUID, PartValues]
    seen: set[UUID] | None
    layer: LayerChange | None
    reason: str
    blank: bool
    reverts: UUID | None

    @property
    def lines_named(self) -> set[UUID]:
        return set(map(UUID, {content["line"] for change in self.changes for content in (change.was, change.now)}))


def parse_proposal(given: Unchecked, page: Page) -> Proposal:
    kind = Kind(fields.choice(given.get("kind", Kind.EDIT), KINDS, "kind"))
    changes = [_change(change, page) for change in fields.objects(given.get("changes", []), "changes", MAX_CHANGES)]
    if len({change.glyph_id for change in changes}) < len(changes):
        raise InputError("A decision may name each glyph only once.")
    return Proposal(
        id=fields.uuid(given.get("id"), "id"),
        kind=kind,
        changes=changes,
        regions=_parts(given.get("regions", []), "regions", _REGION_FIELDS, page),
        lines=_parts(given.get("lines", []), "lines", _LINE_FIELDS, page),
        seen=_ids(given["seen"]) if kind == Kind.TYPE and "seen" in given else None,
        layer=_layer(given) if kind == Kind.LAYER else None,
        reason=fields.comment_text(given.get("reason", "")) if kind in (Kind.SEND_BACK, Kind.DISPUTE) else "",
        blank=fields.flag(given.get("blank", True), "blank"),
        reverts=fields.uuid(given.get("reverts"), "reverts") if kind == Kind.REVERT else None,
    )


def _change(given: Unchecked, page: Page) -> Change:
    was = _content(given.get("was"), page)
    now = _content(given["now"], page) if "now" in given else was
    if not (known := was or now):
        raise InputError("A change needs `was` or `now`.")
    if was and given["was"].get("deleted") is True:
        was = None
    absent = known | {"deleted": True}
    confirm = fields.flag(given.get("confirm", False), "confirm")
    return Change(fields.uuid(given.get("id"), "A glyph's id"), was or absent, now or absent, confirm)


def _content(given: Any, page: Page) -> Values | None:
    if given is None:
        return None
    if not isinstance(given, dict):
        raise InputError("A glyph's content must be an object.")
    text, box = fields.glyph_text(given.get("text", "")), _box(given.get("box"), page)
    legibility = fields.choice(given.get("legibility", legibility_of(text)), Legibility.values, "legibility")
    return _marks(given) | {
        "line": str(fields.uuid(given.get("line"), "line")),
        "position": fields.number(given.get("position"), "position"),
        "box": box,
        "outline": _points(given.get("outline"), page) if box else None,
        "text": PLACEHOLDERS.get(legibility, text),
        "legibility": legibility,
        "deleted": False,
    }


def _marks(given: Unchecked) -> Values:
    if "spans" in given:
        return {"spans": [_span(span) for span in fields.objects(given["spans"], "spans", DEEPEST)]}
    role = fields.choice(given.get("role", Role.MAIN), list(Role), "role")
    return {"role": role, "unsure": fields.flag(given.get("unsure", False), "unsure")}


def _span(given: Unchecked) -> Mapping[str, Any]:
    return Span(
        fields.short_text(given.get("id"), "A span's id", MAX_LABEL) or "-",
        SpanKind(fields.choice(given.get("kind"), list(SpanKind), "A span's kind")),
        fields.whole_number(given.get("part", 0), "part", MAX_PARTS),
        fields.short_text(given.get("value", ""), "value", MAX_SPAN_VALUE),
        fields.short_text(given.get("notation", ""), "notation", MAX_SPAN_VALUE),
    ).to_json()


def _box(value: Any, page: Page) -> list[int] | None:
    if value is None:
        return None
    box = on_page(Box(*fields.pixels(value, 4, "box")), page)
    if not box.area:
        raise InputError(_("A box must cover some of the page."))
    return list(box)


def _points(value: Any, page: Page) -> list[list[int]] | None:
    if value is not None and (not isinstance(value, list) or len(value) > MAX_OUTLINE_POINTS):
        raise InputError(f"outline must be a list of at most {MAX_OUTLINE_POINTS} points.")
    points = (fields.pixels(point, 2, "An outline's point") for point in value or ())
    return [[min(max(x, 0), page.width), min(max(y, 0), page.height)] for x, y in points] or None


def _cell(value: Any) -> list[int] | None:
    if value is None:
        return None
    if not isinstance(value, list) or len(value) != 4:
        raise InputError("cell must be a row, a column, and how many of each it covers.")
    return [
        fields.whole_number(each, "cell", MAX_CELLS, least) for each, least in zip(value, (0, 0, 1, 1), strict=True)
    ]


def _turn(value: Any) -> int:
    if type(value) is not int or value not in (0, 90, 180, 270):
        raise InputError("turn must be 0, 90, 180 or 270.")
    return value


_Checks = dict[str, Callable[[Any], Any]]
_PART_FIELDS: _Checks = {
    "position": lambda value: fields.number(value, "position"),
    "deleted": lambda value: fields.flag(value, "deleted"),
}
_REGION_FIELDS: _Checks = _PART_FIELDS | {
    "kind": lambda value: fields.choice(value, list(RegionKind), "A region's kind"),
    "turn": _turn,
    "horizontal": lambda value: fields.flag(value, "horizontal"),
    "label": lambda value: fields.short_text(value, "label", MAX_SPAN_VALUE),
}
_LINE_FIELDS: _Checks = _PART_FIELDS | {
    "region": lambda value: str(fields.uuid(value, "region")),
    "indent": lambda value: fields.whole_number(value, "indent", MAX_INDENT),
    "cell": _cell,
    "folio": lambda value: fields.short_text(value, "folio", MAX_LABEL),
}


def _parts(value: Any, name: str, checks: _Checks, page: Page) -> dict[UUID, PartValues]:
    parts: dict[UUID, PartValues] = {}
    for given in fields.objects(value, name, MAX_CHANGES):
        part = parts.setdefault(fields.uuid(given.get("id"), f"The id of each of {name}"), {})
        part |= cast(PartValues, {key: check(given[key]) for key, check in checks.items() if key in given})
        if "outline" in given:
            part["outline"] = _points(given["outline"], page)
            if (box := box_around(part["outline"])) and not box.area:
                raise InputError(_("An outline must cover some of the page."))
    return parts


def _ids(value: Any) -> set[UUID]:
    if not isinstance(value, list) or len(value) > MAX_CHANGES:
        raise InputError(f"seen must be a list of at most {MAX_CHANGES} ids.")
    return {fields.uuid(each, "Each of seen") for each in value}


def _layer(given: Unchecked) -> LayerChange:
    name = fields.choice(given.get("layer"), Layer.Name.values, "layer")
    return LayerChange(name, fields.long_text(given.get("was")), fields.long_text(given.get("now")))
