import secrets
from collections.abc import Iterable

from django.utils import timezone

from fudeato.accounts.models import Scope, Token, User, digest_of

PREFIX = "fdt_"


def create_token(user: User, name: str, scopes: Iterable[str] = (Scope.READ,)) -> str:
    """Returns the secret, which is not stored and cannot be shown again."""
    secret = PREFIX + secrets.token_urlsafe(32)
    Token.objects.create(user=user, name=name, scopes=list(scopes), digest=digest_of(secret))
    return secret


def use_token(secret: str) -> Token | None:
    token = Token.objects.select_related("user").filter(digest=digest_of(secret), user__is_active=True).first()
    if token and token.last_used_on != timezone.localdate():
        token.last_used_on = timezone.localdate()
        token.save(update_fields=["last_used_on"])
    return token
