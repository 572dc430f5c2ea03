"""What a site admin can do to an account."""

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato_ocr.errors import InputError


def set_standing(actor: User, user: User, *, is_active: bool, is_superuser: bool) -> None:
    """An inactive person is signed out everywhere, and their tokens stop working."""
    _require_power_over(actor, user)
    User.objects.filter(pk=user.pk).update(is_active=is_active, is_superuser=is_superuser)


def reset_path_for(actor: User, user: User) -> str:
    _require_power_over(actor, user)
    return password_reset_path(user)


def password_reset_path(user: User) -> str:
    """The link that a reset e-mail would hold. It works once, for three days."""
    arguments = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return reverse("account_reset_password_from_key", kwargs=arguments)


def _require_power_over(actor: User, user: User) -> None:
    if not actor.is_superuser or user.deleted_at:
        raise PermissionDenied
    if actor == user:
        raise InputError(_("You cannot change your own role. Ask another admin."))
