from collections.abc import Callable, Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.models import Collection, Page
from fudeato.transcription.models import Activity, Decision, Kind, Lease, Revision, State, Vote
from fudeato.transcription.page_edit import PageEdit
from fudeato.transcription.past import Step, steps_of
from fudeato.transcription.revert import restore_page_marks, restored_place
from fudeato.transcription.values import ORDER, PLACE, READING, STANDING, Values, only, values_of

_VERDICT = (*READING, "deleted", *STANDING)


def revert_work(actor: User, collection: Collection, user: User) -> int:
    """Takes back all that `user` did in the collection, and returns the number of glyphs that changed.

    What others have since written stays; their mere agreement with the user's readings does not. It can be run again.
    """
    require(actor, Right.ADMINISTER, collection)
    decisions = Decision.objects.filter(collection=collection, user=user)
    pages = Page.with_removed.filter(pk__in=decisions.values("page")).select_related("document")
    count = sum(_revert_page(actor, page, user) for page in pages)
    Vote.objects.filter(collection=collection, user=user).delete()
    Activity.objects.filter(collection=collection, user=user).delete()
    Lease.objects.filter(page__document__collection=collection, user=user).delete()
    return count


@transaction.atomic
def _revert_page(actor: User, page: Page, user: User) -> int:
    edit = PageEdit(page, actor, Kind.REVERT)
    edit.decision.note = _("All of one person's work")
    decisions = Decision.objects.filter(page=page, user=user).order_by("-created_at")
    edit.load(Revision.objects.filter(decision__in=decisions).values_list("glyph", flat=True))

    def moved(step: Step) -> bool:
        return step.user_id == user.pk

    def judged(step: Step) -> bool:
        return user.pk in (step.user_id, step.after["author"], step.after["reviewer"])

    for glyph_id, steps in steps_of(edit.glyphs).items():
        glyph = edit.glyphs[glyph_id]
        current = values_of(glyph)
        clean = _last_clean(steps, ORDER, moved) | _last_clean(steps, _VERDICT, judged)
        clean |= _last_clean(steps, PLACE, moved)
        edit.revise(glyph, clean | restored_place(current, current | clean, current))
        if glyph.state == State.DISPUTED and steps[-1].before["author"] == user.pk != glyph.author_id:
            edit.revise(
                glyph, {"state": State.CONFIRMED, "objector": None, "flag": ""}
            )  # The quarrel was with this user.
    for decision in decisions:
        restore_page_marks(edit, decision)
    return len(edit.save())


def _last_clean(steps: list[Step], keys: Sequence[str], tainted: Callable[[Step], bool]) -> Values:
    """These fields as they were before the closing run of tainted changes to them."""
    clean: Values = {}
    for step in reversed([step for step in steps if step.changed(keys)]):
        if not tainted(step):
            break
        clean = only(step.before, keys)
    return clean
