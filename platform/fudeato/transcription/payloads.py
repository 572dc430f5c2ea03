"""What the browser is told. See docs/editor-protocol.md."""

from collections.abc import Iterable
from typing import Any

from fudeato.accounts.models import User
from fudeato.library.models import Page
from fudeato.rows import select, select_by_id
from fudeato.transcription.layout import Layout, part_values
from fudeato.transcription.models import Glyph, Line, PageProgress, Region
from fudeato.transcription.page_edit import layers_of
from fudeato.transcription.values import values_of

Json = dict[str, Any]

_SHOWN = "page_id = %s AND (deleted_at IS NULL OR version > 0 AND model_name <> '') ORDER BY position, id"


def latest_progress(page: Page) -> PageProgress:
    return next(iter(select(PageProgress, "page_id = %s", page.pk)), None) or PageProgress(page_id=page.pk)


def whole_page(page: Page) -> Json:
    # The version is read first: a change in between then shows as a newer version, not as a page that looks current.
    progress, found, layout = latest_progress(page), select(Glyph, _SHOWN, page.pk), Layout(page)
    lines = layout.lines_in_order()
    ranks = {line.pk: rank for rank, line in enumerate(lines)}
    found = sorted((glyph for glyph in found if glyph.line_id in ranks), key=lambda glyph: ranks[glyph.line_id])
    removed = [
        {"id": str(glyph.pk), "line": str(glyph.line_id), "position": glyph.position, "text": glyph.suggested_text}
        for glyph in found
        if glyph.deleted_at
    ]
    present = [glyph for glyph in found if not glyph.deleted_at]
    whole = page_json(progress, [*layout.regions_in_order(), *lines], present, layers_of(page.pk))
    return whole | {"removed": removed}


def page_json(
    progress: PageProgress,
    parts: Iterable[Region | Line],
    glyphs: list[Glyph],
    layers: Json,
    asking: User | None = None,
) -> Json:
    people = {pk for glyph in glyphs for pk in (glyph.author_id, glyph.reviewer_id, glyph.objector_id)}
    known = [asking] if asking else []
    known += select_by_id(User, {*people, progress.blank_by_id} - {None, asking and asking.pk})
    parts = list(parts)
    return {
        "page": {
            "id": progress.page_id,
            "status": progress.status,
            "blank": {"state": progress.blank_state, "author": progress.blank_by_id} if progress.blank else None,
            "version": progress.version,
            "model": progress.model_name,
            "aligning": progress.unaligned > 0,
        },
        "regions": [_part_json(part) for part in parts if isinstance(part, Region)],
        "lines": [_part_json(part) for part in parts if isinstance(part, Line)],
        "glyphs": [glyph_json(glyph) for glyph in glyphs],
        "layers": layers,
        "people": {user.pk: user.public_name for user in known},
    }


def glyph_json(glyph: Glyph) -> Json:
    values = values_of(glyph)
    del values["box_confidence"]
    return {
        "id": str(glyph.pk),
        **values,
        "role": glyph.role,
        "unsure": glyph.unsure,
        "box_sure": glyph.sure_box is not None,
        "suggested": glyph.suggested_text if glyph.model_name else None,
        "engines": glyph.model_name.split("+") if glyph.model_name else [],
        "confidence": glyph.confidence,
        "candidates": glyph.candidates,
        "inferred": glyph.inferred,
        "doubtful_cut": glyph.doubtful_cut,
    }


def _part_json(part: Region | Line) -> Json:
    values = {name: value for name, value in part_values(part).items() if name not in ("drawn", "baseline")}
    return {"id": str(part.pk), **values}
