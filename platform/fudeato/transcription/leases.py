from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from fudeato.accounts.models import User
from fudeato.library.access import Right, require
from fudeato.library.models import Page
from fudeato.rows import insertion, select, write
from fudeato.transcription.models import Lease
from fudeato.transcription.progress import lock_page

LEASE_TIME = timedelta(minutes=5)


def live_leases() -> QuerySet[Lease]:
    return Lease.objects.filter(expires_at__gt=timezone.now())


def is_open(page: Page) -> bool:
    return live_leases().filter(page=page).exists()


@transaction.atomic
def take_lease(user: User, page: Page) -> Lease:
    """Returns the page's lease, which is someone else's if they still hold it."""
    require(user, Right.TRANSCRIBE, page.document.collection)
    lock_page(page)
    if held := select(Lease, "page_id = %s AND user_id <> %s AND expires_at > %s", page.pk, user.pk, timezone.now()):
        return held[0]
    lease = Lease(page=page, user=user, expires_at=timezone.now() + LEASE_TIME)
    write(insertion([lease], unless="page_id", then_update=("user", "expires_at")))
    return lease


def release_lease(user: User, page_id: int) -> None:
    """The row stays, so that the page is not handed straight back to someone who moved on from it."""
    live_leases().filter(page_id=page_id, user=user).update(expires_at=timezone.now())
