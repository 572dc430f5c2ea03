"""From a detection to its lines in reading order, in the same way for reading and for calibrating."""

from fudeato_ocr.images import Scan
from fudeato_ocr.layout.order import DetectedLine, order
from fudeato_ocr.layout.rules import rules_of
from fudeato_ocr.layout.strays import without_strays
from fudeato_ocr.profiles import Profile, ReadOptions
from fudeato_ocr.segment.bands import lone_column
from fudeato_ocr.segment.detector import DetectedBox, Detection


def lines_of(scan: Scan, detection: Detection, options: ReadOptions) -> list[DetectedLine]:
    cuts_by_ink = not options.keeps_detected_boxes and not options.horizontal
    if cuts_by_ink and (column := lone_column(scan, [found.box for found in detection.clear])):
        return [DetectedLine((DetectedBox(column, 1.0),))]
    with_tiers = options.profile != Profile.LEDGER
    rules = rules_of(detection) if with_tiers and not options.horizontal else []
    found, with_particles = without_strays(detection, options.horizontal), options.profile == Profile.DOCUMENT
    return order(found, options.horizontal, with_tiers, rules, with_particles)
