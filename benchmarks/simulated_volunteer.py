"""A simulated volunteer who knows a page's truth, works the real editor, and counts every key and click.

A drag is one click, a held modifier one more key, and a typed character three keys. Looking and scrolling are free.
The labels leave ruby out, so the volunteer deletes it, as in a collection that transcribes the main text only.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from uuid import UUID

from fudeato.transcription.models import Glyph, State
from fudeato.transcription.reading import lines_of
from fudeato_ocr import page as ocr
from tests.support.editor_tab import EditorTab

KEYS_TO_TYPE = 3
MOST_STEPS = 2000


def overlap(a: ocr.Box, b: ocr.Box) -> float:
    shared = a.intersection(b).area
    return shared / (a.area + b.area - shared)


def holds(box: ocr.Box, point: tuple[float, float], margin: float = 0) -> bool:
    return box.x - margin <= point[0] <= box.right + margin and box.y - margin <= point[1] <= box.bottom + margin


class SimulatedVolunteer:
    def __init__(self, editor: EditorTab, truth: Sequence[ocr.Glyph], *, knows_order: bool) -> None:
        self.editor, self.truth, self.knows_order = editor, truth, knows_order
        self.effort: Counter[str] = Counter()
        self._asking: set[object] = set()
        editor.tab.on("request", lambda request: request.method == "POST" and self._asking.add(request))
        editor.tab.on("requestfinished", lambda request: self._asking.discard(request))
        editor.tab.on("requestfailed", lambda request: self._asking.discard(request))
        self._look()

    def finish_page(self) -> Counter[str]:
        if any(glyph.role == ocr.Role.RUBY for glyph in self.glyphs):
            self._use_tool("dropping ruby", "Marks", "Delete suggested ruby")
        self._mend_boxes()
        for _ in range(MOST_STEPS):
            if self.editor.tab.locator(".finished").count():
                break
            self._work_on_line()
        if self.knows_order:
            self._order_lines()
            self._order_glyphs()
        self._check()
        return self.effort

    def _look(self) -> None:
        """Waits for the page to settle. `ranks` then gives each rightly boxed glyph its place in the truth."""
        self.editor.saved()
        while self._asking:
            self.editor.tab.wait_for_timeout(10)
        self.lines = lines_of(self.editor.page.pk)
        self.glyphs = [glyph for line in self.lines for glyph in line]
        self.ranks: dict[UUID, int] = {}
        for rank, true in enumerate(self.truth):
            free = [glyph for glyph in self.glyphs if glyph.pk not in self.ranks]
            best = max(free, key=lambda glyph: overlap(glyph.box, true.box), default=None)
            if best and overlap(best.box, true.box) >= 0.5:
                self.ranks[best.pk] = rank
        script = "all => all.map(glyph => [glyph.dataset.glyph, glyph.textContent, glyph.ariaCurrent])"
        shown = self.editor.tab.locator(".slot .glyph").evaluate_all(script)
        self.shown = {UUID(glyph_id): text for glyph_id, text, _current in shown}
        current = {UUID(glyph_id) for glyph_id, _text, is_current in shown if is_current}
        self.selected = next((glyph for glyph in self.glyphs if glyph.pk in current), None)

    def _press(self, purpose: str, key: str) -> None:
        self.effort[purpose] += len(key.split("+"))
        self.editor.press(key)
        self._look()

    def _click(self, purpose: str, selector: str) -> None:
        self.effort[purpose] += 1
        self.editor.tab.locator(selector).first.click()
        self._look()

    def _select(self, purpose: str, glyph: Glyph) -> None:
        if glyph != self.selected:
            self._click(purpose, f'[data-glyph="{glyph.pk}"]')

    def _unboxed(self) -> list[ocr.Glyph]:
        return [true for rank, true in enumerate(self.truth) if rank not in self.ranks.values()]

    def _mend_boxes(self) -> None:
        for spare in [glyph for glyph in self.glyphs if glyph.pk not in self.ranks]:
            if sum(holds(spare.box, true.box.centre) for true in self._unboxed()) == 2:
                self._select("boxes", spare)
                self._press("boxes", "/")
        if self._unboxed():
            self._click("boxes", '[data-command="draw"]')
        for _ in range(MOST_STEPS):
            if not (unboxed := self._unboxed()):
                return
            self._draw(unboxed[0].box)
            if self.selected and self.selected.pk in self.ranks and self._is_wrong(self.selected):
                self._fix(self.selected)

    def _draw(self, box: ocr.Box) -> None:
        start, end = (box.x, box.y), (box.right, box.bottom)
        (left, _top), (right, _bottom) = self.editor.on_screen((0, 0), (1, 0))
        # A drag that starts on the selected box would move it.
        if self.selected and holds(self.selected.box, start, 8 / (right - left)):
            start, end = end, start
        needs_shift = bool(self.selected and holds(self.selected.box, start, 8 / (right - left)))
        self.effort["boxes"] += 1 + needs_shift
        if needs_shift:
            self.editor.tab.keyboard.down("Shift")
        self.editor.drag(start, end)
        self.editor.tab.keyboard.up("Shift")
        self._look()

    def _is_wrong(self, glyph: Glyph) -> bool:
        rank = self.ranks.get(glyph.pk)
        return rank is None or self.shown[glyph.pk] != self.truth[rank].text or glyph.role != ocr.Role.MAIN

    def _work_on_line(self) -> None:
        """Fixes what the editor will not bring up by itself, and lets Enter lead to the rest."""
        line = next(line for line in self.lines if self.selected in line)
        script = "all => all.map(glyph => glyph.dataset.glyph)"
        coming = set(map(UUID, self.editor.tab.locator(".current .unvisited").evaluate_all(script)))
        wrong = [glyph for glyph in line if self._is_wrong(glyph) and glyph.pk not in coming]
        if len(line) > 1 and not any(glyph.pk in self.ranks for glyph in line):
            self._press("boxes", "Shift+Delete")
        elif self.selected and self._is_wrong(self.selected):
            self._fix(self.selected)
        elif wrong:
            self._fix(wrong[0])
        else:
            self._press("confirming", "Enter")

    def _fix(self, glyph: Glyph) -> None:
        if glyph.pk not in self.ranks:
            self._select("boxes", glyph)
            self._press("boxes", "Delete")
        elif glyph.role != ocr.Role.MAIN:
            self._select("marks", glyph)
            self._use_tool("marks", "Marks", "Main text")
        else:
            self._give_reading(glyph, self.truth[self.ranks[glyph.pk]].text)

    def _give_reading(self, glyph: Glyph, text: str) -> None:
        runner_up = f'[data-glyph="{glyph.pk}"] ~ .alternative:text-is("{text}")'
        if self.editor.tab.locator(runner_up).count():
            self._click("picking", runner_up)
            return
        self._select("selecting", glyph)
        offered = self.editor.tab.locator(".choice-text").all_text_contents()
        if text in offered:
            self._press("picking", str(offered.index(text) + 1))
            return
        self.effort["typing"] += KEYS_TO_TYPE
        self.editor.type_with_ime(text)
        self._look()

    def _use_tool(self, purpose: str, drawer: str, label: str) -> None:
        tab = f'.toolbox .pane-tabs [aria-pressed="false"]:text-is("{drawer}")'
        if self.editor.tab.locator(tab).count():
            self._click(purpose, tab)
        self._click(purpose, f'.commands button:has-text("{label}")')

    def _order_lines(self) -> None:
        """First breaks the lines that hold two passages."""
        for line in list(self.lines):
            for before, glyph in pairwise(line[1:-1]):
                if abs(self.ranks[glyph.pk] - self.ranks[before.pk]) > 3:
                    self._select("order", glyph)
                    self._press("order", "Shift+Enter")

        def middle(line: list[Glyph]) -> int:
            return sorted(self.ranks[glyph.pk] for glyph in line)[len(line) // 2]

        while late := [b for a, b in pairwise(self.lines) if middle(a) > middle(b)]:
            if self.selected not in late[0]:
                self._select("order", late[0][0])
            self._press("order", "Alt+ArrowRight")

    def _order_glyphs(self) -> None:
        """Brings the glyph that is furthest from its place there, line by line and then step by step."""
        for _ in range(MOST_STEPS):
            if not any(map(self._displacement, self.glyphs)):
                return
            glyph = max(self.glyphs, key=lambda glyph: abs(self._displacement(glyph)))
            self._select("order", glyph)
            while lines := self._lines_to_go(glyph):
                self._use_tool("order", "Order", "Into next line" if lines > 0 else "Into previous line")
            while steps := self._displacement(glyph):
                self._press("order", "Alt+ArrowDown" if steps > 0 else "Alt+ArrowUp")

    def _displacement(self, glyph: Glyph) -> int:
        return self.ranks[glyph.pk] - self.glyphs.index(glyph)

    def _lines_to_go(self, glyph: Glyph) -> int:
        numbers = {each.pk: number for number, line in enumerate(self.lines) for each in line}
        neighbours = [pk for pk, rank in self.ranks.items() if abs(rank - self.ranks[glyph.pk]) == 1]
        return min((numbers[pk] - numbers[glyph.pk] for pk in neighbours), key=abs, default=0)

    def _check(self) -> None:
        """Against what the server stored."""
        assert len(self.glyphs) == len(self.ranks) == len(self.truth), "boxes are missing or spare"
        assert all(glyph.state == State.CONFIRMED for glyph in self.glyphs), "glyphs are still open"
        assert all(glyph.text == self.truth[self.ranks[glyph.pk]].text for glyph in self.glyphs), "readings are wrong"
        assert not (self.knows_order and any(map(self._displacement, self.glyphs))), "the order is wrong"
