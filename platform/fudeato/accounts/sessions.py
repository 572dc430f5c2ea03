"""Django's sessions and allauth's sign-in, with prepared statements for the two queries that every request makes."""

from typing import Any

from allauth.account import auth_backends
from django.contrib.sessions.backends import db
from django.utils import timezone

from fudeato.accounts.models import User
from fudeato.rows import run, select_by_id

_SESSION = "SELECT session_data FROM django_session WHERE session_key = %s AND expire_date > %s"


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        key = self.session_key or ""
        if key.isascii() and key.isalnum():
            for (data,) in run(_SESSION, key, timezone.now()):
                return self.decode(data)
        return super().load()


class AuthenticationBackend(auth_backends.AuthenticationBackend):  # type: ignore[misc]
    def get_user(self, user_id: int) -> User | None:
        return next((user for user in select_by_id(User, [user_id]) if self.user_can_authenticate(user)), None)
