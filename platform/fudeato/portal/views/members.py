"""A collection's members and invitations."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fudeato.accounts.models import User
from fudeato.accounts.requests import SignedInRequest
from fudeato.library import members as operations
from fudeato.library.access import Right, get_collection
from fudeato.library.models import Invitation, MemberRole, Membership, Visibility
from fudeato.portal.forms import MembershipForm, RoleForm
from fudeato.portal.views.helpers import button, cleaned, listing
from fudeato.transcription.figures import contributors
from fudeato.transcription.revert_work import revert_work
from fudeato_ocr.errors import InputError


@login_required
@require_safe
def members(request: SignedInRequest, pk: int) -> HttpResponse:
    collection = get_collection(request.user, pk, Right.ADMINISTER)
    involved = Q(pk__in=collection.memberships.values("user")) | Q(pk__in=contributors(collection).values("pk"))
    people = listing(request, User.objects.filter(involved).order_by("username"))
    memberships = {each.user_id: each for each in collection.memberships.filter(user__in=list(people))}
    # In a public collection, someone without a role works as a volunteer.
    unlisted = Membership(role=MemberRole.VOLUNTEER if collection.visibility == Visibility.PUBLIC else "")
    invitations = collection.invitations.filter(expires_at__gt=timezone.now()).order_by("pk")
    context = {
        "collection": collection,
        "listing": people,
        "people": [(person, memberships.get(person.pk, unlisted)) for person in people],
        "invitations": [(each, request.build_absolute_uri(each.get_absolute_url())) for each in invitations],
        "roles": MemberRole.choices,
    }
    return render(request, "portal/members.html", context)


@button
def change_member(request: SignedInRequest, pk: int, user_id: int) -> str:
    collection, user = get_collection(request.user, pk, Right.ADMINISTER), get_object_or_404(User, pk=user_id)
    match request.POST.get("action"):
        case "remove":
            operations.remove_member(request.user, collection, user)
        case "revert":
            return _("Glyphs put back: %(count)d.") % {"count": revert_work(request.user, collection, user)}
        case _:
            operations.set_membership(request.user, collection, user, **cleaned(MembershipForm(request.POST)))
    return _("Saved.")


@button
def invite(request: SignedInRequest, pk: int) -> str:
    collection = get_collection(request.user, pk, Right.ADMINISTER)
    operations.invite(request.user, collection, cleaned(RoleForm(request.POST))["role"])
    return _("Send the link to the people whom you want to invite.")


@button
def withdraw_invitation(request: SignedInRequest, pk: int) -> str:
    operations.withdraw_invitation(request.user, get_object_or_404(Invitation, pk=pk))
    return _("The link no longer works.")


def invitation(request: HttpRequest, code: str) -> HttpResponse:
    found = Invitation.objects.filter(code=code, expires_at__gt=timezone.now()).first()
    if found and request.method == "POST" and request.user.is_authenticated:
        try:
            operations.accept_invitation(request.user, found)
        except InputError as error:
            messages.error(request, str(error))
        else:
            return redirect(found.collection)
    return render(request, "portal/invitation.html", {"invitation": found}, status=200 if found else 404)
