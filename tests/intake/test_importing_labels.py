import sys
from types import SimpleNamespace

import pytest

from fudeato.jobs.models import Job
from fudeato.transcription.models import Glyph
from fudeato.transcription.reading import lines_of
from fudeato.transcription.suggestions import store_suggestions
from fudeato_ocr import page as ocr
from tests.support.factories import run_jobs
from tests.support.importing import CODH_HEADER, archive, bring_in, failures_of, names_by_document, pages_of, picture

TABLE = CODH_HEADER + "U+81EA,p1,40,10,B1,C1,10,12\nU+5E8F,p1,40,30,B1,C2,10,12\nU+25A1,p1,10,10,B1,C3,10,12\n"
PAGE = """<PcGts><Page imageFilename="{image}" imageWidth="{width}" imageHeight="180"><TextRegion><TextLine><Word>
<Glyph><Coords points="20,20 40,20 40,60 20,60"/><TextEquiv><Unicode>山</Unicode></TextEquiv></Glyph>
</Word></TextLine></TextRegion></Page></PcGts>"""


def texts(page):
    return ["".join(glyph.text for glyph in line) for line in lines_of(page.pk)]


@pytest.mark.parametrize(("verified", "state"), [(True, "verified"), (False, "confirmed")])
def test_a_codh_folder_comes_with_its_labels(collection, verified, state):
    files = {"book/images/p1.png": picture(1), "book/images/p2.png": picture(2), "book/b_coordinate.csv": TABLE}
    batch = bring_in(collection, files | {"book/characters/U+81EA/crop.png": picture(3)}, verified=verified)
    labelled, bare = pages_of(collection)
    assert names_by_document(collection) == {"book": ["p1.png", "p2.png"]}
    assert texts(labelled) == ["自序", "□"]
    assert set(Glyph.objects.values_list("state", flat=True)) == {state}
    assert [job.arguments for job in Job.objects.filter(kind="learning.read_page")] == [{"page_id": bare.pk}]
    assert batch.job.result["labelled_pages"] == 1


def test_labels_imported_twice_are_there_once(collection):
    for _ in range(2):
        bring_in(collection, {"a.zip": archive({"p1.png": picture(), "b_coordinate.csv": TABLE})})
    assert Glyph.with_deleted.count() == 3


def test_a_glyph_is_not_raised_above_the_state_in_its_file(collection):
    table = "Unicode,Image,X,Y,Width,Height,State\nU+81EA,p1,4,10,9,9,verified\nU+5E8F,p1,4,30,9,9,confirmed\n"
    bring_in(collection, {"p1.png": picture(), "a.csv": table}, verified=True)
    assert dict(Glyph.objects.values_list("text", "state")) == {"自": "verified", "序": "confirmed"}


def test_xml_finds_its_image_and_is_scaled_to_it(collection):
    bring_in(collection, {"p1.png": picture(), "page/other.xml": PAGE.format(image="scans\\P1.TIF", width=120)})
    assert Glyph.objects.get().box == (10, 10, 10, 20)


def test_each_volume_gets_its_own_transcription(collection):
    files = {f"{volume}/1.png": picture(shade) for shade, volume in enumerate("ab")}
    bring_in(collection, files | {"a/text/1.txt": "甲（かう）【注】", "b/1.txt": "乙".encode("cp932")}, verified=True)
    assert [texts(page) for page in pages_of(collection)] == [["甲かう注"], ["乙"]]
    assert set(Glyph.objects.values_list("state", "x")) == {("verified", None)}


def test_transcriptions_may_follow_their_images(collection):
    bring_in(collection, {"a/p1.png": picture(1), "b/p1.png": picture(2)})
    assert "Several pages" in failures_of(bring_in(collection, {"c_coordinate.csv": TABLE}))["c_coordinate.csv"]
    bring_in(collection, {"c_coordinate.csv": TABLE}, title="b")
    assert [texts(page) for page in pages_of(collection)] == [[], ["自序", "□"]]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a_coordinate.csv", TABLE.replace("40,30", "x,30"), 'Line 3: "x" is not a number'),
        ("a_coordinate.csv", TABLE.replace("p1", "p9"), "a page that is not here: p9."),
        ("p1.xml", PAGE.format(image="", width=300), "made for a page of 300 x 180"),
        ("p1.xml", "<TEI/>", "neither PAGE nor ALTO"),
        ("p1.txt", "字" * 100_001, "more than 100,000 characters"),
    ],
    ids=range(5),
)
def test_a_bad_transcription_fails_alone_and_its_page_is_read(collection, name, content, cause):
    batch = bring_in(collection, {"p1.png": picture(), name: content})
    assert cause in failures_of(batch)[name]
    assert batch.pages.get().reading.kind == "learning.read_page"
    assert not Glyph.objects.exists()


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("40,30", "400,30", "outside the image: 序 (400, 30)"),
        ("C2,10", "C2,0", "no height: 序 (40, 30)"),
    ],
)
def test_a_useless_box_costs_no_character(collection, old, new, note):
    batch = bring_in(collection, {"p1.png": picture(), "a_coordinate.csv": TABLE.replace(old, new)})
    assert {glyph.text: bool(glyph.box) for glyph in Glyph.objects.all()} == {"自": True, "序": False, "□": True}
    assert batch.pages.get().notes[0].endswith(note)


NDL_JSON = """{"contents": [[{"boundingBox": [[40, 5], [40, 80], [55, 5], [55, 80]], "text": "自序"}]],
"imginfo": {"img_width": 60, "img_height": 90, "img_name": "p1.png"}}"""


@pytest.mark.parametrize(
    ("name", "content", "marked"), [("out/p1.json", NDL_JSON, False), ("p1.txt", "自序", True)], ids=["ndl", "marked"]
)
def test_machine_output_gives_suggestions(collection, name, content, marked):
    bring_in(collection, {"p1.png": picture(), name: content}, by_machine=marked)
    run_jobs()
    [page] = pages_of(collection)
    assert texts(page) == ["自序"]
    assert set(Glyph.objects.values_list("state", "model_name")) == {("suggested", "imported OCR")}


def test_machine_output_replaces_no_transcription_by_people(collection):
    bring_in(collection, {"p1.png": picture(), "p1.txt": "白序"})
    bring_in(collection, {"p1.txt": "自序文"}, by_machine=True)
    [[line]] = [lines_of(page.pk) for page in pages_of(collection)]
    assert [(each.text, each.state[0]) for each in line] == [("白", "c"), ("序", "c"), ("文", "s")]


def test_a_character_that_shift_jis_lost_is_never_verified(collection):
    batch = bring_in(collection, {"p1.png": picture(), "p1.txt": "また?".encode("cp932")}, verified=True)
    assert dict(Glyph.objects.values_list("text", "state")) == {"ま": "verified", "た": "verified", "〓": "suggested"}
    assert "Shift_JIS" in batch.pages.get().notes[0]


def test_real_codh_pages(collection, shared):
    folder = shared / "data/pages/dev"
    paths = [folder / "100249416_coordinate.csv", *folder.glob("images/100249416*")]
    batch = bring_in(collection, {str(path.relative_to(folder)): path.read_bytes() for path in paths}, verified=True)
    assert failures_of(batch) == {}
    assert Glyph.objects.all().verified().count() == len(paths[0].read_text().splitlines()) - 1


def test_labels_for_part_of_a_page_wait_for_the_machines_reading(collection, monkeypatch):
    def read(page):
        glyphs = tuple(ocr.Glyph(ocr.Box(40, y, 10, 12), text, 0.5) for y, text in ((10, "白"), (50, "文")))
        store_suggestions(page, ocr.Page(page.width, page.height, (ocr.Line(glyphs),)), "model")
        return {}

    monkeypatch.setitem(sys.modules, "fudeato.learning.workers.pages", SimpleNamespace(read_page=read))
    bring_in(collection, {"p1.png": picture(), "a_partial.csv": TABLE.rpartition("U+25A1")[0]}, verified=True)
    run_jobs()
    [page] = pages_of(collection)
    assert (texts(page), page.progress.status) == (["自序文"], "open")
    assert (page.progress.verified, page.progress.suggested) == (2, 1)
