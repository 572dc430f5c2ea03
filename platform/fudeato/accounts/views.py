"""A person's own account. Sign-up, sign-in and passwords are allauth's."""

from allauth.account.forms import SignupForm
from django.contrib import messages
from django.contrib.auth import login, logout
from django.contrib.auth.decorators import login_required
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from fudeato.accounts.delete_account import delete_account
from fudeato.accounts.first_admin import claim_is_valid
from fudeato.accounts.forms import PasswordCheckForm, ProfileForm, TokenForm
from fudeato.accounts.requests import SignedInRequest, posted
from fudeato.accounts.tokens import create_token
from fudeato_ocr.errors import InputError


@transaction.atomic
def first_admin(request: HttpRequest, code: str) -> HttpResponse:
    if not claim_is_valid(code):
        raise Http404
    form = SignupForm(posted(request))
    if not form.is_valid():
        return render(request, "accounts/first_admin.html", {"form": form})
    user, refusal = form.try_save(request)
    if refusal:
        return refusal  # type: ignore[no-any-return]
    user.is_superuser = True
    user.save(update_fields=["is_superuser"])
    login(request, user)
    return redirect("/")


@login_required
def settings(request: SignedInRequest) -> HttpResponse:
    form = ProfileForm(posted(request), instance=request.user, label_suffix="")
    if form.is_valid():
        form.save()
        messages.success(request, _("Saved."))
        return redirect("accounts:settings")
    return render(request, "accounts/settings.html", {"form": form})


@login_required
@never_cache
def tokens(request: SignedInRequest) -> HttpResponse:
    form, secret = TokenForm(posted(request)), None
    if form.is_valid():
        # Reloading the answer sends the same form again.
        once = str(form.cleaned_data.pop("once") or "")
        if once and once in request.session.get("token_forms", []):
            return redirect("accounts:tokens")
        request.session["token_forms"] = [*request.session.get("token_forms", [])[-20:], once]
        form, secret = TokenForm(), create_token(request.user, **form.cleaned_data)
    context = {"form": form, "secret": secret, "tokens": request.user.tokens.order_by("pk")}
    return render(request, "accounts/tokens.html", context)


@login_required
@require_POST
def revoke_token(request: SignedInRequest, pk: int) -> HttpResponse:
    get_object_or_404(request.user.tokens, pk=pk).delete()
    messages.success(request, _("The token was revoked."))
    return redirect("accounts:tokens")


@login_required
def delete(request: SignedInRequest) -> HttpResponse:
    form = PasswordCheckForm(request.user, posted(request))
    if form.is_valid():
        try:
            delete_account(request.user)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            logout(request)
            messages.success(request, _("Your account was deleted. Thank you for your work."))
            return redirect("/")
    return render(request, "accounts/delete.html", {"form": form})
