"""What a person's word does to a glyph's state, under the collection's policy."""

from functools import cached_property
from uuid import UUID

from django.utils.crypto import salted_hmac

from fudeato.accounts.models import User
from fudeato.library.access import Right, can
from fudeato.library.models import Collection, Membership, Page, ReviewPolicy
from fudeato.rows import select
from fudeato.transcription.models import Flag, State, Vote
from fudeato.transcription.values import UNDECIDED, Values, same_reading


def is_spot_checked(page: Page, user: User) -> bool:
    """The same for every glyph of the page, and not to be worked out from the ids."""
    draw = int(salted_hmac("spot check", f"{page.pk} {user.pk}", algorithm="sha256").hexdigest(), 16) % 100
    return draw < page.document.collection.spot_check_percent


def may_review_own_work(collection: Collection) -> bool:
    """Such work waits when the policy has changed since, or when the machine returned it."""
    return collection.review_policy == ReviewPolicy.ONE_PERSON


class Judge:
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

    def standing(self, glyph_id: UUID, old: Values, new: Values, confirm: bool) -> Values:
        """The state, author, reviewer and flag that change when this person turns `old` into `new`."""
        if new["deleted"]:
            return {}
        changed = not same_reading(old, new)
        decided = old["state"] != State.SUGGESTED and not old["deleted"]
        if not new["text"] or (old["deleted"] and not confirm):
            return UNDECIDED
        if not decided:
            return self._own(new) if confirm else {}
        if changed:
            return self._fix(glyph_id, old, new)
        return self._agree(old) if confirm else {}

    def _own(self, new: Values, state: State | None = None) -> Values:
        enough = self.alone or (self.needs_no_review and not new["unsure"] and not new["flag"])
        state = state or (State.VERIFIED if enough else State.CONFIRMED)
        return {"state": state, "author": self.user.pk, "reviewer": None, "flag": ""}

    def _fix(self, glyph_id: UUID, old: Values, new: Values) -> Values:
        if old["state"] == State.DISPUTED:
            return self._own(new, State.VERIFIED if self.curates else State.DISPUTED)
        if not self.alone and new["text"] != old["text"] and self._was_overruled(glyph_id, old):
            return self._own(new, State.DISPUTED)
        return self._own(new)

    def _agree(self, old: Values) -> Values:
        if old["state"] == State.VERIFIED or (old["state"] == State.DISPUTED and not self.curates):
            return {}
        if old["author"] != self.user.pk:
            return {"state": State.VERIFIED, "reviewer": self.user.pk, "flag": ""}
        if old["state"] == State.DISPUTED:
            return self._own(old, State.VERIFIED)
        return self._own(old) if self.alone or old["flag"] != Flag.MODEL else {}

    def _was_overruled(self, glyph_id: UUID, old: Values) -> bool:
        if old["author"] == self.user.pk:
            return False
        own_votes = select(Vote, "glyph_id = %s AND user_id = %s", glyph_id, self.user.pk)
        return any(vote.text != old["text"] for vote in own_votes)
