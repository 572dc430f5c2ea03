"""Who belongs to a collection."""

from django.db import transaction
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.models import Collection, Invitation, MemberRole, Membership
from fudeato_ocr.errors import InputError

_RANKS = (MemberRole.RESEARCHER, MemberRole.VOLUNTEER, MemberRole.CURATOR, MemberRole.ADMIN)


def set_membership(
    actor: User, collection: Collection, user: User, *, role: str, trusted: bool = False, blocked: bool = False
) -> None:
    _require_power_over(actor, collection, user)
    fields = {"role": role, "trusted": trusted, "blocked": blocked}
    Membership.objects.update_or_create(fields, collection=collection, user=user)


def remove_member(actor: User, collection: Collection, user: User) -> None:
    _require_power_over(actor, collection, user)
    collection.memberships.filter(user=user).delete()


def invite(actor: User, collection: Collection, role: str) -> Invitation:
    require(actor, Right.ADMINISTER, collection)
    return collection.invitations.create(role=role)


def withdraw_invitation(actor: User, invitation: Invitation) -> None:
    require(actor, Right.ADMINISTER, invitation.collection)
    invitation.delete()


@transaction.atomic
def accept_invitation(user: User, invitation: Invitation) -> None:
    """Never lowers a role, and never lifts a block."""
    memberships = Membership.objects.select_for_update()
    membership = memberships.get_or_create({"role": invitation.role}, collection=invitation.collection, user=user)[0]
    if membership.blocked:
        raise InputError(_("You were blocked from this collection."))
    membership.role = max(MemberRole(membership.role), MemberRole(invitation.role), key=_RANKS.index)
    membership.save()


def _require_power_over(actor: User, collection: Collection, user: User) -> None:
    require(actor, Right.ADMINISTER, collection)
    if user == actor and not actor.is_superuser:
        raise InputError(_("You cannot change your own role. Ask another admin."))
