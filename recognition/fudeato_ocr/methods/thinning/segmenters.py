"""Cut a line anew from its ink. The detector says only where it runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from fudeato_ocr.images import Scan
from fudeato_ocr.ink import Floats, Pixels
from fudeato_ocr.methods.thinning.projection import cut_by_projection
from fudeato_ocr.methods.thinning.regions import cut_by_recognition
from fudeato_ocr.segment.bands import Band
from fudeato_ocr.segment.cuts import Cut, plain_cuts
from fudeato_ocr.segment.detector import DetectedBox, Detection

_FIRM = 0.35
"""A weaker box may be a speck beside the line, and has no say in where the line runs."""


@dataclass(frozen=True)
class ThinningSegmenter:
    errors: Callable[[Sequence[Pixels]], Floats]
    """Above 1, a crop is no whole character."""
    horizontal: bool

    def cut(self, line: Sequence[DetectedBox], scan: Scan, detection: Detection) -> list[Cut]:
        if not (band := _band(line, scan, self.horizontal)):
            return []
        regions = cut_by_recognition(band.ink, lambda crops: self.errors([band.upright(crop) for crop in crops]))
        return [Cut(index, 1, *band.place(region.box, region.outline)) for index, region in enumerate(regions)]


@dataclass(frozen=True)
class ProjectionSegmenter:
    horizontal: bool

    def cut(self, line: Sequence[DetectedBox], scan: Scan, detection: Detection) -> list[Cut]:
        band = _band(line, scan, self.horizontal)
        return plain_cuts([band.box(box) for box in cut_by_projection(band.ink)]) if band else []


def _band(line: Sequence[DetectedBox], scan: Scan, horizontal: bool) -> Band | None:
    firm = [found.box for found in line if found.score >= _FIRM]
    return Band.around(scan, firm, horizontal) if firm else None
