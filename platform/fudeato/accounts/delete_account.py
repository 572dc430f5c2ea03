import secrets

from allauth.account.models import EmailAddress
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato_ocr.errors import InputError


@transaction.atomic
def delete_account(user: User) -> None:
    """Erases everything that names the person. Their decisions stay, under a row that says nothing about them."""
    admins = User.objects.select_for_update().filter(is_superuser=True, is_active=True)
    if list(admins) == [user]:
        raise InputError(_("You are the only site admin. Make someone else an admin first."))
    EmailAddress.objects.filter(user=user).delete()
    user.tokens.all().delete()
    user.username, user.email, user.display_name = f"deleted-{secrets.token_hex(12)}", "", ""
    user.is_active = user.is_superuser = user.credit_by_name = user.on_leaderboard = False
    user.last_login, user.deleted_at = None, timezone.now()
    user.set_unusable_password()
    user.save()
