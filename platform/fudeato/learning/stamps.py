"""A page's suggestions carry the stamp of what made them. The page is stale when that is not the current one."""

import math
import zlib
from dataclasses import dataclass

from fudeato.learning.engines import choices_of
from fudeato.learning.lexicons import lexicons_in_use
from fudeato.learning.models import Adaptation, ModelVersion
from fudeato.learning.versions import version_for
from fudeato.library.models import Collection

GROWTH_OF_A_STAGE = 1.25


@dataclass(frozen=True)
class Stamp:
    model: ModelVersion
    choices: int
    """A checksum of the profile, lexicons and engines."""
    stage: int
    """Grows when the collection's verified glyphs have grown by a quarter."""
    version: int
    """Of the collection's `Adaptation`."""

    def __str__(self) -> str:
        return f"{self.major}{self.version}"

    @property
    def major(self) -> str:
        """How its text starts. Only a change here is worth reading pages that nobody is about to open."""
        return f"{self.model.pk}.{self.choices:x}.{self.stage}."


def current_stamp(collection: Collection) -> Stamp:
    adaptation = Adaptation.objects.filter(pk=collection.pk).only("version", "examples").first() or Adaptation()
    stage = math.floor(math.log(1 + adaptation.examples, GROWTH_OF_A_STAGE))
    return Stamp(version_for(collection.pk), zlib.crc32(_choices(collection).encode()), stage, adaptation.version)


def _choices(collection: Collection) -> str:
    parts = (collection.profile, collection.segmenter, collection.classifier)
    return " ".join(map(str, (*parts, lexicons_in_use(collection.pk), *choices_of(collection.pk))))
