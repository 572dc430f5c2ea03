"""A simulated volunteer who knows a page's text, works the real editor's text view, and counts every key and click.

A drag is one click, a held modifier one more key, and a typed character three keys. Pointing and scrolling are free.
The labels leave ruby out, so the volunteer deletes it, as in a collection that transcribes the main text only. They
have no line breaks either, so the machine's lines stay, and text in the wrong order is deleted and typed again.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from playwright.sync_api import Locator

from fudeato.transcription.models import State
from fudeato.transcription.reading import lines_of
from tests.support.editor_tab import EditorTab

KEYS_TO_TYPE = 3
MOST_CANDIDATES = 9


class Shown(NamedTuple):
    id: str
    line: str
    text: str
    candidates: list[str]


class Step(NamedTuple):
    """`text` is empty for a glyph that must go. An inserted text has the `glyph` that it goes beside."""

    action: str
    glyph: Shown
    text: str


def plan(shown: Sequence[Shown], truth: Sequence[str]) -> list[Step]:
    """The cheapest pairing of what is shown with the truth, as a reader who sees the ink would make it."""

    def pairing(glyph: Shown, text: str) -> tuple[str, int]:
        if glyph.text == text:
            return "keep", 0
        return ("pick", 2) if text in glyph.candidates else ("type", KEYS_TO_TYPE + 1)

    def ways(i: int, j: int) -> list[tuple[int, int, int, Step]]:
        """Each way to arrive at `i` glyphs and `j` characters: its cost, where it comes from, and its step."""
        found = []
        if i and j:
            action, cost = pairing(shown[i - 1], truth[j - 1])
            found.append((costs[i - 1][j - 1] + cost, i - 1, j - 1, Step(action, shown[i - 1], truth[j - 1])))
        if i:
            found.append((costs[i - 1][j] + 2, i - 1, j, Step("type", shown[i - 1], "")))
        if j:
            step = Step("after" if i else "before", shown[max(0, i - 1)], truth[j - 1])
            found.append((costs[i][j - 1] + KEYS_TO_TYPE + 1, i, j - 1, step))
        return found

    costs = [[0] * (len(truth) + 1) for _ in range(len(shown) + 1)]
    for i in range(len(shown) + 1):
        for j in range(len(truth) + 1):
            costs[i][j] = min((way[0] for way in ways(i, j)), default=0)
    steps, i, j = [], len(shown), len(truth)
    while i or j:
        _, i, j, step = min(ways(i, j), key=lambda way: way[0])
        steps.append(step)
    return steps[::-1]


class SimulatedVolunteer:
    def __init__(self, editor: EditorTab, truth: Sequence[str]) -> None:
        self.editor, self.tab, self.truth = editor, editor.tab, truth
        self.effort: Counter[str] = Counter()

    def finish_page(self) -> Counter[str]:
        self._drop_marks()
        page = self.tab.request.get(f"/pages/{self.editor.saved().pk}/transcription/").json()
        shown = [
            Shown(
                glyph["id"], glyph["line"], glyph["text"], [text for text, _ in glyph["candidates"][:MOST_CANDIDATES]]
            )
            for glyph in page["glyphs"]
        ]
        by_stretch = groupby(plan(shown, self.truth), lambda s: (s.action in ("keep", "pick"), s.glyph.line))
        for (is_kept, _line), steps in by_stretch:
            if is_kept:
                for step in steps:
                    self._pick(step)
            else:
                self._retype(list(steps))
        self._tidy_and_confirm()
        self._check()
        return self.effort

    def _element(self, glyph: Shown) -> Locator:
        return self.tab.locator(f'[data-glyph="{glyph.id}"]')

    def _press(self, purpose: str, key: str) -> None:
        self.effort[purpose] += len(key.split("+"))
        self.editor.press(key)

    def _click(self, purpose: str, target: Locator) -> None:
        self.effort[purpose] += 1
        target.click()

    def _is_selected(self, glyph: Shown) -> bool:
        """As the editor leaves the next doubt, after a candidate is picked."""
        script = (
            "glyph => getSelection().containsNode(glyph.firstChild, true) && `${getSelection()}` === glyph.textContent"
        )
        return bool(self._element(glyph).evaluate(script))

    def _drop_marks(self) -> None:
        if self.tab.locator(".mark-ruby").count():
            self._click("marks", self.tab.get_by_role("button", name="Delete suggested ruby"))
        while (marked := self.tab.locator(".mark .glyph")).count():
            self._click("marks", marked.first)
            self._press("marks", "Alt+Shift+X")

    def _pick(self, step: Step) -> None:
        if step.action == "keep":
            return
        if not self._is_selected(step.glyph):
            self._element(step.glyph).hover()
            self.tab.locator(".runners-up").wait_for()
            if (runner_up := self.tab.locator(".runners-up").get_by_text(step.text, exact=True)).count():
                self._click("picking", runner_up)
                return
            self._click("selecting", self._element(step.glyph))
        self._press("picking", str(self.tab.locator(".choice-text").all_text_contents().index(step.text) + 1))

    def _retype(self, steps: list[Step]) -> None:
        """One stretch of a line: selects what must go, or clicks where text is missing, and types."""
        wrong, text = [step.glyph for step in steps if step.action == "type"], "".join(step.text for step in steps)
        if not wrong:
            self.effort["selecting"] += 1
            beside = self._element(steps[0].glyph)
            box = beside.bounding_box()
            assert box
            beside.click(position={"x": box["width"] / 2, "y": box["height"] - 2 if steps[0].action == "after" else 2})
        elif len(wrong) > 1 or not self._is_selected(wrong[0]):
            self.effort["selecting"] += 1
            self.editor.select(self._element(wrong[0]), self._element(wrong[-1]))
        if text:
            self.effort["typing"] += KEYS_TO_TYPE * sum(bool(step.text) for step in steps)
            self.editor.type_with_ime(text)
        else:
            self._press("deleting", "Delete")

    def _tidy_and_confirm(self) -> None:
        for line in self.tab.locator(".line.bare:not(.spare)").all()[::-1]:
            self._click("deleting", line)
            self._press("deleting", "Delete")
        for line in self.tab.locator(".line").all():
            line.scroll_into_view_if_needed()
        while not self.tab.locator(".finished").count() and self.tab.locator(".glyph.open").count():
            self.tab.wait_for_timeout(700)
            self._click("confirming", self.tab.get_by_role("button", name="Confirm page"))

    def _check(self) -> None:
        """Against what the server stored."""
        glyphs = [glyph for line in lines_of(self.editor.saved().pk) for glyph in line]
        stored = "".join(glyph.text for glyph in glyphs)
        assert stored == "".join(self.truth), f"the text is wrong:\n{stored}\n{''.join(self.truth)}"
        assert all(glyph.state == State.CONFIRMED and not glyph.spans for glyph in glyphs), "glyphs are open or marked"
