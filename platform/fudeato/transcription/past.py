from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple
from uuid import UUID

from fudeato.transcription.models import Glyph, Revision
from fudeato.transcription.values import Values, differing, only, upgraded, values_of


class Step(NamedTuple):
    decision_id: UUID
    user_id: int | None
    before: Values
    after: Values

    def changed(self, keys: Iterable[str]) -> bool:
        return bool(differing(only(self.before, keys), self.after))


def steps_of(glyphs: dict[UUID, Glyph]) -> dict[UUID, list[Step]]:
    """Each glyph's revisions, oldest first, with all its values on both sides. It works back from the present."""
    revisions = Revision.objects.filter(glyph__in=glyphs).order_by("-version")
    steps: dict[UUID, list[Step]] = defaultdict(list)
    for glyph_id, decision_id, user_id, before in revisions.values_list(
        "glyph", "decision", "decision__user", "before"
    ):
        after = steps[glyph_id][0].before if steps[glyph_id] else values_of(glyphs[glyph_id])
        steps[glyph_id].insert(0, Step(decision_id, user_id, upgraded(after | before, after), after))
    return steps
