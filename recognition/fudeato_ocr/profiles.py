"""What an admin chooses for a collection: a profile, and optionally the parts under it. Loads no torch."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fudeato_ocr.lexicon.words import Lexicon


class Profile(StrEnum):
    MANUSCRIPT = "manuscript"
    DOCUMENT = "document"
    LEDGER = "ledger"
    PRINT = "print"
    HORIZONTAL = "horizontal"


class SegmenterName(StrEnum):
    DETECTOR = "detector"
    THINNING = "thinning"
    PROJECTION = "projection"
    COLUMN = "column"


class ClassifierName(StrEnum):
    NEURAL = "neural"
    AUTOASSOCIATIVE = "autoassociative"
    FREQUENCY = "frequency"
    BINARY = "binary"


DEFAULTS: dict[Profile, tuple[SegmenterName, ClassifierName]] = {
    Profile.MANUSCRIPT: (SegmenterName.DETECTOR, ClassifierName.NEURAL),
    Profile.DOCUMENT: (SegmenterName.DETECTOR, ClassifierName.NEURAL),
    Profile.LEDGER: (SegmenterName.COLUMN, ClassifierName.NEURAL),
    Profile.PRINT: (SegmenterName.DETECTOR, ClassifierName.FREQUENCY),
    Profile.HORIZONTAL: (SegmenterName.DETECTOR, ClassifierName.NEURAL),
}


@dataclass(frozen=True)
class ReadOptions:
    """A segmenter or classifier left as None is the profile's default."""

    profile: Profile = Profile.MANUSCRIPT
    segmenter: SegmenterName | None = None
    classifier: ClassifierName | None = None
    lexicon: Lexicon | None = None
    finds_words: bool = True
    """Whether the tag method mends dates, amounts, places, stock phrases and the lexicon's words."""

    @property
    def chosen_segmenter(self) -> SegmenterName:
        return self.segmenter or DEFAULTS[self.profile][0]

    @property
    def chosen_classifier(self) -> ClassifierName:
        return self.classifier or DEFAULTS[self.profile][1]

    @property
    def horizontal(self) -> bool:
        return self.profile == Profile.HORIZONTAL

    @property
    def keeps_detected_boxes(self) -> bool:
        """The other segmenters take only the lines from the detector, and cut them anew."""
        return self.chosen_segmenter in (SegmenterName.DETECTOR, SegmenterName.COLUMN)
