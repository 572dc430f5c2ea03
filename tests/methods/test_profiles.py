import random
from dataclasses import replace

import cv2
import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from fudeato_ocr.errors import InputError, ModelError
from fudeato_ocr.images import Scan
from fudeato_ocr.layout.lines import lines_of
from fudeato_ocr.layout.order import order
from fudeato_ocr.methods.reliability.alternatives import EVERY_JOIN, alternative_cuts
from fudeato_ocr.methods.reliability.joins import Join
from fudeato_ocr.networks.column import AMOUNT_CHARACTERS, ColumnNetwork
from fudeato_ocr.page import Box, Role
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import ClassifierName, Profile, ReadOptions, SegmenterName
from fudeato_ocr.training.data.ledger_columns import as_scan, compose_column
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import InkPage, read_labelled_pages
from fudeato_ocr.training.ledger import train_column_network
from fudeato_ocr.training.refit import add_autoassociative_class, make_templates, refit_reliability

LEDGER = ReadOptions(Profile.LEDGER)
CHOICES = [
    *map(ReadOptions, Profile),
    ReadOptions(segmenter=SegmenterName.THINNING, classifier=ClassifierName.AUTOASSOCIATIVE),
    ReadOptions(segmenter=SegmenterName.PROJECTION, classifier=ClassifierName.BINARY),
]


def ring_page():
    """A shape that no model knows, three times, labelled as a character beyond U+FFFF."""
    ink = np.zeros((260, 100), np.uint8)
    for y in (50, 130, 210):
        cv2.drawMarker(cv2.circle(ink, (50, y), 24, 255, 4), (50, y), 255, cv2.MARKER_TILTED_CROSS, 30, 4)
    boxes = np.array([(23, y - 27, 54, 54) for y in (50, 130, 210)], np.float32)
    return InkPage("rings", ink, boxes, ("𠮷",) * 3, True, boxes[:0])


def test_the_ledger_profile_beats_the_paper_on_a_sample(reader, shared):
    pages = read_labelled_pages(shared / "data/pages/ledger")[::20]
    figures = Score.of((page, reader.read(Scan.open(page.image), LEDGER)) for page in pages).figures()
    assert figures["cer"] <= 0.0148
    assert figures["exact"] >= 0.9024


def test_the_document_profile_reads_short_runs_of_small_glyphs_as_text(reader, shared):
    scan = Scan.open(min((shared / "data/pages/ansei-train/images").iterdir()))
    detection = reader.detector.detect(scan)
    (usual, usual_ruby), (document, document_ruby) = (
        [[line.found for line in lines if (line.role == Role.RUBY) == wanted] for wanted in (False, True)]
        for lines in (lines_of(scan, detection, ReadOptions(each)) for each in (Profile.MANUSCRIPT, Profile.DOCUMENT))
    )
    assert len(document) == len(usual)
    assert sum(map(len, document)) - sum(map(len, usual)) >= sum(len(run) for run in usual_ruby if len(run) <= 2) > 0
    assert document_ruby


def test_a_slanted_page_of_entries_gives_names_and_numbers(reader, brush):
    entries = ["一高百五拾石六斗 山田村", "一高七百八石九升 中村", "一高四拾六石八合 大山村", "一高千九百石 上田村"]
    rng = random.Random(1)
    columns = [compose_column(entry, brush, rng).ink for entry in reversed(entries)]
    ink = np.hstack([np.pad(column, ((80, 1400 - len(column)), (40, 40))) for column in columns])
    ink = cv2.warpAffine(np.pad(ink, 80), cv2.getRotationMatrix2D((400, 700), 2, 1), (880, 1640))
    lines = reader.read(as_scan(ink), LEDGER).to_json()["lines"]
    assert [amount["koku"] for line in lines for amount in line.get("amounts", ())] == [150.6, 708.09, 46.008, 1900]
    assert Levenshtein.distance("".join(line["text"] for line in lines), "".join("".join(entries).split())) <= 3


@pytest.mark.parametrize("segmenter", [SegmenterName.THINNING, SegmenterName.PROJECTION])
def test_the_papers_pipelines_read_an_entry(reader, brush, segmenter):
    text = "高五百七拾九石四合"
    scan = as_scan(compose_column(" ".join(text), brush, random.Random(0)).ink)
    (line,) = reader.read(scan, ReadOptions(Profile.LEDGER, segmenter, ClassifierName.AUTOASSOCIATIVE)).lines
    assert Levenshtein.distance(line.text, text) <= 2
    assert all(bool(glyph.outline) == (segmenter == SegmenterName.THINNING) for glyph in line.glyphs)


@pytest.mark.parametrize("options", CHOICES)
@pytest.mark.parametrize("shape", [(500, 100, 3), (1, 1, 3)])
def test_a_blank_strip_gives_an_empty_page(reader, options, shape):
    assert reader.read(np.full(shape, 220, np.uint8), options).lines == ()


@pytest.mark.parametrize("horizontal", [False, True])
def test_a_split_follows_the_background(reader, horizontal):
    strokes = [(80, 20), (20, 20), (20, 115)], [(75, 75), (75, 170), (20, 170)]
    upper, lower = (cv2.polylines(np.zeros((200, 100), np.uint8), [np.array(s)], False, 255, 7) for s in strokes)
    parts = [np.ascontiguousarray(part.T) if horizontal else part for part in (upper, lower)]
    box = Box(12, 12, 166, 76) if horizontal else Box(12, 12, 76, 166)
    glyphs = reader.split(
        as_scan(parts[0] | parts[1]), box, ReadOptions(Profile.HORIZONTAL if horizontal else Profile.MANUSCRIPT)
    )
    assert glyphs[0].box.intersection(glyphs[1].box).area
    for glyph, own, other in zip(glyphs, parts, reversed(parts), strict=True):
        inside = cv2.fillPoly(np.zeros_like(own), [np.array(glyph.outline)], 1)
        assert (inside * own).sum() > 0.9 * own.sum()
        assert not (inside * other).any()


@pytest.mark.parametrize(
    ("box", "cause"),
    [(Box(5, 5, 1, 1), "too small"), (Box(500, 5, 40, 40), "too small"), (Box(5, 5, 60, 90), "little ink")],
)
def test_a_box_with_nothing_to_split_says_so(reader, box, cause):
    with pytest.raises(InputError, match=cause):
        reader.split(np.full((100, 100, 3), 220, np.uint8), box)


def test_only_a_few_cuts_are_marked_for_the_volunteer(reader, shared):
    pages = read_labelled_pages(shared / "data/pages/dev")[::2]
    glyphs = [glyph for page in pages for glyph in reader.read(Scan.open(page.image)).glyphs]
    assert 0 < sum(glyph.doubtful_cut for glyph in glyphs) < len(glyphs) / 10


def test_trying_only_doubtful_joins_halves_the_boxes_to_classify(reader, shared):
    usual = every = 0
    for page in read_labelled_pages(shared / "data/pages/dev"):
        detection = reader.detector.detect(Scan.open(page.image))
        for line in order([found for found in detection.found if not found.ruby]):
            cuts = alternative_cuts(line.found, detection, reader.parts.reliability)
            assert {found.box for found in line.found} <= {cut.box for cut in cuts}
            usual += len(cuts)
            every += len(alternative_cuts(line.found, detection, reader.parts.reliability, doubt=EVERY_JOIN))
    assert 0 < usual <= every / 2


@pytest.mark.parametrize(
    ("learn", "classifier"),
    [
        (make_templates, ClassifierName.FREQUENCY),
        (make_templates, ClassifierName.BINARY),
        (lambda model, pages: add_autoassociative_class(model, "𠮷", pages), ClassifierName.AUTOASSOCIATIVE),
    ],
)
def test_a_few_verified_samples_teach_a_new_character(reader, learn, classifier):
    page, options, boxes = ring_page(), ReadOptions(classifier=classifier), [Box(23, 103, 54, 54), Box(1, 1, 1, 1)]
    taught = reader.with_parts(learn(reader.model, [page]).parts)
    assert reader.classify(as_scan(page.ink), boxes, options)[0].text != "𠮷"
    assert taught.classify(as_scan(page.ink), boxes, options)[0].text == "𠮷"


def test_volunteers_merges_refit_the_shipped_reliability(reader):
    first, second = Box(0, 0, 50, 40), Box(0, 50, 50, 40)
    merges = [Join(first, second._replace(y=46 + n % 8), 50, joined=True) for n in range(400)]
    refitted = reader.with_parts(refit_reliability(reader.model, [ring_page()], merges).parts)
    assert refitted.parts.reliability.of_join(first, second, 50) > reader.parts.reliability.of_join(first, second, 50)


def test_a_model_without_a_part_says_so_and_a_damaged_part_too(reader):
    bare, scan = Reader(replace(reader.model, parts={})), as_scan(ring_page().ink)
    with pytest.raises(ModelError, match="no print templates"):
        bare.read(scan, ReadOptions(Profile.PRINT))
    with pytest.raises(ModelError, match=r"templates\.safetensors is damaged"):
        reader.with_parts({"templates": {}})


def test_the_column_network_trains_and_survives_storage():
    losses, samples = [], {text: [ring_page().ink[20:80, 20:80]] for text in AMOUNT_CHARACTERS}
    network = train_column_network(samples, 6, 0, lambda step, loss: losses.append(loss))
    assert losses[-1] < losses[0]
    assert ColumnNetwork(network)(np.zeros((1, 1, 64, 48), np.float32))[1].shape == (1, 16)
