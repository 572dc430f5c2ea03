"""The rules of review: what a person's act does to a glyph's standing, under the collection's policy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from uuid import UUID

from django.utils.crypto import salted_hmac

from fudeato.accounts.models import User
from fudeato.library.access import Right, can
from fudeato.library.models import Collection, Membership, Page, ReviewPolicy
from fudeato.rows import select
from fudeato.transcription.models import Flag, Kind, Revision, State, Vote
from fudeato.transcription.values import UNDECIDED, Values, same_reading
from fudeato_ocr.spans import SpanKind

SENT_BACK = "sent_back"
"""A suggested glyph with this flag is a state of its own to the rules."""
DOUBTED_BY_MODEL: Values = {"state": State.CONFIRMED, "reviewer": None, "flag": Flag.MODEL}


class Act(Enum):
    CONFIRM = auto()
    """Says that the reading is right as it stands."""
    DRAFT = auto()
    """Changes the reading, without confirming it."""
    FIX = auto()
    """Changes the reading, and confirms it."""
    SEND_BACK = auto()
    ASK = auto()
    DELETE = auto()


def is_spot_checked(page: Page, user: User) -> bool:
    """The same for every glyph of the page, and not to be worked out from the ids."""
    draw = int(salted_hmac("spot check", f"{page.pk} {user.pk}", algorithm="sha256").hexdigest(), 16) % 100
    return draw < page.document.collection.spot_check_percent


def may_review_own_work(collection: Collection) -> bool:
    """Such work waits when the policy has changed since, or when the machine returned it."""
    return collection.review_policy == ReviewPolicy.ONE_PERSON


class Judge:
    """One person on one page."""

    def __init__(self, user: User, page: Page) -> None:
        self.user, self.page, self.collection = user, page, page.document.collection
        self.alone = may_review_own_work(self.collection)

    @cached_property
    def curates(self) -> bool:
        return can(self.user, Right.CURATE, self.collection)

    @cached_property
    def needs_no_review(self) -> bool:
        if self.collection.review_policy != ReviewPolicy.SPOT_CHECK:
            return self.alone
        trusted = Membership.objects.filter(collection=self.collection, user=self.user, trusted=True)
        return not is_spot_checked(self.page, self.user) and trusted.exists()

    def rule(self, act: Act, glyph_id: UUID, old: Values, new: Values | None = None) -> Values:
        """The values that change, by the first row of `RULES` that applies. With no such row, nothing does."""
        case = Case(self, glyph_id, old, new or old)
        state = SENT_BACK if old["flag"] == Flag.SENT_BACK else old["state"]
        rows = (row for row in RULES if state in row[0] and act in row[1])
        return next((result(case) for _, _, who, result in rows if who(case)), Values())

    def standing(self, glyph_id: UUID, old: Values, new: Values, confirm: bool) -> Values:
        """What changes when this person turns `old` into `new`. Deletions are judged once a decision is whole."""
        if new["deleted"]:
            return {}
        if old["deleted"]:
            return self.rule(Act.CONFIRM, glyph_id, new | UNDECIDED) if confirm and new["text"] else UNDECIDED
        if not new["text"]:
            return {"text": old["text"]} if old["objector"] or old["state"] == State.DISPUTED else UNDECIDED
        if not same_reading(old, new):
            return self.rule(Act.FIX if confirm else Act.DRAFT, glyph_id, old, new)
        return self.rule(Act.CONFIRM, glyph_id, old) if confirm else {}


@dataclass(frozen=True)
class Case:
    judge: Judge
    glyph_id: UUID
    old: Values
    new: Values

    @property
    def person(self) -> int:
        return self.judge.user.pk

    # Who acts

    def anyone(self) -> bool:
        return True

    def curator(self) -> bool:
        return self.judge.curates

    def author(self) -> bool:
        return self.old["author"] == self.person

    def another(self) -> bool:
        return not self.author()

    def another_curator(self) -> bool:
        return self.another() and self.curator()

    def not_objector(self) -> bool:
        return self.old["objector"] != self.person or self.judge.alone

    def undoubted_author(self) -> bool:
        return self.judge.alone or self.old["flag"] != Flag.MODEL

    def overruled_before(self) -> bool:
        if self.judge.alone or self.author() or self.new["text"] == self.old["text"]:
            return False
        votes = select(Vote, "glyph_id = %s AND user_id = %s", self.glyph_id, self.person)
        return any(vote.text != self.old["text"] for vote in votes)

    def trusted_alone(self) -> bool:
        return self.judge.needs_no_review or self.curator()

    def seconder(self) -> bool:
        return self.old["flag"] == Flag.DELETION and self.old["objector"] != self.person

    def only_voucher(self) -> bool:
        """Nobody else, and no import, has stood for any reading of it."""
        if any(vote.user_id != self.person for vote in select(Vote, "glyph_id = %s", self.glyph_id)):
            return False
        brought = Revision.objects.filter(glyph=self.glyph_id, decision__kind__in=(Kind.IMPORT, Kind.CARRY_OVER))
        return not brought.filter(after__has_key="state").exists()

    # What becomes of the glyph

    def theirs(self) -> Values:
        is_plain = not self.old["flag"] and all(span["kind"] != SpanKind.UNSURE for span in self.new["spans"])
        is_enough = self.judge.alone or (is_plain and self.judge.needs_no_review)
        return UNDECIDED | {"state": State.VERIFIED if is_enough else State.CONFIRMED, "author": self.person}

    def agreed(self) -> Values:
        return {"state": State.VERIFIED, "reviewer": self.person, "objector": None, "flag": ""}

    def settled(self) -> Values:
        return UNDECIDED | {"state": State.VERIFIED, "author": self.person}

    def contested(self) -> Values:
        return UNDECIDED | {"state": State.DISPUTED, "author": self.person, "objector": self.person}

    def still_disputed(self) -> Values:
        return {"author": self.person, "reviewer": None}

    def returned(self) -> Values:
        return {"state": State.SUGGESTED, "objector": self.person, "flag": Flag.SENT_BACK}

    def questioned(self) -> Values:
        return {"state": State.DISPUTED, "reviewer": None, "objector": self.person, "flag": ""}

    def gone(self) -> Values:
        return {"deleted": True}

    def proposed_for_deletion(self) -> Values:
        return self.questioned() | {"flag": Flag.DELETION, "deleted": False}


_OPEN, _RETURNED, _WAITING, _DISPUTED = [State.SUGGESTED], [SENT_BACK], [State.CONFIRMED], [State.DISPUTED]
_DECIDED = [State.CONFIRMED, State.VERIFIED]
_UNDISPUTED = [*_OPEN, *_RETURNED, *_DECIDED]
_CHANGES = [Act.DRAFT, Act.FIX]

RULES: list[tuple[list[str] | list[State], list[Act], Callable[[Case], bool], Callable[[Case], Values]]] = [
    # The glyph is, the act is, the person is, and so the glyph becomes
    (_OPEN, [Act.CONFIRM, Act.FIX], Case.anyone, Case.theirs),
    (_RETURNED, [Act.CONFIRM], Case.not_objector, Case.theirs),
    (_RETURNED, _CHANGES, Case.anyone, Case.theirs),
    (_WAITING, [Act.CONFIRM], Case.another, Case.agreed),
    (_WAITING, [Act.CONFIRM], Case.undoubted_author, Case.theirs),
    (_WAITING, [Act.SEND_BACK], Case.another, Case.returned),
    (_DECIDED, _CHANGES, Case.overruled_before, Case.contested),
    (_DECIDED, _CHANGES, Case.anyone, Case.theirs),
    (_UNDISPUTED, [Act.ASK], Case.anyone, Case.questioned),
    (_DISPUTED, [Act.CONFIRM], Case.another_curator, Case.agreed),
    (_DISPUTED, [Act.CONFIRM, *_CHANGES], Case.curator, Case.settled),
    (_DISPUTED, _CHANGES, Case.anyone, Case.still_disputed),
    (_DISPUTED, [Act.DELETE], Case.seconder, Case.gone),
    (_UNDISPUTED, [Act.DELETE], Case.only_voucher, Case.gone),
    ([*_UNDISPUTED, *_DISPUTED], [Act.DELETE], Case.trusted_alone, Case.gone),
    ([*_UNDISPUTED, *_DISPUTED], [Act.DELETE], Case.anyone, Case.proposed_for_deletion),
]
