"""Copies a page's history, votes and comments to a page that was made from it. The old page keeps its own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from uuid import UUID, uuid5

from django.db.models import Q

from fudeato.library.models import Page
from fudeato.transcription.boxes import on_page
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.models import Comment, Decision, Notice, Revision, Vote
from fudeato.transcription.values import ORDER, Values, without
from fudeato_ocr.page import Box

Place = Callable[[Box], Box | None]
_BATCH = 1000


@dataclass
class Move:
    old_page: Page
    new_page: Page
    place: Place
    lines: dict[UUID, UUID] = field(default_factory=dict)
    glyphs: dict[UUID, UUID] = field(default_factory=dict)
    """The new id of each that went to the new page."""

    @property
    def is_first(self) -> bool:
        """Of two halves, the right one takes what belongs to the page as a whole."""
        return self.place(Box(self.old_page.width - 1, 0, 1, 1)) is not None

    def box(self, old: Box | None) -> Box | None:
        return (box := old and self.place(old)) and on_page(box, self.new_page)


def copy_history(move: Move) -> None:
    """Changes to lines and regions stay behind, since their outlines mean nothing on the new page."""
    revisions = list(Revision.objects.filter(glyph__in=move.glyphs).order_by("pk"))
    wanted = Q(pk__in={revision.decision_id for revision in revisions})
    if move.is_first:
        wanted |= Q(after__has_key="layers")
    decisions = list(Decision.objects.filter(wanted, page=move.old_page).order_by("created_at"))
    ids: Mapping[UUID | None, UUID] = {decision.pk: ordered_id() for decision in decisions}
    for decision in decisions:
        decision.pk, decision.page, decision.reverts = ids[decision.pk], move.new_page, ids.get(decision.reverts)
        decision.before, decision.after = (
            {"layers": side["layers"]} if move.is_first and "layers" in side else {}
            for side in (decision.before, decision.after)
        )
        # Both halves may hold a part of it, and each would take the whole credit back.
        decision.conflicts, decision.credit = [], None
    Decision.objects.bulk_create(decisions, _BATCH)
    Revision.objects.bulk_create((_moved_revision(move, each, ids[each.decision_id]) for each in revisions), _BATCH)
    votes = (
        Vote.objects.filter(glyph__in=move.glyphs).order_by("pk").values("glyph_id", "user_id", "collection_id", "text")
    )
    Vote.objects.bulk_create((Vote(**vote | {"glyph_id": move.glyphs[vote["glyph_id"]]}) for vote in votes), _BATCH)


def _moved_revision(move: Move, old: Revision, decision_id: UUID) -> Revision:
    keeps_order = all(UUID(side["line"]) in move.lines for side in (old.before, old.after) if "line" in side)

    def moved(values: Values) -> Values:
        values = without(values, ("outline", *(() if keeps_order else ORDER)))
        if "line" in values:
            values["line"] = str(move.lines[UUID(values["line"])])
        if old_box := values.get("box"):
            values["box"] = list(box) if (box := move.box(Box(*old_box))) else None
        return values

    return Revision(
        decision_id=decision_id,
        glyph_id=move.glyphs[old.glyph_id],
        version=old.version,
        before=moved(old.before),
        after=moved(old.after),
        outcome=old.outcome,
    )


def copy_comments(move: Move) -> None:
    """One about the whole page goes to both halves, and its notices to one."""
    for comment in move.old_page.comments.select_related("glyph").prefetch_related("notices"):
        spot = Box(*comment.spot) if comment.spot else comment.glyph.box if comment.glyph else None
        glyph_id = move.glyphs.get(comment.glyph_id) if comment.glyph_id else None
        is_here = bool(glyph_id or move.box(spot))
        is_placed = bool(spot or (comment.glyph and comment.glyph.version))
        if is_placed and not is_here:
            continue
        notices = list(comment.notices.all()) if is_here or move.is_first else []
        kept = {name: getattr(comment, name) for name in ("user_id", "kind", "text", "created_at")}
        box = move.box(spot) if comment.spot or not glyph_id else None
        new, is_new = Comment.objects.get_or_create(
            kept | {"page": move.new_page, "glyph_id": glyph_id, "spot": box and list(box)},
            pk=uuid5(comment.pk, str(move.new_page.pk)),
        )
        if is_new:
            Notice.objects.bulk_create(Notice(user_id=old.user_id, comment=new, seen=old.seen) for old in notices)
