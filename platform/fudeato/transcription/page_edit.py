"""The one way in which people's decisions reach the database."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.library.models import Page
from fudeato.rows import Write, fields_but, insertion, select, select_by_id, write
from fudeato.transcription.activity import credit_for, crediting
from fudeato.transcription.ids import ordered_id
from fudeato.transcription.layout import Layout
from fudeato.transcription.models import Decision, Glyph, Kind, Layer, Line, Outcome, Revision, State, Vote
from fudeato.transcription.progress import lock_page, recount
from fudeato.transcription.values import CONTENT, UNPLACED, Values, assign, differing, only, values_of
from fudeato_ocr.errors import InputError

_CHANGEABLE = fields_but(Glyph, "id", "collection", "page")
_SHAPING = {"line", "box", "deleted"}


def storing_glyphs(glyphs: Iterable[Glyph]) -> Write | None:
    return insertion(list(glyphs), unless="id", then_update=_CHANGEABLE)


def unborn_glyph(page: Page, glyph_id: UUID, content: Values) -> Glyph:
    """A glyph starts out deleted, so that making it is a revision like any other, and can be reverted."""
    glyph = Glyph(id=glyph_id, page_id=page.pk, collection_id=page.document.collection_id)
    assign(glyph, content | UNPLACED | {"deleted": True}, timezone.now())
    return glyph


class PageEdit:
    """Locks a page, gathers one decision's changes, and writes them in a few queries. Use it in a transaction."""

    def __init__(self, page: Page, user: User | None, kind: Kind, decision_id: UUID | None = None) -> None:
        self.page, self.user = page, user
        self.progress = lock_page(page)
        self.now = timezone.now()
        self.decision = Decision(
            id=decision_id or ordered_id(),
            collection_id=self.progress.collection_id,
            page=page,
            user=user,
            kind=kind,
            created_at=self.now,
        )
        self.layout = Layout(page)
        self.glyphs: dict[UUID, Glyph] = {}
        self.named: set[UUID] = set()
        self.originals: dict[UUID, Values] = {}
        self.inherited_votes: list[Vote] = []
        self._whole_lines: set[UUID] = set()

    @cached_property
    def layers(self) -> dict[str, str]:
        return layers_of(self.page.pk)

    @property
    def touched(self) -> dict[UUID, Glyph]:
        """Without the neighbours that were only looked at, unless a conflict or a revert makes them matter."""
        if self.decision.conflicts or self.decision.kind == Kind.REVERT:
            return self.glyphs
        return {pk: self.glyphs[pk] for pk in (*self.named, *self.originals) if pk in self.glyphs}

    def load(self, glyph_ids: Iterable[UUID]) -> None:
        found = select_by_id(Glyph, set(glyph_ids) - self.glyphs.keys())
        if any(glyph.page_id != self.page.pk for glyph in found):
            raise InputError(_("A glyph belongs to another page."))
        self.glyphs |= {glyph.pk: glyph for glyph in found}

    def load_lines(self, line_ids: set[UUID]) -> list[Glyph]:
        """Returns the glyphs that are now in these lines, and not deleted."""
        if missing := list(line_ids - self._whole_lines):
            found = select(Glyph, "line_id = ANY(%s) AND page_id = %s AND deleted_at IS NULL", missing, self.page.pk)
            self.glyphs = {glyph.pk: glyph for glyph in found} | self.glyphs
            self._whole_lines |= line_ids
        return [glyph for glyph in self.glyphs.values() if glyph.line_id in line_ids and not glyph.deleted_at]

    def load_all(self) -> list[Glyph]:
        """Returns the glyphs that are not deleted, in reading order."""
        ranks = {line.pk: rank for rank, line in enumerate(self.layout.lines_in_order())}
        present = self.load_lines(set(ranks))
        return sorted(present, key=lambda glyph: (ranks[glyph.line_id], glyph.position, glyph.pk))

    def revise(self, glyph: Glyph, values: Values) -> None:
        original = self.originals.setdefault(glyph.pk, values_of(glyph))
        line_id = values.get("line", original["line"])
        is_placed = line_id != original["line"] or (glyph._state.adding and not values.get("deleted"))
        if is_placed and UUID(line_id) not in self.layout.lines:
            raise InputError(_("A glyph names a line that is not on this page."))
        self.glyphs[glyph.pk] = glyph
        assign(glyph, values, self.now)

    def collide(self, glyph: Glyph, wanted: Values) -> None:
        mine = None if wanted["deleted"] else only(wanted, CONTENT)
        self.decision.conflicts.append({"id": str(glyph.pk), "mine": mine})

    def write_layer(self, name: str, text: str) -> None:
        if self.layers[name] != text:
            self.decision.before.setdefault("layers", {}).setdefault(name, self.layers[name])
            self.decision.after.setdefault("layers", {})[name] = self.layers[name] = text

    @property
    def blank_mark(self) -> list[str | int | None]:
        return [self.progress.blank_state, self.progress.blank_by_id]

    def mark_blank(self, state: str, user_id: int | None) -> None:
        if self.blank_mark != [state, user_id]:
            self.decision.before.setdefault("blank", self.blank_mark)
            self.progress.blank_state, self.progress.blank_by_id = state, user_id
            self.decision.after["blank"] = self.blank_mark

    @property
    def is_empty(self) -> bool:
        same = all(values == values_of(self.glyphs[pk]) for pk, values in self.originals.items())
        return same and not self.decision.after and not self.layout.after and not self.decision.conflicts

    def save(self) -> list[Revision]:
        revisions = [revision for glyph_id in self.originals if (revision := self._revision(self.glyphs[glyph_id]))]
        if self.user and self.decision.kind not in (Kind.REVERT, Kind.IMPORT):
            self._credit(self.user, revisions)
        self._settle_layout(revisions)
        glyphs, layers = [revision.glyph for revision in revisions], self.decision.after.get("layers", {})
        write(
            insertion([self.decision]),
            *self.layout.writes(),
            insertion([Layer(None, self.page.pk, *each) for each in layers.items()], "page_id, name", ("text",)),
            storing_glyphs(glyphs),
            insertion(revisions),
            insertion(_votes_on(glyphs, self.inherited_votes), unless="glyph_id, user_id", then_update=("text",)),
            crediting(self.decision.collection_id, self.decision.credit),
        )
        if revisions or self.decision.after:
            recount(self.progress)
        return revisions

    def _settle_layout(self, revisions: list[Revision]) -> None:
        reshaped = [revision for revision in revisions if _SHAPING & revision.after.keys()]
        lines = {UUID(each.before["line"]) for each in reshaped if "line" in each.before}
        lines |= {each.glyph.line_id for each in reshaped}
        lines |= {pk for pk, part in self.layout.touched.items() if isinstance(part, Line)}
        self.layout.settle(lines, self.load_lines(lines))
        self.decision.before |= self.layout.before
        self.decision.after |= self.layout.after
        if self.layout.is_reordered:
            self.progress.reordered_at = self.now

    def _revision(self, glyph: Glyph) -> Revision | None:
        old, new = self.originals[glyph.pk], values_of(glyph)
        if not (keys := differing(new, old)):
            return None
        if self.decision.kind in (Kind.SPLIT, Kind.MERGE) and keys & {"box", "deleted"}:
            keys.add("box")
        glyph.version += 1
        outcome = _outcome(glyph, old, new) if self.decision.kind not in (Kind.REVERT, Kind.IMPORT) else ""
        before, after = only(old, keys), only(new, keys)
        return Revision(
            decision=self.decision, glyph=glyph, version=glyph.version, before=before, after=after, outcome=outcome
        )

    def _credit(self, user: User, revisions: list[Revision]) -> None:
        counts = Counter(revision.outcome for revision in revisions if revision.outcome)
        counts["transcribed"] = sum(revision.after.get("author") == user.pk for revision in revisions)
        counts["reviewed"] = sum(revision.after.get("reviewer") == user.pk for revision in revisions)
        if counts.total():
            self.decision.credit = credit_for(user.pk, timezone.localdate(self.now).isoformat(), counts)


def layers_of(page_id: int) -> dict[str, str]:
    stored = {layer.name: layer.text for layer in select(Layer, "page_id = %s", page_id)}
    return dict.fromkeys(Layer.Name.values, "") | stored


def _votes_on(glyphs: list[Glyph], inherited: list[Vote]) -> list[Vote]:
    cast = [
        Vote(glyph_id=glyph.pk, user_id=user_id, collection_id=glyph.collection_id, text=glyph.text)
        for glyph in glyphs
        for user_id in (glyph.author_id, glyph.reviewer_id)
        if user_id and glyph.state != State.SUGGESTED
    ]
    return list({(vote.glyph_id, vote.user_id): vote for vote in (*inherited, *cast)}.values())


def _outcome(glyph: Glyph, old: Values, new: Values) -> str:
    first_word = old["state"] == State.SUGGESTED and old["author"] is None and not old["deleted"]
    if not (glyph.model_name and first_word and (new["deleted"] or new["state"] != State.SUGGESTED)):
        return ""
    kept = not new["deleted"] and new["text"] == glyph.suggested_text and new["box"] == old["box"]
    return Outcome.ACCEPTED if kept else Outcome.CHANGED
