import io

import pytest
from django.urls import reverse
from PIL import Image

from fudeato.learning import asking, tasks
from fudeato.learning.similar import similar_to_crop, similar_to_glyph
from fudeato.transcription.models import Glyph
from fudeato_ocr.errors import InputError
from tests.support.factories import make_collection, make_document
from tests.support.learning import SAMPLES, keep_up, sample_page, truth, verified_page


def post(client, route, pk, **body):
    return client.post(reverse(f"learning:{route}", args=[pk]), body, content_type="application/json")


def test_a_real_worker_answers_the_editor(live, client, document, volunteer, monkeypatch):
    monkeypatch.setattr(asking, "PATIENCE_SECONDS", 120)
    client.force_login(volunteer)
    page, line = sample_page(document, 0), truth(0).lines[1]
    first, second = line.glyphs[:2]

    answer = post(client, "candidates", page.pk, boxes=[first.box]).json()
    assert first.text in [candidate["text"] for candidate in answer["glyphs"][0]["candidates"]]
    assert answer["model"]

    halves = post(client, "split", page.pk, box=first.box.union(second.box)).json()["glyphs"]
    assert [half["box"][1] for half in halves] == pytest.approx([first.box.y, second.box.y], abs=first.box.height / 3)

    seen = post(client, "candidates", page.pk, boxes=[glyph.box for glyph in line.glyphs]).json()["glyphs"]
    seen[1] |= {"text": "𠮷", "fixed": True}
    again = post(client, "redecode", page.pk, glyphs=seen).json()["glyphs"]
    assert again[1]["text"] == "𠮷"
    assert [glyph["box"] for glyph in again] == [glyph["box"] for glyph in seen]

    refused = post(client, "candidates", page.pk, boxes=[[10, 10, 0, 0]])
    assert (refused.status_code, "no area" in refused.json()["error"]) == (400, True)


def test_without_a_worker_the_answer_is_503(client, page, volunteer, monkeypatch):
    monkeypatch.setattr(asking.presence, "is_up", lambda part: False)
    client.force_login(volunteer)
    assert post(client, "candidates", page.pk, boxes=[[1, 1, 9, 9]]).status_code == 503


def test_a_worker_that_does_not_answer_counts_as_away(database, monkeypatch):
    monkeypatch.setattr(asking.presence, "is_up", lambda part: True)
    monkeypatch.setattr(asking, "PATIENCE_SECONDS", 0.1)
    monkeypatch.setattr(asking, "Queue", type("Queue", (), {"EDITOR": type("Unserved", (), {"value": "unserved"})}))
    with pytest.raises(asking.WorkerAwayError):
        asking.ask("warm_up")


@pytest.mark.parametrize("body", [{}, {"boxes": [[1, 2, 3]]}, {"boxes": [[1, 2, 3, "x"]]}, {"boxes": 7}])
def test_a_malformed_request_names_its_fault(client, page, volunteer, body):
    client.force_login(volunteer)
    response = post(client, "candidates", page.pk, **body)
    assert (response.status_code, response.json()["error"][:6]) == (400, "boxes:")


@pytest.mark.parametrize("route", ["candidates", "split", "redecode"])
def test_only_those_who_may_transcribe_may_ask(client, page, researcher, route):
    assert post(client, route, page.pk).status_code == 401
    client.force_login(researcher)
    assert post(client, route, page.pk).status_code == 403


def test_the_grid_shows_odd_glyphs_last(client, collection, document, volunteer):
    verified_page(document, 0)
    keep_up()
    odd, alike = Glyph.objects.filter(text="人").first(), Glyph.objects.filter(text="の")
    client.force_login(volunteer)
    ids = [str(glyph.pk) for glyph in (odd, *alike)]
    ordered = post(client, "likeness", collection.pk, glyphs=ids).json()["glyphs"]
    assert (ordered[-1], sorted(ordered)) == (str(odd.pk), sorted(ids))


def test_glyphs_that_are_not_embedded_yet_keep_their_order(client, collection, document, volunteer):
    ids = [str(glyph.pk) for glyph in Glyph.objects.filter(page=verified_page(document, 0))[:5]]
    client.force_login(volunteer)
    assert post(client, "likeness", collection.pk, glyphs=ids).json()["glyphs"] == ids


def test_similar_glyphs_come_only_from_collections_that_the_visitor_may_read(document, outsider, monkeypatch):
    monkeypatch.setattr("fudeato.learning.similar.ask", lambda question, **arguments: tasks.answer(question, arguments))
    page, private = verified_page(document, 0), make_collection(visibility="private")
    verified_page(make_document(private), 0)
    keep_up()
    glyph = Glyph.objects.filter(page=page, text="の").first()
    found = similar_to_glyph(outsider, glyph, limit=30)
    assert [similar.glyph.text for similar in found[:3]] == ["の"] * 3
    assert {similar.glyph.page for similar in found} == {page}
    assert len(found) == 30

    Image.open(SAMPLES[0]).crop((glyph.x - 4, glyph.y - 4, glyph.box.right + 4, glyph.box.bottom + 4)).save(
        crop := io.BytesIO(), "png"
    )
    assert similar_to_crop(outsider, crop.getvalue())[0].glyph.text == "の"
    with pytest.raises(InputError, match="The picture"):
        similar_to_crop(outsider, b"no picture")
