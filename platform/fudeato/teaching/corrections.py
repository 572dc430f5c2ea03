"""What others changed in a person's work."""

from collections.abc import Iterable
from typing import NamedTuple
from uuid import UUID

from django.db.models import Exists, OuterRef, Q

from fudeato.accounts.models import User
from fudeato.library.models import Page
from fudeato.transcription.models import Glyph, Revision


class Correction(NamedTuple):
    glyph: Glyph
    was: str
    """Empty where the person had left the character out."""
    now: str
    """Empty where it was deleted."""
    by: User | None


def corrections_of(user: User, pages: Iterable[Page]) -> list[Correction]:
    """From the history, since a person's vote changes when they agree with the correction. Callers check access."""
    line_was_theirs = Revision.objects.filter(
        glyph__line=OuterRef("glyph__line"),
        after__author=user.pk,
        decision__created_at__lt=OuterRef("decision__created_at"),
    )
    changed = Q(before__author=user.pk, after__has_key="text")
    deleted = Q(after__deleted=True, glyph__author=user)
    added = Q(Exists(line_was_theirs), version=1, before__deleted=True)
    revisions = Revision.objects.filter(
        changed | deleted | added, decision__page__in=pages, decision__user__isnull=False
    )
    revisions = revisions.exclude(decision__user=user)
    revisions = revisions.select_related("glyph__page", "glyph__line__region", "decision__user")
    found: dict[UUID, Correction] = {}
    for revision in revisions.order_by("glyph__page", "glyph__line__position", "glyph__position", "version"):
        glyph = revision.glyph
        was = "" if revision.before.get("deleted") else revision.before.get("text", glyph.text)
        found.setdefault(
            glyph.pk, Correction(glyph, was, "" if glyph.deleted_at else glyph.text, revision.decision.user)
        )
    return [correction for correction in found.values() if correction.was != correction.now]
