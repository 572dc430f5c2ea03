"""Reads a page's turned parts upright, marks its pictures, and looks for writing in them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fudeato_ocr.classify.neural import NeuralClassifier
from fudeato_ocr.classify.turn import reads_better, turned_parts
from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Floats
from fudeato_ocr.layout.assembly import in_region, joined, only_lines
from fudeato_ocr.layout.pictures import is_inside, pictures_of
from fudeato_ocr.page import Box, Line, Outline, Page, Region, RegionKind
from fudeato_ocr.segment.detector import Detection, Detector
from fudeato_ocr.window import Window

_LEGIBLE = 0.5
"""The mean confidence that a line needs if only the closer look into a picture found it."""
_LONGEST_CAPTION = 12
_SMALLEST_LABEL = 0.3
"""Of the page's own characters."""


class Reading(NamedTuple):
    page: Page
    embeddings: dict[Box, Floats]


@dataclass(frozen=True)
class RegionReader:
    detector: Detector
    read_upright: Callable[[Scan, Detection], Reading]
    classifier: NeuralClassifier

    def read(self, scan: Scan) -> Reading:
        """The part with the most writing comes first."""
        detection = self.detector.detect(scan)
        as_it_lies = self.read_upright(scan, detection)
        parts, taken = list[Reading](), list[Box]()
        for box, turn in turned_parts(as_it_lies.page, detection, self.classifier):
            if any(box.intersection(other).area > 0.3 * min(box.area, other.area) for other in taken):
                continue
            window = Window(scan, box.intersection(Box(0, 0, scan.width, scan.height)), turn)
            upright = self.detector.detect(window.scan)
            turned = self.read_upright(window.scan, upright)
            inside = [glyph for glyph in as_it_lies.page.glyphs if is_inside(glyph.box, box.corners)]
            if reads_better(turned.page.glyphs, inside):
                parts.append(_on_page(self._with_pictures(turned, window.scan, upright), window))
                taken.append(box)
        if taken:
            rest = (each for each in detection.found if not any(is_inside(each.box, box.corners) for box in taken))
            as_it_lies = self.read_upright(scan, replace(detection, found=tuple(rest)))
        parts.insert(0, self._with_pictures(as_it_lies, scan, detection, taken))
        return _joined(sorted(parts, key=lambda part: -len(part.page.glyphs)))

    def _with_pictures(self, reading: Reading, scan: Scan, detection: Detection, taken: Sequence[Box] = ()) -> Reading:
        page, pictures = reading.page, []
        for outline in pictures_of(detection, [*taken, *(glyph.box for glyph in page.glyphs)]):
            region = Region(outline, RegionKind.PICTURE)
            captions = {line for line in page.lines if len(line.glyphs) <= _LONGEST_CAPTION and _is_in(line, outline)}
            closer = self._closer_look(scan, outline, reading.page, _SMALLEST_LABEL * detection.glyph_size)
            inside = in_region(joined([only_lines(page, captions), closer.page]), region)
            pictures.append(Reading(inside, closer.embeddings))
            page = only_lines(page, set(page.lines) - captions)
        return _joined([reading._replace(page=page), *pictures])

    def _closer_look(self, scan: Scan, outline: Outline, known: Page, smallest: float) -> Reading:
        """A picture's writing has a size of its own, and looks like stray ink beside the page's columns."""
        window = Window(scan, Box.around(outline).intersection(Box(0, 0, scan.width, scan.height)))
        found = _on_page(self.read_upright(window.scan, self.detector.detect(window.scan, smallest)), window)
        boxes = [glyph.box for glyph in known.glyphs if glyph.box.intersection(window.box).area]

        def is_new(line: Line) -> bool:
            is_legible = sum(glyph.confidence for glyph in line.glyphs) > _LEGIBLE * max(len(line.glyphs), 2)
            is_known = any(is_inside(glyph.box, box.corners) for glyph in line.glyphs for box in boxes)
            return is_legible and not is_known and _is_in(line, outline)

        return found._replace(page=only_lines(found.page, set(filter(is_new, found.page.lines))))


def _is_in(line: Line, outline: Outline) -> bool:
    return 2 * sum(is_inside(glyph.box, outline) for glyph in line.glyphs) > len(line.glyphs)


def _on_page(reading: Reading, window: Window) -> Reading:
    embeddings = {window.box_on_page(box): each for box, each in reading.embeddings.items()}
    return Reading(window.reading_on_page(reading.page), embeddings)


def _joined(parts: Sequence[Reading]) -> Reading:
    embeddings = {box: each for part in parts for box, each in part.embeddings.items()}
    return Reading(joined([part.page for part in parts]), embeddings)
