"""The link that makes a new site's first admin. It comes from the secret key, and dies when an admin exists."""

from django.db import connection
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from fudeato.accounts.models import User


def first_admin_path() -> str | None:
    return reverse("accounts:first_admin", args=[_code()]) if needs_first_admin() else None


def needs_first_admin() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


def claim_is_valid(code: str) -> bool:
    """Call it in a transaction: it holds off a second claim until that ends."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('first admin'))")
    return constant_time_compare(code, _code()) and needs_first_admin()


def _code() -> str:
    return salted_hmac("fudeato.first_admin", "", algorithm="sha256").hexdigest()[:40]
