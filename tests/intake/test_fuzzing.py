"""Whatever a file holds, a reader gives a result or an `InputError`."""

import os
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fudeato.intake.fetch import checked_address
from fudeato.intake.iiif.image_service import read_service
from fudeato.intake.iiif.manifests import read_manifest
from fudeato.intake.iiif.values import plain_text
from fudeato.intake.names import decode_name, natural_order, relative_path
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.codh import read_coordinates
from fudeato_ocr.formats.files import read_transcription
from fudeato_ocr.formats.fitting import fitted
from fudeato_ocr.formats.koji import read_koji, write_koji
from fudeato_ocr.page import Box
from tests.support.importing import ALTO, CODH_HEADER, PAGE_XML, archive, bring_in, picture

fuzz = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 100)))

ODD = ["", "0", "-1", "1e999", "nan", "9" * 5000, "²", "〓", "\0", "\ud800", "U+0", "<", '"', "&#0;", ",", "\n", "a b"]
ODD += ["<a></a><![", "xywh=1", "http://[", "http://xn--/", "1,2 3", "山川", "十" * 300]
TABLE = CODH_HEADER + "U+81EA,p1,40,10,B1,C1,10,12\nU+5E8F,p1,40,30,B1,C2,10,12\nU+5E8F,p2,40,30,,,10,12\n"
IMAGE = {"id": "http://a.test/a.jpg#xywh=1,1,5,5", "type": "Image", "service": [{"id": "s", "profile": "level0"}]}
REGION = {"type": "SpecificResource", "source": IMAGE, "selector": {"region": "1,1,5,5", "rotation": "90"}}
ANNOTATION = {"motivation": "painting", "body": {"type": "Choice", "items": [REGION]}, "target": "c#xywh=0,0,1,1"}
CANVAS = {"id": "c", "label": {"ja": ["一"]}, "width": 9, "height": 9, "items": [{"items": [ANNOTATION]}]}
MANIFEST = {"label": [{"@value": "a", "@language": "en"}], "metadata": [{"label": "a", "value": "<b>b</b>"}]}
MANIFEST |= {"rights": "r", "requiredStatement": {"value": "v"}, "viewingDirection": "x", "items": [CANVAS]}
INFO = {"width": 9, "height": 9, "profile": ["level0", {"maxWidth": 5}], "sizes": [{"width": 1, "height": 1}]}
INFO |= {"tiles": [{"width": 4, "scaleFactors": [1]}]}

odd_text = st.sampled_from(ODD) | st.text(max_size=5)
odd_json = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | odd_text,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["id", "@value", "type"]), inner),
    max_leaves=3,
)


@st.composite
def with_odd_words(draw, text):
    pieces = re.split(r'([,"<>\n ])', text)
    for _ in range(draw(st.integers(1, 3))):
        pieces[2 * draw(st.integers(0, len(pieces) // 2))] = draw(odd_text)
    return "".join(pieces).encode("utf-8", "surrogatepass")


@st.composite
def with_odd_value(draw, value, stop=False):
    if stop or not isinstance(value, dict | list):
        return draw(odd_json)
    key = draw(st.sampled_from(list(value) if isinstance(value, dict) else range(len(value))))
    changed = value.copy()
    changed[key] = draw(with_odd_value(value[key], stop=draw(st.integers(0, 5)) == 5))
    return changed


def assert_storable(value):
    assert not re.search(r"\\x00|\\ud[89a-f]", repr(value).replace("\\\\", ""))


def read_xml(data):
    return [read_transcription(data, "a.xml")]


@pytest.mark.parametrize(
    ("read", "text"), [(read_coordinates, TABLE), (read_xml, PAGE_XML), (read_xml, ALTO)], ids=range(3)
)
@fuzz
@given(data=st.data())
def test_labels(read, text, data):
    with suppress(InputError):
        for page in read(data.draw(with_odd_words(text))):
            for character, box, *_ in fitted(page, 120, 180).characters:
                assert character
                assert box is None or (box.area > 0 and Box(0, 0, 120, 180).intersection(box) == box)
            assert_storable(page)


@fuzz
@given(
    st.lists(st.sampled_from([*"《》：｜（）【】＿￣｛｝［］／？レ山あア□ \n", "割書", "振り仮名", "見せ消ち"])).map(
        "".join
    )
)
def test_any_koji_comes_back_as_it_went_in(text):
    assert "".join(write_koji(read_koji(text)).split()) == "".join(text.split())


@fuzz
@given(with_odd_value(MANIFEST))
def test_manifests(node):
    with suppress(InputError):
        manifest = read_manifest(node, "address")
        assert manifest.description.title
        assert all(canvas.name and "/" not in canvas.name for canvas in manifest.canvases)
        assert_storable(manifest)


@fuzz
@given(with_odd_value(INFO))
def test_image_services(info):
    with suppress(InputError):
        service = read_service(info, "s")
        assert min(service.width, service.height, service.tile_factor, *service.caps) >= 1


@fuzz
@given(st.lists(odd_text | st.sampled_from(["/", "..", "\\", "一", "1", "上"])).map("".join), st.binary(max_size=8))
def test_names(name, raw):
    with suppress(InputError):
        paths = [relative_path(name), relative_path(decode_name(raw))]
        assert all(".." not in path.parts and not path.is_absolute() for path in sorted(paths, key=natural_order))
        assert_storable(paths)


@fuzz
@given(st.lists(odd_text | st.sampled_from([":", "@", "/", "?manifest=", "http://", "a.test", "%"])).map("".join))
def test_addresses(text):
    with suppress(InputError):
        assert checked_address(f"http://{text}").isascii()


@settings(fuzz, max_examples=fuzz.max_examples // 5)
@given(st.dictionaries(st.integers(-170, 60), st.integers(0, 255), min_size=1, max_size=3))
def test_a_damaged_zip_never_crashes_the_job(collection, damage):
    packed = bytearray(archive({"本/1.png": picture(), "本/1.txt": "山"}))
    for position, byte in damage.items():
        packed[position] = byte
    batch = bring_in(collection, {"a.zip": bytes(packed)})
    assert not re.match(r"\w+(Error|File|error):", batch.job.error)


@pytest.mark.parametrize("bracket", ["《a：", "《a：《b》", "（", "【", "山（", "｜", "山"])
def test_koji_copes_with_a_long_run_of_unclosed_brackets(bracket):
    assert read_koji(bracket * 20_000 + "（あ）終").text.endswith("終")


def test_markup_that_the_html_parser_rejects_stays_text():
    assert plain_text("<b>a</b><![x") == "a<![x"
