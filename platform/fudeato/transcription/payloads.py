"""What the browser is told. See docs/editor-protocol.md."""

from collections.abc import Iterable
from typing import Any

from fudeato.accounts.models import User
from fudeato.library.models import Page
from fudeato.rows import select, select_by_id
from fudeato.transcription.models import Glyph, Line, PageProgress
from fudeato.transcription.values import values_of

Json = dict[str, Any]


def whole_page(page: Page) -> Json:
    # The version is read first: a change in between then shows as a newer version, not as a page that looks current.
    [progress] = select(PageProgress, "page_id = %s", page.pk) or [PageProgress(page_id=page.pk)]
    glyphs = select(Glyph, "page_id = %s AND deleted_at IS NULL ORDER BY position, id", page.pk)
    used = {glyph.line_id for glyph in glyphs}
    lines = [line for line in select(Line, "page_id = %s ORDER BY position, id", page.pk) if line.pk in used]
    ranks = {line.pk: rank for rank, line in enumerate(lines)}
    glyphs.sort(key=lambda glyph: ranks[glyph.line_id])
    return page_json(progress, lines, glyphs)


def page_json(progress: PageProgress, lines: Iterable[Line], glyphs: list[Glyph]) -> Json:
    people = {progress.blank_by_id, *(pk for glyph in glyphs for pk in (glyph.author_id, glyph.reviewer_id))} - {None}
    return {
        "page": {
            "id": progress.page_id,
            "status": progress.status,
            "blank": {"state": progress.blank_state, "author": progress.blank_by_id} if progress.blank else None,
            "version": progress.version,
            "model": progress.model_name,
        },
        "lines": [{"id": str(line.pk), "position": line.position} for line in lines],
        "glyphs": [glyph_json(glyph) for glyph in glyphs],
        "people": {user.pk: user.public_name for user in select_by_id(User, people)},
    }


def glyph_json(glyph: Glyph) -> Json:
    return {
        "id": str(glyph.pk),
        **values_of(glyph),
        "confidence": glyph.confidence,
        "candidates": glyph.candidates,
        "inferred": glyph.inferred,
        "doubtful_cut": glyph.doubtful_cut,
    }
