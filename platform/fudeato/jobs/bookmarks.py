from datetime import UTC, datetime, timedelta

from django.core.cache import cache
from django.utils import timezone

LONGEST_TRANSACTION = timedelta(minutes=1)
"""A change is stamped before it is committed, and by another machine's clock."""
_THE_BEGINNING = datetime.fromtimestamp(0, UTC)


class Bookmark:
    """Where a periodic check left off, so that it reads what has changed since, and not the whole site.

    It is dropped every hour, and with the broker. The check then reads everything once, so nothing is missed for long.
    """

    def __init__(self, check: str) -> None:
        self._key = f"bookmark:{check}:{timezone.now():%F-%H}"

    @property
    def since(self) -> datetime:
        moment: datetime = cache.get(self._key, _THE_BEGINNING)
        return moment

    def move_to(self, oldest_waiting: datetime | None) -> None:
        """Takes the time of the oldest change that still waits to be dealt with."""
        latest = timezone.now() - LONGEST_TRANSACTION
        cache.set(self._key, min(oldest_waiting or latest, latest), timeout=3600)
