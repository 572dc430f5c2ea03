"""The ways of reading that an admin may choose, each with the material that it suits."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from fudeato_ocr.profiles import ClassifierName, Profile, SegmenterName


class Method(NamedTuple):
    label: StrOrPromise
    suits: Collection[str] = tuple(Profile)


PROFILES = {
    Profile.MANUSCRIPT: _("Manuscript: brush script or woodblock print in columns"),
    Profile.DOCUMENT: _("Document: brush-written records and letters (候文), with small particles in the line"),
    Profile.LEDGER: _("Ledger: names and amounts of rice"),
    Profile.PRINT: _("Print: movable type"),
    Profile.HORIZONTAL: _("Horizontal: rows, left to right"),
}
_LEDGERS, _TYPE = (Profile.LEDGER,), (Profile.PRINT, Profile.HORIZONTAL)
METHODS: dict[str, dict[str, Method]] = {
    "segmenter": {
        SegmenterName.DETECTOR: Method(_("Detector: for any writing, and the best for most")),
        SegmenterName.COLUMN: Method(_("Column: for ledgers of rice, and the best for their amounts"), _LEDGERS),
        SegmenterName.THINNING: Method(
            _("Thinning: only for a ledger's large, separate strokes. It is very slow, and poor on running script"),
            _LEDGERS,
        ),
        SegmenterName.PROJECTION: Method(
            _("Projection: only for characters that do not touch, as it cuts straight"), (*_LEDGERS, *_TYPE)
        ),
    },
    "classifier": {
        ClassifierName.NEURAL: Method(_("Neural: for any writing, and the best for most")),
        ClassifierName.AUTOASSOCIATIVE: Method(
            _("Autoassociative: only for amounts of rice. It misreads every other character until it is taught"),
            _LEDGERS,
        ),
        ClassifierName.FREQUENCY: Method(_("Frequency matching: only for movable type"), _TYPE),
        ClassifierName.BINARY: Method(_("Binary matching: only for clean movable type"), _TYPE),
    },
}
LABELS = {"segmenter": _("How characters are cut"), "classifier": _("How characters are recognised")}


def choices_for(part: str, profile: str | None = None, chosen: str = "") -> list[tuple[str, StrOrPromise]]:
    """All of them without a profile. One that was chosen before stays on offer."""
    offered = (
        (name, each) for name, each in METHODS[part].items() if not profile or profile in each.suits or name == chosen
    )
    return [("", _("The profile's own")), *((name, method.label) for name, method in offered)]


def check_suited(chosen: Mapping[str, Any]) -> None:
    """Takes a form's profile, segmenter and classifier."""
    for part, methods in METHODS.items():
        if (method := methods.get(chosen.get(part, ""))) and chosen.get("profile") not in method.suits:
            message = gettext("This does not suit that kind of writing. %(method)s.") % {"method": method.label}
            raise ValidationError({part: message})
