"""Which of a page's characters an export, a search or the API is to hold."""

from collections.abc import Iterable

from django.db import models
from django.utils.translation import gettext_lazy as _

from fudeato.transcription.from_rows import transcriptions_of
from fudeato.transcription.models import State
from fudeato_ocr.transcription import Transcription


class Include(models.TextChoices):
    VERIFIED = "verified", _("Verified glyphs only")
    CONFIRMED = "confirmed", _("Also those that await review")
    ALL = "all", _("Also disputed glyphs and the machine's suggestions")


STATES: dict[str, list[str]] = {
    Include.VERIFIED: [State.VERIFIED.value],
    Include.CONFIRMED: [State.VERIFIED.value, State.CONFIRMED.value],
    Include.ALL: [State.VERIFIED.value, State.CONFIRMED.value, State.DISPUTED.value, State.SUGGESTED.value],
}


def transcripts(page_ids: Iterable[int], include: str) -> dict[int, Transcription]:
    return transcriptions_of(page_ids, STATES[include])
