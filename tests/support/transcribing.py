"""Pages with suggestions, and a person who works on them through the editor's protocol."""

from uuid import uuid4

from django.test import Client

from fudeato.transcription.models import PageProgress
from fudeato.transcription.reading import lines_of
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr import page as ocr


def reading(*lines, side=40, shift=0):
    """Columns from the right of a 600 by 900 page. A line is a string, or a list of texts."""

    def glyph(column, row, text):
        box = ocr.Box(550 - column * (side + side // 4) + shift, 20 + row * (side + side // 4), side, side)
        return ocr.Glyph(box, text, 0.9, (ocr.Candidate(text, 0.9), ocr.Candidate("乃", 0.05)))

    columns = [[glyph(column, row, text) for row, text in enumerate(line)] for column, line in enumerate(lines)]
    return ocr.Page(600, 900, tuple(ocr.Line(tuple(column)) for column in columns))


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

    def revert(self, decision_id):
        return self.save(kind="revert", reverts=decision_id)
