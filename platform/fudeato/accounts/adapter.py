from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    def send_mail(self, *args: Any, **kwargs: Any) -> None:
        if settings.SENDS_MAIL:
            super().send_mail(*args, **kwargs)
