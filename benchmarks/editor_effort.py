"""Counts the keys and clicks that take pages with a known text from the machine's suggestions to fully correct.

python -m benchmarks.editor_effort PAGES [--only PATTERN]
"""

import argparse
import json
from collections import Counter
from collections.abc import Callable, Sequence
from math import dist
from pathlib import Path
from typing import Any

from benchmarks.editor_site import site_and_browser
from benchmarks.simulated_volunteer import KEYS_TO_TYPE, SimulatedVolunteer
from fudeato.learning.suggest import queue_suggestions
from fudeato.library.models import Page
from fudeato.transcription.models import Glyph
from fudeato.transcription.reading import lines_of
from fudeato_ocr import page as ocr
from fudeato_ocr.text import characters
from fudeato_ocr.training.labelled_pages import read_labelled_pages
from tests.support.editor_tab import EditorTab
from tests.support.factories import make_page, make_user
from tests.support.processes import wait_for

Truth = str | Sequence[ocr.Glyph]
"""A page's text, or its labelled boxes where their order is not known."""


def truths_in(folder: Path) -> dict[Path, Truth]:
    if (folder / "text").is_dir():
        return {image: (folder / f"text/{image.stem}.txt").read_text() for image in sorted(folder.glob("images/*"))}
    return {page.image: page.text or page.glyphs for page in read_labelled_pages(folder)}


def in_order(truth: Truth, page: Page) -> list[str]:
    """Boxes without an order go down the machine's lines, each in the line nearest to it."""
    if isinstance(truth, str):
        return list(characters("".join(truth.split())))
    found = [
        (number, glyph.box.centre)
        for number, line in enumerate(lines_of(page.pk))
        for glyph in line
        if glyph.box and glyph.role != ocr.Role.RUBY
    ]

    def place(true: ocr.Glyph) -> tuple[int, float]:
        return min(found, key=lambda each: dist(each[1], true.box.centre))[0], true.box.centre[1]

    return [glyph.text for glyph in sorted(truth, key=place)]


def effort_for(image: Path, truth: Truth, open_tab: Callable[[Any], Any]) -> tuple[int, Counter[str]]:
    """Each page has a collection of its own, so that none gains from the work on another."""
    page = make_page(image=image)
    queue_suggestions(page)
    wait_for(Glyph.objects.filter(page=page).exists, 600)
    text = in_order(truth, page)
    tab = open_tab(make_user("simulated", page.document.collection))
    effort = SimulatedVolunteer(EditorTab(tab, page), text).finish_page()
    tab.context.close()
    print(f"{image.stem}: {len(text)} characters, {effort.total()} keys and clicks {dict(effort)}", flush=True)
    return len(text), effort


def report(truths: dict[Path, Truth], open_tab: Callable[[Any], Any]) -> dict[str, Any]:
    results = [effort_for(image, truth, open_tab) for image, truth in truths.items()]
    count, effort = sum(count for count, _ in results), sum((effort for _, effort in results), Counter[str]())
    return {
        "pages": len(results),
        "characters": count,
        "for_100_characters": round(100 * effort.total() / count, 1),
        "of_which": {purpose: round(100 * keys / count, 1) for purpose, keys in effort.most_common()},
        "typing_every_character": 100 * KEYS_TO_TYPE,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", type=Path, help="a folder of pages, with labelled boxes or with text/")
    parser.add_argument("--only", default="*", help="a pattern for the images' names")
    arguments = parser.parse_args()
    chosen = {image: truth for image, truth in truths_in(arguments.pages).items() if image.match(arguments.only)}
    with site_and_browser() as open_tab:
        print(json.dumps(report(chosen, open_tab), indent=2))
