import io

import numpy as np
import pytest
from PIL import Image

from fudeato.library.iiif import service_path
from fudeato.library.models import Collection, Page
from tests.support.factories import make_page


@pytest.fixture
def page(document, tmp_path):
    """1,201 by 2,001, white, with a black square at the top left."""
    pixels = np.full((2001, 1201, 3), 255, np.uint8)
    pixels[:400, :400] = 0
    Image.fromarray(pixels).save(tmp_path / "corner.png")
    return make_page(document, tmp_path / "corner.png")


def fetch(client, page, parameters):
    return Image.open(io.BytesIO(client.get(f"{service_path(page.pk)}/{parameters}").content))


def test_every_tile_that_the_description_implies_has_its_size(client, page):
    info = client.get(service_path(page.pk), follow=True).json()
    [tiles] = info["tiles"]
    assert (info["width"], info["height"], tiles["scaleFactors"]) == (1201, 2001, [1, 2, 4])
    for factor in tiles["scaleFactors"]:
        step = tiles["width"] * factor
        for x, y in ((x, y) for x in range(0, 1201, step) for y in range(0, 2001, step)):
            width, height = min(step, 1201 - x), min(step, 2001 - y)
            size = -(-width // factor), -(-height // factor)
            assert fetch(client, page, f"{x},{y},{width},{height}/{size[0]},{size[1]}/0/default.jpg").size == size


@pytest.mark.parametrize(
    ("parameters", "size"),
    [
        ("full/max/0/default.jpg", (1201, 2001)),
        ("square/100,/0/gray.png", (100, 100)),
        ("pct:0,0,50,10/,100/90/bitonal.png", (100, 300)),
        ("full/!200,200/0/color.webp", (120, 200)),
        ("1101,0,500,50/pct:50/0/default.jpg", (50, 25)),
        ("1200,2000,1,1/!9,9/0/default.jpg", (1, 1)),
    ],
)
def test_regions_and_sizes(client, page, parameters, size):
    assert fetch(client, page, parameters).size == size


def test_turning_and_mirroring(client, page):
    for rotation, dark_corner in {"0": (0, 0), "90": (-1, 0), "180": (-1, -1), "!0": (-1, 0)}.items():
        assert fetch(client, page, f"full/100,/{rotation}/gray.png").getpixel(dark_corner) < 20


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ("5000,0,9,9/max/0/default.jpg", "no pixel"),
        ("left/max/0/default.jpg", "region"),
        ("full/9999,/0/default.jpg", "size"),
        ("full/0,/0/default.jpg", "size"),
        ("full/max/45/default.jpg", "rotation"),
        ("full/max/0/best.jpg", "quality"),
        ("full/max/0/default.exe", "format"),
    ],
)
def test_a_bad_request_names_its_cause(client, page, parameters, cause):
    answer = client.get(f"{service_path(page.pk)}/{parameters}")
    assert answer.status_code == 400
    assert cause in answer.text


def test_only_public_pages_are_open_to_other_sites(client, page, volunteer):
    address = f"{service_path(page.pk)}/info.json"
    assert client.get(address, headers={"Accept": "application/ld+json"})["Access-Control-Allow-Origin"] == "*"
    Collection.objects.update(visibility="members")
    assert client.get(address).status_code == 404
    client.force_login(volunteer)
    # Without this header, a browser gives another site no answer that was fetched with a cookie.
    assert "Access-Control-Allow-Credentials" not in client.get(address)


def test_viewers_get_json_ld_errors_and_preflights(client, page):
    address = f"{service_path(page.pk)}/info.json"
    assert client.get(address)["Content-Type"] == "application/json"
    linked = client.get(address, headers={"Accept": "application/ld+json"})
    assert linked["Content-Type"] == 'application/ld+json;profile="http://iiif.io/api/image/3/context.json"'
    assert "Accept" in linked["Vary"]
    answers = [
        client.options(address),
        client.get(service_path(page.pk)),
        client.get(f"{service_path(page.pk)}/nowhere/max/0/default.jpg"),
        client.get(f"{service_path(page.pk + 1)}/info.json"),
    ]
    assert [(each.status_code, each["Access-Control-Allow-Origin"]) for each in answers] == [
        (status, "*") for status in (204, 303, 400, 404)
    ]


def test_a_page_is_not_added_twice(document, page, tmp_path):
    assert make_page(document, tmp_path / "corner.png") == page
    assert Page.objects.count() == 1
