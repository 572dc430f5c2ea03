"""Counts the keys and clicks that take labelled pages from the machine's suggestions to fully correct.

python -m benchmarks.editor_effort PAGES [--limit N]
"""

import argparse
import json
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.editor_site import site_and_browser
from benchmarks.simulated_volunteer import KEYS_TO_TYPE, SimulatedVolunteer
from fudeato.learning.suggest import queue_suggestions
from fudeato.transcription.models import Glyph
from fudeato_ocr.training.labelled_pages import LabelledPage, read_labelled_pages
from tests.support.editor_tab import EditorTab
from tests.support.factories import make_page, make_user
from tests.support.processes import wait_for


def effort_for(labelled: LabelledPage, open_tab: Callable[[Any], Any]) -> Counter[str]:
    """Each page has a collection of its own, so that none gains from the work on another."""
    page = make_page(image=labelled.image)
    queue_suggestions(page)
    wait_for(Glyph.objects.filter(page=page).exists, 600)
    tab = open_tab(make_user("simulated", page.document.collection))
    editor = EditorTab(tab, page, machine=True)
    editor.wait_for_machine()
    effort = SimulatedVolunteer(editor, labelled.glyphs, knows_order=bool(labelled.text)).finish_page()
    tab.context.close()
    print(
        f"{labelled.name}: {len(labelled.glyphs)} glyphs, {effort.total()} keys and clicks {dict(effort)}", flush=True
    )
    return effort


def report(pages: list[LabelledPage], open_tab: Callable[[Any], Any]) -> dict[str, Any]:
    effort = sum((effort_for(page, open_tab) for page in pages), Counter[str]())
    glyphs = sum(len(page.glyphs) for page in pages)
    return {
        "pages": len(pages),
        "glyphs": glyphs,
        "for_100_glyphs": round(100 * effort.total() / glyphs, 1),
        "of_which": {purpose: round(100 * count / glyphs, 1) for purpose, count in effort.most_common()},
        "typing_every_character": 100 * KEYS_TO_TYPE,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path, help="a folder of labelled pages")
    parser.add_argument("--limit", type=int, help="use only the first N pages")
    arguments = parser.parse_args()
    with site_and_browser() as open_tab:
        print(json.dumps(report(read_labelled_pages(arguments.pages)[: arguments.limit], open_tab), indent=2))
