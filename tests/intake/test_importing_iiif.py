import json

import numpy as np
import pytest

from fudeato.intake.iiif.image_service import read_service
from fudeato.jobs import queueing
from fudeato.library.pictures import scan_of
from tests.support.importing import bring_in, failures_of, names_by_document, pages_of, picture, run_import
from tests.support.mock_library import gradient, jpeg

V2 = {"@context": "http://iiif.io/api/image/2/context.json"}
TILES = [{"width": 128, "scaleFactors": [1, 2, 4]}]


def served_by(service):
    return {"id": f"{service}/missing.jpg", "type": "Image", "service": [{"id": service, "type": "ImageService3"}]}


def plain(library, name, shade=200):
    return {"id": library.serve(f"/{name}.png", picture(shade)), "type": "Image"}


def assert_shows(page, expected):
    assert (page.width, page.height) == expected.size
    assert np.abs(scan_of(page).pixels().astype(int) - np.asarray(expected))[2:-8, 2:-8].max() < 16


@pytest.mark.parametrize(
    ("info", "size", "requests"),
    [
        ({}, (300, 200), 1),
        (V2 | {"profile": "http://iiif.io/api/image/2/level1.json"}, (300, 200), 1),
        ({"maxWidth": 160}, (300, 200), 4),
        (V2 | {"profile": ["http://iiif.io/api/image/2/level2.json", {"maxWidth": 160}]}, (300, 200), 4),
        ({"silent_cap": 160}, (300, 200), 7),
        ({"profile": "level0", "tiles": TILES}, (300, 200), 7),
        (V2 | {"profile": ["http://iiif.io/api/image/2/level0.json"], "tiles": TILES}, (300, 200), 7),
        ({"profile": "level0", "tiles": [{"width": 128, "scaleFactors": [2]}]}, (150, 100), 3),
        ({"profile": "level0", "sizes": [{"width": 75, "height": 50}, {"width": 150, "height": 100}]}, (150, 100), 2),
    ],
    ids=["v3", "v2", "cap", "cap-v2", "silent-cap", "level0", "level0-v2", "level0-reduced", "level0-sizes"],
)
def test_the_largest_picture_that_a_service_gives(collection, library, info, size, requests):
    batch = bring_in(collection, address=library.manifest([served_by(library.image_service("/p1", 300, 200, **info))]))
    assert failures_of(batch) == {}
    assert_shows(*pages_of(collection), gradient(*size))
    assert sum(path.endswith(".jpg") for path in library.requests) == requests
    assert pages_of(collection)[0].full_width == (300 if size[0] < 300 else None)


@pytest.mark.parametrize("status", [429, 503, 403])
def test_the_full_image_is_asked_for_again_when_the_server_says(collection, library, monkeypatch, status):
    waits, answers = [], [(200, {}, jpeg(gradient(300, 200))), (status, {"Retry-After": 20}, b"")]
    monkeypatch.setattr("fudeato.intake.fetch.Fetcher._pause", lambda _, seconds: waits.append(seconds))
    library.serve("/p/full/max/0/default.jpg", answers.pop)
    bring_in(collection, address=library.manifest([served_by(library.image_service("/p", 300, 200))]))
    assert ([(page.width, page.full_width) for page in pages_of(collection)], waits) == ([(300, None)], [20])


@pytest.mark.parametrize("status", [429, 403])
def test_a_smaller_image_is_never_stored_without_a_word(collection, library, client, status):
    service = library.image_service("/p", 300, 200, profile="level0", sizes=[{"width": 150, "height": 100}])
    library.serve("/p/full/max/0/default.jpg", lambda: (status, {}, b""))
    batch = bring_in(collection, address=library.manifest([served_by(service)]))
    [page] = pages_of(collection)
    assert "150 pixels wide, of 300" in batch.pages.get().notes[0]
    for address in (f"/pages/{page.pk}/", page.document.get_absolute_url()):
        assert "150 pixels wide, of 300" in client.get(address).text


@pytest.mark.parametrize("status", [403, 500, 509])
def test_a_server_that_keeps_refusing_pauses_the_import_until_the_admin_resumes(
    collection, library, owner, client, status
):
    bodies = [plain(library, number, number) for number in range(9)]
    images = dict(library.routes)
    library.routes |= {path: lambda: (status, {}, b"") for path in list(images)[1:]}
    batch = bring_in(collection, address=library.manifest(bodies))
    assert (len(pages_of(collection)), library.requests[-1], "is paused" in batch.job.error) == (1, "/3.png", True)
    client.force_login(owner)
    assert ">Resume<" in client.get(f"/collections/{collection.pk}/import/").text
    library.routes |= dict(list(images.items())[4:])
    client.post(f"/imports/{batch.pk}/retry/")
    run_import(batch).refresh_from_db()
    assert (len(pages_of(collection)), len(failures_of(batch)), batch.is_paused) == (6, 3, False)


@pytest.mark.parametrize("version", [2, 3])
def test_a_manifests_ranges_become_the_documents_contents(collection, library, client, version):
    first, second = (f"{library.url}/manifest/canvas/{number}" for number in range(2))
    chapter = {
        "id": "r2",
        "type": "Range",
        "label": "<桐壺>",
        "items": [{"id": f"{second}#xywh=0,0,9,9", "type": "Canvas"}],
    }
    ranges = {
        3: [
            {
                "id": "r1",
                "type": "Range",
                "label": {"ja": ["巻一"]},
                "items": [{"id": first, "type": "Canvas"}, chapter],
            }
        ],
        2: [
            {"@id": "r2", "@type": "sc:Range", "label": "<桐壺>", "canvases": [second]},
            {"@id": "r1", "@type": "sc:Range", "label": "巻一", "canvases": [first], "ranges": ["r2"]},
        ],
    }
    address = library.manifest([plain(library, "a"), plain(library, "b", 9)], structures=ranges[version])
    for _ in range(2):
        bring_in(collection, address=address)
    one, two = pages_of(collection)
    assert one.document.table_of_contents() == [("巻一", 0, one), ("<桐壺>", 1, two)]
    assert f'/pages/{two.pk}/">&lt;桐壺&gt;' in client.get(one.document.get_absolute_url()).text


def test_a_passing_fault_does_not_settle_for_a_smaller_picture(collection, library):
    library.serve("/p/0,0,107,107/107,107/0/default.jpg", lambda: (503, {}, b""))
    service = library.image_service("/p", 300, 200, silent_cap=160)
    assert "503" in bring_in(collection, address=library.manifest([served_by(service)])).job.error


def test_the_images_own_address_serves_when_its_service_is_gone(collection, library):
    bring_in(collection, address=library.manifest([served_by(f"{library.url}/gone") | plain(library, "a")]))
    assert [(page.name, page.width) for page in pages_of(collection)] == [("gone.png", 60)]


def test_a_choice_takes_its_first_image(collection, library):
    bring_in(collection, address=library.manifest([{"type": "Choice", "items": [plain(library, n) for n in "ab"]}]))
    assert library.requests == ["/manifest", "/a.png"]


@pytest.mark.parametrize("region", ["150,50,120,100", "pct:50,25,40,50"])
def test_a_region_is_cut_out_and_turned(collection, library, region):
    selector = {"type": "ImageApiSelector", "region": region, "rotation": "90"}
    body = {
        "type": "SpecificResource",
        "source": served_by(library.image_service("/p", 300, 200)),
        "selector": selector,
    }
    bring_in(collection, address=library.manifest([body]))
    assert_shows(*pages_of(collection), gradient(300, 200).crop((150, 50, 270, 150)).rotate(-90, expand=True))


def test_two_images_on_a_canvas_make_one_page(collection, library):
    address = library.manifest([{"id": library.serve("/a.jpg", jpeg(gradient(200, 200)))}])
    patch = {"motivation": "painting", "body": plain(library, "b", 0), "target": "canvas#xywh=500,0,500,250"}
    library.routes["/manifest"]["items"][0]["items"][0]["items"].append(patch)
    bring_in(collection, address=address)
    pixels = scan_of(*pages_of(collection)).pixels()
    assert pixels.shape == (200, 200, 3)
    assert [pixels[y, 150].tolist() for y in (25, 100)] == [
        pytest.approx(c, abs=8) for c in [(0, 0, 255), (192, 128, 90)]
    ]


def test_repeated_labels_and_ids_lose_no_page(collection, library):
    address = library.manifest([plain(library, "a")] * 3)
    for canvas in library.routes["/manifest"]["items"]:
        canvas["id"] = "same"
    bring_in(collection, address=address)
    assert [(page.name, page.label) for page in pages_of(collection)] == [(f"000{n}.png", "丁") for n in (1, 2, 3)]


def test_a_retry_fetches_only_the_page_that_failed_and_puts_it_in_its_place(collection, library):
    address = library.manifest([plain(library, name) for name in "abc"])
    image = library.routes.pop("/b.png")
    batch = bring_in(collection, address=address)
    assert (batch.job.state, list(failures_of(batch))) == ("failed", ["本, 2 (丁)"])
    library.routes["/b.png"], library.requests = image, []
    queueing.retry(batch.job)
    assert (run_import(batch).job.state, failures_of(batch)) == ("done", {})
    assert library.requests == ["/manifest", "/b.png"]
    assert names_by_document(collection) == {"本": ["a.png", "b.png", "c.png"]}


def test_collections_may_nest_page_and_loop(collection, library):
    first, second = (library.manifest([plain(library, name)], f"/{name}", label=name) for name in "ab")
    library.serve("/page2", {"@type": "sc:Collection", "manifests": [second, f"{library.url}/lost"]})
    library.serve(
        "/page1", {"@type": "sc:Collection", "members": [first, f"{library.url}/top"], "next": f"{library.url}/page2"}
    )
    batch = bring_in(
        collection, address=library.serve("/top", {"@type": "sc:Collection", "first": f"{library.url}/page1"})
    )
    assert names_by_document(collection) == {"a": ["a.png"], "b": ["b.png"]}
    assert list(failures_of(batch)) == [f"{library.url}/lost"]


def test_a_manifest_may_be_a_file(collection, library):
    library.manifest([plain(library, "a")])
    assert bring_in(collection, {"manifest.json": json.dumps(library.routes["/manifest"])}).pages.count() == 1


def test_limits_are_met_before_an_image_is_fetched(collection, library):
    many = bring_in(collection, address=library.manifest([plain(library, "a")] * 10_001))
    library.serve("/huge/info.json", {"width": 30_000, "height": 20_000})
    huge = bring_in(collection, address=library.manifest([served_by(f"{library.url}/huge")]))
    assert "more than 10,000 pages" in many.job.error
    assert "the limit is 500 megapixels" in huge.job.error
    assert library.requests == ["/manifest", "/manifest", "/huge/info.json"]


def test_a_web_page_is_named_as_such(collection, library):
    assert "web page" in bring_in(collection, address=library.serve("/a", b"\n<!doctype html>")).job.error


SAMPLES = {
    "cookbook-0001-mvm-image": 1,
    "cookbook-0004-canvas-size": 1,
    "cookbook-0006-text-language": 1,
    "cookbook-0010-book-2-viewing-direction-manifest-rtl": 5,
    "cookbook-0010-book-2-viewing-direction-manifest-ttb": 4,
    "cookbook-0030-multi-volume-collection": 2,
    "cookbook-0030-multi-volume-manifest_v1": 5,
    "cookbook-0033-choice": 1,
    "cookbook-0036-composition-from-multiple-images": 1,
    "cookbook-0283-missing-image": "no image for this page",
    "cookbook-0299-region": 1,
    "jp-codh-curation-kuronet": "IIIF Curation, not a manifest",
    "jp-collection-v2-nested": 30,
    "jp-collection-v2-tsukuba": 8,
    "jp-kyoto-rmda-v2": 11,
    "jp-kyoto-zinbun-v3-derived": 1,
    "jp-ndl-v2-genji-2021": 7,
    "jp-ndl-v2-kogetsusho": 6,
    "jp-nijl-kokusho-v2": 7,
    "jp-nijl-kotenseki-v2": 35,
    "jp-utokyo-hi-v3-collection": 1,
    "jp-utokyo-hi-v3-empty": "lists no pages",
    "jp-utokyo-v2-genji": 8,
    "other-v2-choice": 19,
    "other-v2-level0": 24,
    "other-v2-paged-collection": "more than 10,000 pages",
    "info/info-v2-level0": "describes one image",
}


@pytest.fixture
def import_sample(collection, library, shared):
    """Whatever a sample links to is a small image, or a manifest of one page."""
    library.manifest([plain(library, "member")], "/member")
    large, small = {"width": 3536, "height": 4999}, {"width": 60, "height": 90}

    def answer(path):
        if path.endswith("/info.json"):
            return 200, {}, json.dumps(large if "newspaper" in path else small).encode()
        if path.endswith((".jpg", ".png")):
            return 200, {}, picture(size=(3536, 4999), kind="JPEG") if "newspaper" in path else picture()
        return library.answer("/member")

    def run(name):
        library.otherwise = answer
        text = library.rehosted((shared / "formats/iiif" / f"{name}.json").read_text("utf-8"))
        return bring_in(collection, address=library.serve("/sample", text.encode()))

    return run


@pytest.mark.parametrize(("name", "expected"), SAMPLES.items())
def test_each_sample_imports_or_names_the_cause(import_sample, name, expected):
    batch = import_sample(name)
    if isinstance(expected, int):
        assert (batch.job.error, batch.pages.count()) == ("", expected)
    else:
        assert expected in batch.job.error


def test_metadata_rights_and_direction_are_kept_as_text(import_sample, collection):
    for name in ("jp-kyoto-rmda-v2", "jp-kyoto-zinbun-v3-derived"):
        import_sample(name)
        collection.documents.update(import_key="")
    kyoto, zinbun = collection.documents.order_by("pk")
    assert (kyoto.title, kyoto.viewing_direction, kyoto.licence) == ("花散里", "right-to-left", "")
    assert kyoto.metadata[0] == {"label": "タイトル / 著者", "value": "源氏物語"}
    assert zinbun.credit == "東方學デジタル圖書館"
    assert zinbun.licence.endswith("/licenses/by-nc/4.0/")


@pytest.mark.parametrize(
    ("name", "version", "is_static", "gives_whole", "tile"),
    [
        ("v2-level0", 2, True, True, 256),
        ("v2-maxwidth", 2, False, False, 256),
        ("v2-stanford", 2, False, True, 1024),
        ("v3-level0", 3, True, True, 128),
        ("v3-level1", 3, False, True, 512),
    ],
)
def test_real_image_services(shared, name, version, is_static, gives_whole, tile):
    found = read_service(json.loads((shared / f"formats/iiif/info/info-{name}.json").read_bytes()), "")
    assert (found.version, found.is_static, found.gives_whole) == (version, is_static, gives_whole)
    assert (found.tile, found.tile_factor) == ((tile, tile), 1)
