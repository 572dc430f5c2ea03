"""Times the editor on a composed page of 1,000 glyphs: opening it, answering keys, and candidates for a changed box.

python -m benchmarks.editor_speed [--rounds N]
"""

import argparse
import json
import statistics
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PIL import Image

from benchmarks.editor_site import DATA, site_and_browser
from fudeato import intake
from fudeato.library.models import Page
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr import page as ocr
from tests.support.editor_tab import EditorTab
from tests.support.factories import make_page, make_user

COLUMNS, ROWS, PITCH = 25, 40, 100
POEM = "いろはにほへとちりぬるをわかよたれそつねならむうゐのおくやまけふこえてあさきゆめみしゑひもせす"
TEXT_KEYS = ("Tab", "2", "ArrowDown", "k", "a", "Backspace", "i", "Shift+Enter", "Control+z", "Enter", "ArrowLeft")
GLYPH_KEYS = ("Space", "ArrowDown", "2", "Enter", "Control+z", "ArrowLeft")

# A message posted from an animation frame arrives once that frame has been drawn.
PROBES = """
const drawn = (then) => requestAnimationFrame(() => {
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => then(performance.now());
  port2.postMessage(0);
});
window.drawnWhen = (isReady) => new Promise((resolve) => {
  const observer = new MutationObserver(() => isReady() && (observer.disconnect(), drawn(resolve)));
  observer.observe(document, { childList: true, subtree: true, characterData: true });
});
window.textShown = drawnWhen(() => document.querySelector(".glyph"));
for (const name of ["keydown", "compositionupdate"]) addEventListener(name, ({ timeStamp }) => {
  window.keyPressed = timeStamp;
  window.keyAnswered = new Promise((resolve) => drawn((now) => resolve(now - timeStamp)));
}, true);
"""


def dense_page() -> Page:
    """Sample pages side by side, under a grid of boxes with five candidates each. One in seven is doubtful."""
    picture = Image.new("RGB", ((COLUMNS + 2) * PITCH, (ROWS + 2) * PITCH))
    sample = Image.open(min(Path(intake.__file__).with_name("sample").glob("*.jpg")))
    for x in range(0, picture.width, sample.width):
        for y in range(0, picture.height, sample.height):
            picture.paste(sample, (x, y))
    picture.save(path := Path(DATA) / "dense.jpg")

    def glyph(column: int, row: int) -> ocr.Glyph:
        number = column * ROWS + row
        confidences = (0.95 if number % 7 else 0.4, 0.03, 0.01, 0.005, 0.005)
        offered = tuple(ocr.Candidate(POEM[(number + n) % len(POEM)], c) for n, c in enumerate(confidences))
        box = ocr.Box((COLUMNS - column) * PITCH, (row + 1) * PITCH, 85, 85)
        return ocr.Glyph(box, offered[0].text, confidences[0], offered)

    lines = tuple(ocr.Line(tuple(glyph(column, row) for row in range(ROWS))) for column in range(COLUMNS))
    page = make_page(image=path)
    store_suggestions(page, ocr.Page(page.width, page.height, lines), "composed")
    return page


def answers_to(editor: EditorTab, keys: tuple[str, ...]) -> list[float]:
    answers = []
    for key in keys:
        editor.press(key)
        answers.append(editor.tab.evaluate("keyAnswered"))
        editor.tab.wait_for_timeout(200)
    return answers


def answers_to_ime(editor: EditorTab) -> list[float]:
    """Each step of a composition, and its end."""
    answers = []
    for step, text in (
        (editor.compose, "そ"),
        (editor.compose, "そうろう"),
        (editor.compose, "候"),
        (editor.commit, "候"),
    ):
        step(text)
        answers.append(editor.tab.evaluate("keyAnswered"))
        editor.tab.wait_for_timeout(200)
    return answers


def one_round(editor: EditorTab) -> dict[str, list[float]]:
    tab = editor.tab
    tab.locator("canvas[data-view]").wait_for()
    scan_shown = """new Promise((done) => new PerformanceObserver((marks) => done(marks.getEntries()[0].startTime))
        .observe({ type: "mark", buffered: true }))"""
    times = {"open_text": [tab.evaluate("textShown")], "open_scan": [tab.evaluate(scan_shown)]}
    editor.wait_for_machine()
    tab.wait_for_load_state("networkidle")
    times["text_key"] = answers_to(editor, TEXT_KEYS * 4)
    times["ime"] = [answer for _ in range(4) for answer in answers_to_ime(editor)]
    editor.press("F2")
    tab.wait_for_timeout(500)
    times["glyph_key"] = answers_to(editor, GLYPH_KEYS * 4)
    tab.evaluate("""() => { window.offered = drawnWhen(() => !document.querySelector(".line.current [aria-label]")
        && document.querySelector(".candidates li")) }""")
    editor.press("+")
    times["new_candidates"] = [tab.evaluate("async () => await offered - keyPressed")]
    editor.saved()
    return times


def report(rounds: int, open_tab: Callable[[Any], Any]) -> dict[str, Any]:
    """Each round has a browser with an empty cache."""
    page = dense_page()
    user = make_user("simulated", page.document.collection)
    times: dict[str, list[float]] = {}
    for _ in range(rounds):
        tab = open_tab(user)
        tab.add_init_script(PROBES)
        for name, values in one_round(EditorTab(tab, page, machine=True)).items():
            times.setdefault(name, []).extend(values)
        tab.context.close()
    return {
        f"{name}_ms": {
            "median": round(statistics.median(values)),
            "p95": round(sorted(values)[int(0.95 * len(values))]),
            "count": len(values),
        }
        for name, values in times.items()
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    rounds = parser.parse_args().rounds
    with site_and_browser() as open_tab:
        print(json.dumps(report(rounds, open_tab), indent=2))
