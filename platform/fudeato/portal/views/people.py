"""Everyone with an account, for site admins."""

from django.contrib.auth.decorators import login_required
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from fudeato.accounts.models import User
from fudeato.accounts.requests import SignedInRequest
from fudeato.accounts.site_people import reset_path_for, set_standing
from fudeato.library.access import require_site_admin
from fudeato.portal.views.helpers import button, listing


@login_required
@require_safe
def people(request: SignedInRequest) -> HttpResponse:
    require_site_admin(request.user)
    text = request.GET.get("q", "").replace("\0", "").strip()
    matches = Q(username__icontains=text) | Q(display_name__icontains=text) | Q(email__icontains=text)
    found = User.objects.filter(matches, deleted_at=None).order_by("-pk")
    return render(request, "portal/people.html", {"listing": listing(request, found), "text": text})


@button
def change_person(request: SignedInRequest, pk: int) -> str:
    require_site_admin(request.user)
    person = get_object_or_404(User, pk=pk)
    if request.POST.get("action") == "reset":
        link = request.build_absolute_uri(reset_path_for(request.user, person))
        return _("Give %(name)s this link. It works once, for three days: %(link)s") % {"name": person, "link": link}
    set_standing(request.user, person, is_active="blocked" not in request.POST, is_superuser="admin" in request.POST)
    return _("Saved.")
