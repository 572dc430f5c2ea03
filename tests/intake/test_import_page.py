import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fudeato.intake.models import Import
from tests.support.factories import make_user
from tests.support.importing import bring_in, failures_of, names_by_document, picture, queue_files, run_import


@pytest.fixture
def address(collection):
    return reverse("intake:import", args=[collection.pk])


def put(client, urls, number, name, data, size=None):
    return client.put(urls["files"], data, query_params={"number": number, "name": name, "size": size or len(data)})


def test_the_form_imports_files(client, owner, collection, address):
    client.force_login(owner)
    assert client.post(address, {"files": [SimpleUploadedFile("1.png", picture())], "title": "本"}).status_code == 302
    assert b"data-live" in client.get(address).content
    run_import(Import.objects.get())
    assert names_by_document(collection) == {"本": ["1.png"]}


@pytest.mark.parametrize(("data", "message"), [({}, "Choose files, or"), ({"address": "ftp://a.test"}, "not an http")])
def test_the_form_says_what_is_wrong(client, owner, address, data, message):
    client.force_login(owner)
    assert message in client.post(address, data).text


def test_files_can_be_sent_one_by_one_and_again(client, owner, collection):
    client.force_login(owner)
    urls = client.post(reverse("intake:begin", args=[collection.pk])).json()
    assert "cut short" in put(client, urls, 0, "本/1.png", picture()[:9], len(picture())).json()["refusal"]
    put(client, urls, 0, "本/1.png", picture())
    put(client, urls, 1, "本/huge.tif", b"", 2**31 + 1)
    assert client.post(urls["start"]).json() == client.post(urls["start"]).json()
    assert put(client, urls, 2, "late.png", picture()).status_code == 400
    assert failures_of(run_import(Import.objects.get())) == {
        "本/huge.tif": "The file is larger than the limit of 2 GB. Divide or reduce it."
    }
    assert names_by_document(collection) == {"本": ["1.png"]}


def test_others_cannot_touch_an_import(client, owner, curator, collection, address):
    batch = queue_files(collection, {"1.png": picture()}, owner)
    client.force_login(curator)
    routes = [address, reverse("intake:begin", args=[collection.pk])]
    routes += [reverse(f"intake:{name}", args=[batch.pk]) for name in ("stop", "retry")]
    assert {client.post(route).status_code for route in routes} == {403}
    client.force_login(make_user("second-admin", collection, "admin"))
    assert client.put(reverse("intake:upload", args=[batch.pk])).status_code == 404


def test_an_import_can_be_stopped_and_taken_up_again(client, owner, collection, address):
    batch = queue_files(collection, {"1.png": picture()}, owner)
    client.force_login(owner)
    client.post(reverse("intake:stop", args=[batch.pk]))
    assert run_import(batch).pages.count() == 0
    assert "Try the rest again" in client.get(address).text
    client.post(reverse("intake:retry", args=[batch.pk]))
    assert run_import(batch).pages.count() == 1


def test_failures_are_listed_once_and_as_text(client, owner, collection, address):
    bring_in(collection, {"<img src=x>.jpg": b""})
    client.force_login(owner)
    shown = client.get(address).text
    assert "<strong>&lt;img src=x&gt;.jpg</strong> The file is empty." in shown
    assert shown.count("The file is empty.") == 1
    assert "<img src=x>" not in shown


def test_texts_that_were_not_wholly_placed_are_pointed_out(client, owner, collection, address):
    files = {f"{n}.png": picture(n) for n in range(3)} | {f"{n}.txt": "山川" for n in range(3)}
    results = [(True, ""), (True, "川"), (False, "")]
    for imported, (fits, unplaced) in zip(bring_in(collection, files).pages.order_by("pk"), results, strict=True):
        imported.reading.result = {"fits": fits, "unplaced": len(unplaced), "unplaced_text": unplaced}
        imported.reading.save()
    client.force_login(owner)
    shown = client.get(address).text
    assert "1.png</a></strong> Stored without a box, because none was found: 川" in shown
    assert "2.png</a></strong> The text is stored, but little" in shown
    assert "0.png</a>" not in shown
