"""Gives what version 1.0 stored its regions, outlines and spans. No text, state or revision changes.

Each batch of pages is its own transaction, and a page is done once its lines have a region. So a migration that is
stopped goes on where it was.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any

from django.db import migrations, transaction
from tqdm import tqdm

from fudeato_ocr.nesting import nest
from fudeato_ocr.page import Box
from fudeato_ocr.spans import spans_for
from fudeato_ocr.transcription import Character, Line

PAGES_A_BATCH = 100
STEP = 2**-20

ADD_REGIONS = """
    INSERT INTO transcription_region (id, page_id, position, drawn, deleted, kind, turn, horizontal, label)
    SELECT gen_random_uuid(), page.id, 1, false, false, 'text', 0, collection.profile = 'horizontal', ''
    FROM library_page page
    JOIN library_document document ON document.id = page.document_id
    JOIN library_collection collection ON collection.id = document.collection_id
    WHERE page.id = ANY(%(pages)s)
    RETURNING page_id, horizontal
"""
MARKED_GLYPHS = """
    SELECT glyph.page_id, line_id::text, glyph.id::text, glyph.position, text, role, unsure, x, y, width, height
    FROM transcription_glyph glyph JOIN transcription_line line ON line.id = line_id
    WHERE deleted_at IS NULL AND line.page_id = ANY(%(pages)s) AND glyph.page_id = ANY(ARRAY(
        SELECT DISTINCT page_id FROM transcription_glyph WHERE page_id = ANY(%(pages)s) AND (role <> 'main' OR unsure)
    ))
    ORDER BY glyph.page_id, line.position, line.id, glyph.position, glyph.id
"""
MARKED_AND_DELETED = """
    SELECT id::text, line_id::text, position, role, unsure FROM transcription_glyph
    WHERE page_id = ANY(%(pages)s) AND deleted_at IS NOT NULL AND (role <> 'main' OR unsure)
"""
MOVE_GLYPHS = """
    UPDATE transcription_glyph glyph
    SET line_id = moved.line, position = moved.position, spans = moved.spans, changed_at = now()
    FROM json_to_recordset(%(moves)s::json) AS moved (id uuid, line uuid, position float, spans jsonb)
    WHERE glyph.id = moved.id AND glyph.page_id = ANY(%(pages)s)
"""
REST_OF_A_BATCH = (
    # Boxes that no model suggested, or that somebody moved. Those that an alignment laid out have candidates.
    """
    UPDATE transcription_glyph SET placed_by = CASE WHEN candidates <> '[]' OR inferred THEN 'alignment' ELSE 'person' END
    WHERE page_id = ANY(%(pages)s) AND model_name = ''
    """,
    """
    UPDATE transcription_glyph SET placed_by = 'person'
    WHERE page_id = ANY(%(pages)s) AND placed_by <> 'person' AND id = ANY(ARRAY(
        SELECT glyph_id FROM transcription_revision WHERE after ? 'box' AND decision_id = ANY(ARRAY(
            SELECT id FROM transcription_decision WHERE page_id = ANY(%(pages)s) AND kind <> 'import'
        ))
    ))
    """,
    # Who objected was known only from the history, and a proposal to delete was a comment.
    """
    UPDATE transcription_glyph glyph SET (objector_id, flag) = (
        SELECT decision.user_id, CASE WHEN glyph.state = 'disputed' AND EXISTS (
            SELECT FROM transcription_comment
            WHERE glyph_id = glyph.id AND kind = 'deletion' AND user_id = decision.user_id AND created_at >= decision.created_at
        ) THEN 'deletion' ELSE glyph.flag END
        FROM transcription_revision revision JOIN transcription_decision decision ON decision.id = decision_id
        WHERE glyph_id = glyph.id AND revision.after ? 'state' ORDER BY version DESC LIMIT 1
    )
    WHERE page_id = ANY(%(pages)s) AND (state = 'disputed' OR flag = 'sent_back')
        AND EXISTS (SELECT FROM transcription_revision WHERE glyph_id = glyph.id AND after ? 'state')
    """,
    """
    UPDATE transcription_line line
    SET region_id = (SELECT id FROM transcription_region WHERE page_id = line.page_id), (deleted, outline) = (
        SELECT glyphs = 0, CASE WHEN l IS NOT NULL THEN to_jsonb(ARRAY[[l, t], [r, t], [r, b], [l, b]]) END
        FROM (
            SELECT count(*) AS glyphs, min(x) FILTER (WHERE inside) AS l, min(y) FILTER (WHERE inside) AS t,
                max(x + width) FILTER (WHERE inside) AS r, max(y + height) FILTER (WHERE inside) AS b
            FROM transcription_glyph, LATERAL (SELECT role NOT IN ('ruby', 'return_mark') AS inside) AS place
            WHERE line_id = line.id AND deleted_at IS NULL
        ) AS edges
    )
    WHERE page_id = ANY(%(pages)s)
    """,
    """
    UPDATE transcription_region region SET (deleted, outline) = (
        SELECT lines = 0, CASE WHEN l IS NOT NULL THEN to_jsonb(ARRAY[[l, t], [r, t], [r, b], [l, b]]) END
        FROM (
            SELECT count(*) AS lines, min((outline #>> '{0,0}')::int) AS l, min((outline #>> '{0,1}')::int) AS t,
                max((outline #>> '{2,0}')::int) AS r, max((outline #>> '{2,1}')::int) AS b
            FROM transcription_line WHERE page_id = region.page_id AND NOT deleted
        ) AS edges
    )
    WHERE page_id = ANY(%(pages)s)
    """,
    """
    UPDATE transcription_pageprogress progress SET (awaiting, returned_by) = (
        SELECT coalesce(array_agg(DISTINCT coalesce(author_id, 0)) FILTER (WHERE state = 'confirmed'), progress.awaiting),
            coalesce(array_agg(DISTINCT coalesce(objector_id, 0)) FILTER (WHERE state = 'suggested'), '{}')
        FROM transcription_glyph WHERE page_id = progress.page_id AND deleted_at IS NULL
    ), reordered_at = now(), changed_at = now()
    WHERE page_id = ANY(%(pages)s)
    """,
)


def restructure(apps: Any, schema_editor: Any) -> None:
    with schema_editor.connection.cursor() as cursor:
        cursor.execute("SELECT DISTINCT page_id FROM transcription_line WHERE region_id IS NULL ORDER BY 1")
        pages = [page for (page,) in cursor.fetchall()]
        with tqdm(
            desc="Upgrading pages", total=len(pages), unit="page", mininterval=2, disable=not pages, file=sys.stdout
        ) as bar:
            for start in range(0, len(pages), PAGES_A_BATCH):
                with transaction.atomic():
                    restructure_batch(cursor, batch := pages[start : start + PAGES_A_BATCH])
                bar.update(len(batch))


def restructure_batch(cursor: Any, pages: list[int]) -> None:
    arguments = {"pages": pages}
    # The tables' statistics do not yet know the new columns, and compiling these short queries would outlast them.
    cursor.execute("SET LOCAL jit = off; SET LOCAL enable_seqscan = off")
    cursor.execute(ADD_REGIONS, arguments)
    horizontal = dict(cursor.fetchall())
    cursor.execute(MARKED_GLYPHS, arguments)
    by_page = groupby(cursor.fetchall(), lambda row: row[0])
    moves = [move for page, rows in by_page for move in nested_glyphs(list(rows), horizontal[page])]
    cursor.execute(MARKED_AND_DELETED, arguments)
    moves += [move(pk, line, position, spans_for(*marks)) for pk, line, position, *marks in cursor.fetchall()]
    cursor.execute(MOVE_GLYPHS, arguments | {"moves": json.dumps(moves)})
    for statement in REST_OF_A_BATCH:
        cursor.execute(statement, arguments)


def nested_glyphs(rows: list[tuple[Any, ...]], horizontal: bool) -> Iterator[dict[str, Any]]:
    """Ruby, half-lines and return marks were lines of their own. They move into their columns."""
    places = {row[2]: (row[1], row[3]) for row in rows}
    lines = [
        Line(tuple(Character(row[4], Box(*row[7:]), spans_for(row[5], row[6]), id=row[2]) for row in group), id=line)
        for line, group in groupby(rows, lambda row: row[1])
    ]
    for column in nest(lines, horizontal):
        own = [places[each.id][1] if places[each.id][0] == column.id else None for each in column.characters]
        for each, position in zip(column.characters, positions_for(own), strict=True):
            if each.spans or places[each.id] != (column.id, position):
                yield move(each.id, column.id, position, each.spans)


def positions_for(own: Sequence[float | None]) -> list[float]:
    """A line's own glyphs keep theirs where they can, because decisions that a browser has not yet sent rest on them."""
    positions = [min((position for position in own if position is not None), default=1) - 1]
    for position in own:
        positions.append(positions[-1] + STEP if position is None else position)
    return positions[1:] if all(a < b for a, b in pairwise(positions)) else [float(n + 1) for n in range(len(own))]


def move(pk: str, line: str, position: float, spans: Sequence[Any]) -> dict[str, Any]:
    return {"id": pk, "line": line, "position": position, "spans": [span.to_json() for span in spans]}


class Migration(migrations.Migration):
    atomic = False
    dependencies = [("transcription", "0002_text_first")]
    operations = [migrations.RunPython(restructure, atomic=False)]
