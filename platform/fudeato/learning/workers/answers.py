"""Answers to the questions in `asking`. Arguments and answers travel as JSON."""

import base64
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import cv2
import numpy as np
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from fudeato.learning.versions import active_version
from fudeato.learning.workers.readers import CollectionReader, options_for, plain_reader, reader_for
from fudeato.learning.workers.windows import Upright, options_in, window_on
from fudeato.library.models import Page
from fudeato.transcription.boxes import box_around
from fudeato.transcription.suggestions import store_reading_of
from fudeato_ocr.errors import InputError
from fudeato_ocr.ink import Pixels, ink_of
from fudeato_ocr.page import Box, Candidate, Glyph, Line
from fudeato_ocr.pipeline import Reader

Json = dict[str, Any]
_STROKE = 110


def candidates(page_id: int, boxes: list[list[int]]) -> Json:
    page, given = _page(page_id), [Box(*box) for box in boxes]
    upright = Upright.around(page, given[0]) if given else Upright(page, 0)
    informed = reader_for(page.document.collection)
    options = options_for(page.document.collection, with_lexicons=False)
    glyphs = informed.reader.classify(upright.scan, [upright.box_in_scan(box) for box in given], options)
    return _answer(informed, map(upright.window.glyph_on_page, glyphs))


def split(page_id: int, box: list[int]) -> Json:
    page = _page(page_id)
    informed, upright = reader_for(page.document.collection), Upright.around(page, Box(*box))
    options = options_for(page.document.collection, with_lexicons=False)
    glyphs = informed.reader.split(upright.scan, upright.box_in_scan(Box(*box)), options)
    return _answer(informed, map(upright.window.glyph_on_page, glyphs))


def redecode(page_id: int, glyphs: list[Json]) -> Json:
    collection = _page(page_id).document.collection
    informed = reader_for(collection)
    fixed = {index: glyph["text"] for index, glyph in enumerate(glyphs) if glyph["fixed"]}
    line = informed.reader.redecode(Line(tuple(map(_glyph, glyphs))), fixed, options_for(collection))
    return _answer(informed, line.glyphs)


def read_part(page_id: int, part_id: str) -> Json:
    """Reads a region or a line in its outline and turn, and stores that as suggestions."""
    page = _page(page_id)
    line = page.lines.filter(pk=part_id, deleted=False).first()
    if not (region := line.region if line else page.regions.filter(pk=part_id, deleted=False).first()):
        raise InputError(_("That line or region is not on this page."))
    area = box_around((line or region).outline)
    if line and not area:
        raise InputError(_("Draw this line on the scan first, so that the machine knows where to read."))
    informed, window = reader_for(page.document.collection), window_on(page, area, region.turn)
    reading = informed.reader.read(window.scan, options_in(region, options_for(page.document.collection)))
    store_reading_of(line or region, window.reading_on_page(reading), informed.version.name)
    return {}


def embed_box(page_id: int, box: list[int]) -> Json:
    upright = Upright.around(_page(page_id), Box(*box))
    return {"vector": plain_reader(active_version()).embed(upright.scan, [upright.box_in_scan(Box(*box))])[0].tolist()}


def embed_crop(pixels: str, shape: list[int]) -> Json:
    crop = np.frombuffer(base64.b64decode(pixels), np.uint8).reshape(shape)
    return {"vector": plain_reader(active_version()).embed(crop, [_inked_part(crop)])[0].tolist()}


def warm_up() -> Json:
    """Loads the active model and runs it once, so that no volunteer waits for either."""
    _run_once(plain_reader(active_version()))
    return {}


@lru_cache(maxsize=1)
def _run_once(reader: Reader) -> None:
    reader.classify(np.zeros((8, 8, 3), np.uint8), [Box(0, 0, 8, 8)])


def _answer(informed: CollectionReader, glyphs: Iterable[Glyph]) -> Json:
    return {"model": informed.version.name, "glyphs": [glyph.to_json() for glyph in glyphs]}


def _page(page_id: int) -> Page:
    return get_object_or_404(Page.with_removed.select_related("document__collection"), pk=page_id)


def _glyph(glyph: Json) -> Glyph:
    offered = tuple(Candidate(**candidate) for candidate in glyph["candidates"])
    return Glyph(Box(*glyph["box"]), glyph["text"], glyph["confidence"] or 0.0, offered, inferred=glyph["inferred"])


def _inked_part(crop: Pixels) -> Box:
    """People crop loosely, and stored glyphs have tight boxes."""
    box = Box(*cv2.boundingRect((ink_of(crop) > _STROKE).view(np.uint8)))
    return box if box.area else Box(0, 0, crop.shape[1], crop.shape[0])
