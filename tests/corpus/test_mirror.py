"""A program that follows `changed_since` ends up with what a full read gives."""

import random
from uuid import uuid4

import pytest
from django.core.cache import cache
from django.utils import timezone

from fudeato.library.arrange_pages import remove_pages, restore_pages
from fudeato.library.hiding import hide_pages, show_pages
from fudeato.library.models import Page
from fudeato.library.regroup_pages import move_to_document
from fudeato.transcription.suggestions import store_suggestions
from tests.support.factories import make_document, make_page
from tests.support.transcribing import Desk, change, deletion, reading, suggest

LISTS = ("glyphs/?", "glyphs/?without_boxes=true&", "lines/?include=all&")


def rows(client, route, since=""):
    answer = client.get(f"/api/v1/{route}limit=1000" + (since and f"&changed_since={since}"))
    return {row["id"]: row for row in answer.json()["results"]}


def random_edit(draw, desk, done):
    shown = desk.get("transcription")
    if not shown["glyphs"]:
        return desk.typing(0, "始")
    glyph, line, region = (draw.choice(shown[name]) for name in ("glyphs", "lines", "regions"))
    ruby = [{"id": "r", "kind": "ruby", "part": 1}]
    new_region = {"id": str(uuid4()), "position": draw.uniform(-1, 3), "outline": [[0, 0], [90, 0], [90, 90]]}
    return draw.choice(
        [
            lambda: desk.decision(change(glyph, text=draw.choice("春秋"))),
            lambda: desk.decision(change(glyph, line=line["id"], position=draw.random())),
            lambda: desk.decision(change(glyph, box=draw.choice([None, [draw.randrange(99), 9, 20, 20]]))),
            lambda: desk.decision(change(glyph, spans=draw.choice([ruby, []]))),
            lambda: desk.decision(deletion(glyph)),
            lambda: desk.decision(lines=[line | {"position": draw.uniform(-1, 4)}]),
            lambda: desk.decision(regions=[region | {"position": draw.uniform(-1, 3)}]),
            lambda: desk.decision(regions=[new_region], lines=[line | {"region": new_region["id"]}]),
            lambda: desk.typing(draw.randrange(4), draw.choice(["候也", "春の日々", "山"])),
            lambda: desk.decision(kind="revert", reverts=draw.choice(done[-3:])) if done else desk.typing(0, "春"),
        ]
    )()


@pytest.mark.parametrize("seed", range(2))
def test_a_mirror_equals_a_full_read_after_any_edits(client, document, volunteer, reviewer, owner, seed):
    draw, done, documents = random.Random(seed), [], [document, make_document(document.collection)]
    edited, untouched = (suggest(make_page(document), "春の日", "山川", "海") for _ in range(2))
    desks = [Desk(volunteer, edited), Desk(reviewer, edited)]
    mirrors = {route: rows(client, route) for route in LISTS}
    for step in range(60):
        cache.clear()  # Of the rate limit's counts.
        since = f"{timezone.now():%Y-%m-%dT%H:%M:%S.%fZ}"
        page = Page.with_removed.get(pk=untouched.pk)
        if step % 6 == 5:
            store_suggestions(
                page, reading(*draw.sample(["春の日", "山川", "海", "空と"], 2), shift=draw.choice([0, 30])), "m"
            )
        elif step % 6 == 2:
            acts = [show_pages] if page.hiding else [restore_pages] if page.removed_at else [hide_pages, remove_pages]
            draw.choice(acts)(owner, page.document, [page.pk])
        elif step % 20 == 0:
            move_to_document(owner, documents[0], [edited.pk], documents[1])
            documents.reverse()
        elif (desk := draw.choice(desks)).send(decision := random_edit(draw, desk, done))["pages"]:
            done.append(decision["id"])
        for route in LISTS:
            merged = mirrors[route] | rows(client, route, since)
            mirrors[route] = {pk: row for pk, row in merged.items() if not row["deleted"]}
            assert mirrors[route] == rows(client, route), (step, route)
    assert len(done) > 25
