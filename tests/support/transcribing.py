"""Pages with suggestions, and a person who works on them through the editor's protocol."""

from uuid import uuid4

from django.test import Client
from rapidfuzz.distance import Levenshtein

from fudeato.transcription.models import PageProgress
from fudeato.transcription.reading import lines_of
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr import page as ocr
from fudeato_ocr.nesting import transcription_of
from fudeato_ocr.transcription import PlacedBy


def reading(*lines, side=40, shift=0):
    """Columns from the right of a 600 by 900 page. A line is a string, or a list of texts."""

    def glyph(column, row, text):
        box = ocr.Box(550 - column * (side + side // 4) + shift, 20 + row * (side + side // 4), side, side)
        return ocr.Glyph(box, text, 0.9, (ocr.Candidate(text, 0.9), ocr.Candidate("乃", 0.05)))

    columns = [[glyph(column, row, text) for row, text in enumerate(line)] for column, line in enumerate(lines)]
    return ocr.Page(600, 900, tuple(ocr.Line(tuple(column)) for column in columns))


def labelled(*lines):
    """As a file with a box for each character gives them. A line is a text, or a line as the reader finds it."""
    page = reading(*lines) if not isinstance(lines[0], ocr.Line) else ocr.Page(600, 900, lines)
    return transcription_of(page).with_characters(
        lambda c: c._replace(state="", placed_by=PlacedBy.PERSON, suggestion=None)
    )


def suggest(page, *lines, **layout):
    assert store_suggestions(page, reading(*lines, **layout), "first")
    return page


def text_of(page):
    return ["".join(glyph.text for glyph in line) for line in lines_of(page.pk)]


def states_of(page):
    """A letter for each glyph: suggested, confirmed, verified or disputed."""
    return "".join(glyph.state[0] for line in lines_of(page.pk) for glyph in line)


def progress(page):
    return PageProgress.objects.get(page=page)


def change(glyph, confirm=True, **now):
    return {"id": glyph["id"], "was": glyph, "now": glyph | now, "confirm": confirm}


def deletion(glyph):
    return {"id": glyph["id"], "was": glyph, "now": None}


def addition(beside, confirm=True, **content):
    glyph_id = str(uuid4())
    return {"id": glyph_id, "was": None, "now": beside | content | {"id": glyph_id}, "confirm": confirm}


def _retyped(old, text, line, confirm):
    position = min((glyph["position"] for glyph in old), default=1) - 1
    for tag, start, end, new_start, new_end in Levenshtein.opcodes([glyph["text"] for glyph in old], list(text)):
        if tag == "delete":
            yield from map(deletion, old[start:end])
        for step, letter in enumerate(text[new_start:new_end]):
            if tag == "insert":
                position += 2**-8
                yield addition({"line": line, "position": position, "box": None, "spans": []}, confirm, text=letter)
            else:
                position = old[start + step]["position"]
                yield change(old[start + step], confirm, text=letter)


class Desk:
    """One person with one page before them."""

    def __init__(self, user, page):
        self.user, self.page, self.client = user, page, Client()
        self.client.force_login(user)

    def get(self, route, **query):
        return self.client.get(f"/pages/{self.page.pk}/{route}/", query).json()

    def post(self, route, body=None):
        return self.client.post(f"/pages/{self.page.pk}/{route}/", body or {}, "application/json")

    def glyphs(self):
        return self.get("transcription")["glyphs"]

    def decision(self, *changes, **more):
        return {"id": str(uuid4()), "page": self.page.pk, "kind": "edit", "changes": list(changes)} | more

    def send(self, *decisions):
        response = self.client.post("/decisions/", {"user": self.user.pk, "decisions": decisions}, "application/json")
        assert response.status_code == 200, response.content
        return response.json()

    def attempt(self, *changes, **more):
        return self.send(self.decision(*changes, **more))["results"][0]

    def save(self, *changes, **more):
        """Returns the decision's id."""
        result = self.attempt(*changes, **more)
        assert result["status"] == "saved", result
        return result["id"]

    def confirm_all(self):
        return self.save(*map(change, self.glyphs()))

    def fix(self, index, text):
        return self.save(change(self.glyphs()[index], text=text))

    def typing(self, line, text, confirm=True):
        """The decision that the text view makes when a line is retyped. A new line's number makes that line."""
        page = self.get("transcription")
        made = [] if line < len(page["lines"]) else [{"id": str(uuid4()), "position": line + 1}]
        line_id = (made or page["lines"][line:])[0]["id"]
        old = [glyph for glyph in page["glyphs"] if glyph["line"] == line_id]
        changes = list(_retyped(old, text, line_id, confirm))
        return self.decision(*changes, kind="type", lines=made, seen=[glyph["id"] for glyph in old])

    def type(self, line, text, confirm=True):
        """Returns the decision's id."""
        [result] = self.send(self.typing(line, text, confirm))["results"]
        assert result["status"] == "saved", result
        return result["id"]

    def revert(self, decision_id):
        return self.save(kind="revert", reverts=decision_id)
