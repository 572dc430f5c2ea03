"""A page's regions and lines, as a decision or the machine changes them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, TypedDict, cast
from uuid import UUID

from django.utils.translation import gettext as _

from fudeato.library.models import Page
from fudeato.rows import Write, fields_but, insertion, select
from fudeato.transcription.boxes import box_around
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.models import Glyph, Line, Region
from fudeato.transcription.values import Points
from fudeato_ocr.errors import InputError
from fudeato_ocr.page import Box, RegionKind
from fudeato_ocr.profiles import Profile
from fudeato_ocr.spans import IN_THE_COLUMN

_SHARED = ("position", "outline", "drawn", "deleted")
_OWN = {Region: ("kind", "turn", "horizontal", "label"), Line: ("baseline", "indent", "cell", "folio")}
_ORDERING = {"position", "region", "deleted"}


class PartValues(TypedDict, total=False):
    """All of a region's or a line's values, or only those that a change touches."""

    position: float
    outline: Points | None
    drawn: bool
    deleted: bool
    # A region's
    kind: str
    turn: int
    horizontal: bool
    label: str
    # A line's
    region: str
    baseline: Points | None
    indent: int
    cell: list[int] | None
    folio: str


Changes = dict[str, dict[str, dict[str, object]]]
"""Under "regions" and "lines", the changed values of each id."""


def part_values(part: Region | Line) -> PartValues:
    values = cast(PartValues, {name: getattr(part, name) for name in (*_SHARED, *_OWN[type(part)])})
    return values | {"region": str(part.region_id)} if isinstance(part, Line) else values


class Layout:
    """Gathers changes, with what each field was before. Use it while the page is locked."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.before: Changes = defaultdict(dict)
        self.after: Changes = defaultdict(dict)
        self.touched: dict[UUID, Region | Line] = {}

    @cached_property
    def regions(self) -> dict[UUID, Region]:
        return {region.pk: region for region in select(Region, "page_id = %s", self.page.pk)}

    @cached_property
    def lines(self) -> dict[UUID, Line]:
        return {line.pk: line for line in select(Line, "page_id = %s", self.page.pk)}

    def regions_in_order(self) -> list[Region]:
        return sorted((each for each in self.regions.values() if not each.deleted), key=lambda r: (r.position, r.pk))

    def lines_in_order(self) -> list[Line]:
        def place(line: Line) -> tuple[Any, ...]:
            return self.regions[line.region_id].position, line.region_id, line.position, line.pk

        return sorted((line for line in self.lines.values() if not line.deleted), key=place)

    @property
    def parts(self) -> dict[UUID, Region | Line]:
        return {**self.regions, **self.lines}

    @property
    def is_reordered(self) -> bool:
        return any(_ORDERING & values.keys() for parts in self.after.values() for values in parts.values())

    def change_region(self, region_id: UUID, values: PartValues) -> Region:
        if region_id not in self.regions:
            horizontal = self.page.document.collection.profile == Profile.HORIZONTAL
            self.regions[region_id] = Region(region_id, page=self.page, horizontal=horizontal, **_unborn(values))
            values = {"deleted": False} | values
        self._change(self.regions[region_id], values)
        return self.regions[region_id]

    def change_line(self, line_id: UUID, values: PartValues) -> Line:
        if "region" in values and UUID(values["region"]) not in self.regions:
            raise InputError(_("A line names a region that is not on this page."))
        if line_id not in self.lines:
            unborn = _unborn(values)
            region_id = UUID(values["region"]) if "region" in values else self._region_at(unborn["position"])
            self.lines[line_id] = Line(line_id, page=self.page, region_id=region_id, **unborn)
            values = {"deleted": False} | values
        self._change(self.lines[line_id], values)
        return self.lines[line_id]

    def change(self, part: Region | Line, values: PartValues) -> None:
        (self.change_line if isinstance(part, Line) else self.change_region)(part.pk, values)

    def clear(self) -> None:
        for part in self.parts.values():
            self.change(part, {"deleted": True})

    def add(self, parts: Iterable[Region | Line]) -> None:
        """Unsaved ones, regions before their lines."""
        for part in parts:
            self.change(part, part_values(part))

    def restore(self, before: Changes, after: Changes) -> None:
        """Takes back an earlier decision's changes, where they still stand."""
        for name, parts in (("regions", self.regions), ("lines", self.lines)):
            for part_id, old in before.get(name, {}).items():
                part, new = parts[UUID(part_id)], after[name][part_id]
                if not isinstance(old, dict):  # Version 1.0 recorded a line's position alone.
                    old, new = {"position": old}, {"position": new}
                current: Mapping[str, object] = part_values(part)
                self.change(part, cast(PartValues, {key: old[key] for key in old if current[key] == new[key]}))

    def settle(self, line_ids: Iterable[UUID], present: Iterable[Glyph]) -> None:
        """After these lines' glyphs changed: what holds text is not deleted, and outlines follow the boxes."""
        glyphs = defaultdict(list)
        for glyph in present:
            glyphs[glyph.line_id].append(glyph)
        for line in [self.lines[pk] for pk in line_ids]:
            if glyphs[line.pk]:
                self._change(line, {"deleted": False})
            self._follow(line, [glyph.box for glyph in glyphs[line.pk] if glyph.role in IN_THE_COLUMN])
        if self.touched:
            for region in self.regions.values():
                if lines := [line for line in self.lines.values() if line.region_id == region.pk and not line.deleted]:
                    self._change(region, {"deleted": False})
                    if region.kind != RegionKind.PICTURE or not region.outline:  # A picture is more than its captions.
                        self._follow(region, [box_around(line.outline) for line in lines])

    def writes(self) -> list[Write | None]:
        writes = []
        for model in (Region, Line):
            rows: list[Any] = [part for part in self.touched.values() if isinstance(part, model)]
            new = [part.pk for part in rows if part._state.adding]
            if new and select(model, "id = ANY(%s)", new):
                raise InputError(_("A line or region belongs to another page."))
            writes.append(insertion(rows, unless="id", then_update=fields_but(model, "id", "page")))
        return writes

    def _change(self, part: Region | Line, values: PartValues) -> None:
        current: Mapping[str, object] = part_values(part)
        name = "lines" if isinstance(part, Line) else "regions"
        if "drawn" not in values and values.get("outline", part.outline) != part.outline:
            values = values | {"drawn": bool(values["outline"])}
            if isinstance(part, Line):
                values["baseline"] = None
        for key, value in ((key, value) for key, value in values.items() if value != current[key]):
            self.before[name].setdefault(str(part.pk), {}).setdefault(key, current[key])
            self.after[name].setdefault(str(part.pk), {})[key] = value
            setattr(part, *(("region_id", UUID(values["region"])) if key == "region" else (key, value)))
            self.touched[part.pk] = part
        if part._state.adding:
            self.touched[part.pk] = part
            # Taking back its making deletes it, and leaves it as it was, so that a redo finds it whole.
            self.before[name][str(part.pk)] = {"deleted": True}
            self.after[name][str(part.pk)] = {"deleted": part.deleted}

    def _follow(self, part: Region | Line, boxes: list[Box | None]) -> None:
        """With no box left the outline stays: it still shows where text that was typed anew belongs."""
        if not part.drawn and (known := [box for box in boxes if box]):
            outline = [list(corner) for corner in Box.enclosing(known).corners]
            if outline != part.outline:
                part.outline, self.touched[part.pk] = outline, part

    def _region_at(self, position: float) -> UUID:
        lines, regions = self.lines_in_order(), self.regions_in_order()
        if earlier := [line for line in lines if line.position <= position]:
            return earlier[-1].region_id
        return (regions[0] if regions else self.change_region(ordered_id(), {"position": 1})).pk


def _unborn(values: PartValues) -> PartValues:
    if "position" not in values:
        raise InputError(_("That line or region is not on this page."))
    return {"position": values["position"], "deleted": True}
