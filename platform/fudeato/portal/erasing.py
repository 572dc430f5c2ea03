"""Deletes a collection for good, with its transcriptions and files."""

from collections.abc import Callable

from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.corpus.models import Export
from fudeato.intake.models import Upload
from fudeato.jobs import queueing
from fudeato.jobs.models import ACTIVE_STATES, Job
from fudeato.learning.models import ModelVersion, TrainingRun
from fudeato.library.access import Right, require
from fudeato.library.models import Collection, Page, Visibility
from fudeato_ocr.errors import InputError


@transaction.atomic
def close_for_deletion(actor: User, collection: Collection, typed_name: str) -> None:
    """Takes it out of sight at once. `erase` does the slow rest."""
    require(actor, Right.ADMINISTER, collection)
    if collection.releases.exclude(frozen_at=None).exists():
        raise InputError(_("People may have cited this collection's releases, so it stays. You can make it private."))
    if typed_name.strip() != collection.name:
        raise InputError(_("That is not the collection's name. Nothing was deleted."))
    Collection.objects.filter(pk=collection.pk).update(visibility=Visibility.PRIVATE)
    collection.memberships.all().delete()
    collection.invitations.all().delete()
    Page.objects.filter(document__collection=collection).update(removed_at=timezone.now())
    for job in Job.objects.filter(collection_id=collection.pk, state__in=ACTIVE_STATES):
        queueing.cancel(job)


def erase(collection_id: int, progress: Callable[[int, int], None]) -> None:
    """A page at a time, and its files before its row, so that it can go on after a crash."""
    pages = Page.with_removed.filter(document__collection=collection_id)
    total = pages.count()
    for done, page in enumerate(pages.only("original", "pyramid"), 1):
        default_storage.delete(str(page.pyramid))
        if not Page.with_removed.filter(original=page.original).exclude(pk=page.pk).exists():
            default_storage.delete(str(page.original))
        page.delete()
        progress(done, total)
    exports = Export.objects.filter(collection=collection_id).values_list("file", flat=True)
    uploads = Upload.objects.filter(batch__collection=collection_id).values_list("stored", flat=True)
    own_models = ModelVersion.objects.filter(collection=collection_id).values_list("file", flat=True)
    snapshots = TrainingRun.objects.filter(collection=collection_id).values_list("snapshot", flat=True)
    for name in filter(None, [*exports, *uploads, *own_models, *snapshots]):
        default_storage.delete(name)
    Job.objects.filter(collection_id=collection_id).delete()
    Collection.objects.filter(pk=collection_id).delete()
