"""The page editor in a browser tab, worked as a person works it. Benchmarks use this too."""

from dataclasses import replace
from functools import cached_property
from itertools import groupby

from playwright.sync_api import expect

from fudeato.transcription.reading import lines_of
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr import page as ocr
from tests.support.browser import needs_chromium
from tests.support.processes import wait_for
from tests.support.transcribing import reading

_STILL_VIEW = """async () => {
  const canvas = document.querySelector("canvas.boxes");
  for (let seen, frames = 0; frames < 4 || !seen; frames++) {
    await new Promise(requestAnimationFrame);
    if (canvas.dataset.view !== seen) [seen, frames] = [canvas.dataset.view, 0];
  }
  const { left, top } = canvas.getBoundingClientRect();
  return JSON.parse(canvas.dataset.view).map(([x, y]) => [x + left, y + top]);
}"""

_RECORD = """() => {
  const send = fetch;
  window.sent = {};
  window.fetch = (url, options) => ((sent[String(url).split("/").at(-2)] = options?.body), send(url, options));
}"""

_LINES = """lines => lines.map(line => [...line.querySelectorAll(".glyph")].map(glyph => glyph.textContent).join(""))"""
GLYPH_VIEW = "?view=glyphs"


def marked(page):
    """Each stored line, with the kind and part of its innermost spans: `山[ruby0:川][ruby1:かは]`."""

    def span(glyph):
        return glyph.spans and f"{glyph.spans[-1]['kind']}{glyph.spans[-1].get('part', 0)}"

    def run(name, glyphs):
        text = "".join(glyph.text for glyph in glyphs)
        return f"[{name}:{text}]" if name else text

    return ["".join(run(*each) for each in groupby(line, span)) for line in lines_of(page.pk)]


def suggest_with_doubts(page, *lines, doubtful="", **flagged):
    """Like `suggest`. The `doubtful` characters get a low confidence; `inferred="あ"` sets that flag on あ."""

    def weighed(glyph):
        confidence = 0.4 if glyph.text in doubtful else 0.9
        candidates = (ocr.Candidate(glyph.text, confidence), ocr.Candidate("乃", 0.05), ocr.Candidate("之", 0.01))
        flags = {name: glyph.text in texts for name, texts in flagged.items()}
        return replace(glyph, confidence=confidence, candidates=candidates, **flags)

    found = reading(*lines)
    found = replace(found, lines=tuple(ocr.Line(tuple(map(weighed, line.glyphs))) for line in found.lines))
    assert store_suggestions(page, found, "first")
    return page


class EditorTab:
    def __init__(self, tab, page, query="", machine=False):
        """Without `machine`, the recognition routes answer 503, so that no model changes the test's readings."""
        self.tab, self.page = tab, page
        self.is_firefox = tab.context.browser.browser_type.name == "firefox"
        self.text = tab.locator(".prose")
        self.field = tab.locator("#reading")
        self.selected = tab.locator(".glyph[aria-current]")
        self.dialog = tab.get_by_role("dialog")
        if not machine:
            for route in ("candidates", "split", "redecode"):
                self.answer(route, {"error": "The recognition worker is away."}, 503)
        tab.goto(f"/pages/{page.pk}/{query}")
        expect(tab.locator(".workbench")).to_be_visible()

    @cached_property
    def devtools(self):
        needs_chromium(self.tab, "compose text or move several fingers")
        return self.tab.context.new_cdp_session(self.tab)

    def answer(self, route, body, status=200):
        self.tab.route(f"**/pages/*/{route}/", lambda asked: asked.fulfill(status=status, json=body))

    def wait_for_machine(self):
        """A worker that has just started is still loading its model."""
        question = {"data": {"boxes": [[0, 0, 9, 9]]}, "headers": {"X-CSRFToken": self.cookie("csrftoken")}}
        wait_for(lambda: self.tab.request.post(f"/pages/{self.page.pk}/candidates/", **question).ok)

    def cookie(self, name):
        return next(cookie["value"] for cookie in self.tab.context.cookies() if cookie["name"] == name)

    def press(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)

    def click(self, name):
        self.tab.get_by_role("button", name=name, exact=True).first.click()

    def glyph(self, text):
        return self.tab.locator(".pane .glyph").get_by_text(text, exact=True)

    def select(self, first, last=None):
        """In the text view: a double click on one character, or a drag from the start of one to the end of another."""
        first, last = (self.glyph(each) if isinstance(each, str) else each for each in (first, last))
        if last is None:
            first.dblclick()
            return
        first.scroll_into_view_if_needed()
        start, end = first.bounding_box(), last.bounding_box()
        self.tab.mouse.move(start["x"] + start["width"] / 2, start["y"] + 2)
        self.tab.mouse.down()
        self.tab.mouse.move(end["x"] + end["width"] / 2, end["y"] + end["height"] - 2, steps=2)
        self.tab.mouse.up()

    def paste(self, text):
        script = """(pane, text) => {
          const event = new Event("paste", { bubbles: true, cancelable: true });
          pane.dispatchEvent(Object.assign(event, { clipboardData: { getData: () => text } }));
        }"""
        self.text.evaluate(script, text)

    def compose(self, text):
        """An IME shows this text, not yet committed."""
        end = len(text.encode("utf-16-le")) // 2
        self.devtools.send("Input.imeSetComposition", {"text": text, "selectionStart": end, "selectionEnd": end})

    def commit(self, text):
        self.devtools.send("Input.insertText", {"text": text})

    def type_with_ime(self, text):
        """In Firefox the text arrives without a composition. test_editor_firefox.py has its real ones."""
        if self.is_firefox:
            self.tab.keyboard.insert_text(text)
            return
        self.compose(text)
        self.commit(text)

    def lines(self):
        """The text as it is shown."""
        return [line for line in self.tab.locator(".line").evaluate_all(_LINES) if line]

    def hurry(self):
        """Spares the pause after typing, and the wait before a failed request is sent again."""
        events = "['blur', 'online'].map(name => dispatchEvent(new Event(name)))"
        self.tab.evaluate(f"new Promise(done => setTimeout(() => done({events})))")

    def saved(self):
        """Waits until the server has everything, and returns the page."""
        self.hurry()
        expect(self.tab.locator(".save-state")).to_have_attribute("data-state", "saved")
        return self.page

    def on_screen(self, *points):
        """Where points of the page are in the window, once the view has come to rest."""
        origin, unit = (complex(*point) for point in self.tab.evaluate(_STILL_VIEW))
        places = [origin + complex(*point) * (unit - origin) for point in points]
        return [(place.real, place.imag) for place in places]

    def drag(self, start, end):
        start, end = self.on_screen(start, end)
        self.tab.mouse.move(*start)
        self.tab.mouse.down()
        self.tab.mouse.move(*end, steps=3)
        self.tab.mouse.up()

    def drop(self, dragged, target):
        """Firefox starts a drag for a driver's mouse, but never ends it, so there the events are sent directly."""
        if not self.is_firefox:
            dragged.drag_to(target)
            return
        for element, event in ((dragged, "dragstart"), (target, "dragover"), (target, "drop")):
            element.dispatch_event(event)

    def record_requests(self):
        """Returns a function that gives the last JSON sent to a route. Firefox shows a driver no request's body."""
        self.tab.evaluate(_RECORD)
        return lambda route: self.tab.evaluate("route => JSON.parse(sent[route])", route)

    def touch(self, *moments):
        """Each moment lists where the fingers are, in points of the page. Then they all lift."""
        moments = [self.on_screen(*fingers) for fingers in moments]
        down = 0
        for fingers in moments:
            points = [{"x": x, "y": y, "id": index} for index, (x, y) in enumerate(fingers)]
            kind, down = "touchStart" if len(points) > down else "touchMove", len(points)
            self.devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        self.devtools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
