"""Starts and cancels training runs, and takes in models from other sites."""

import gzip
import json
import uuid
from collections.abc import Iterable

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.jobs import queueing
from fudeato.jobs.models import ACTIVE_STATES, Job
from fudeato.learning import archives, versions, work
from fudeato.learning.models import Schedule, TrainingRun
from fudeato.learning.teaching import teaching_collections
from fudeato.library.access import Right, require, require_site_admin
from fudeato.library.models import Collection, Page
from fudeato.transcription.models import Glyph, PageProgress
from fudeato_ocr.errors import ModelError


def start_run(user: User, collection: Collection | None = None) -> Job:
    """Of a collection's own model, or of the site's. Returns the run that is under way, if there is one."""
    if collection:
        versions.train_own_model(user, collection)
    else:
        require_site_admin(user)
    return _enqueue(collection, user)


def cancel_run(user: User, collection: Collection | None = None) -> None:
    if collection:
        require(user, Right.ADMINISTER, collection)
    else:
        require_site_admin(user)
    for job in training_jobs(collection).filter(state__in=ACTIVE_STATES):
        queueing.cancel(job)


def start_if_due() -> None:
    schedule, now = Schedule.objects.get_or_create(pk=1)[0], timezone.now()
    if (now - schedule.counted_at).total_seconds() < settings.RETRAIN_CHECK_SECONDS:
        return
    # The site's run goes first, because the others start from its model.
    for collection in (None, *Collection.objects.filter(adaptation__trains_own_model=True)):
        if newly_verified(collection) >= max(1, settings.RETRAIN_MIN_GLYPHS):
            _enqueue(collection)
    Schedule.objects.update(counted_at=now)


def newly_verified(collection: Collection | None = None) -> int:
    """Since the last run began, counted no further than the threshold."""
    pages, glyphs = PageProgress.objects.filter(verified__gt=0, page__removed_at=None), Glyph.objects.all().verified()
    pages = pages.filter(collection__in=teaching_collections(collection.pk if collection else None))
    if last := TrainingRun.objects.filter(collection=collection).order_by("started_at").last():
        pages, glyphs = pages.filter(changed_at__gt=last.started_at), glyphs.filter(verified_at__gt=last.started_at)
    return glyphs.filter(page__in=pages.values("page"))[: max(1, settings.RETRAIN_MIN_GLYPHS)].count()


def shareable_snapshot(run: TrainingRun, lines: Iterable[bytes]) -> bytes:
    """A run's record, gzipped, without the pages that have since been hidden, deleted or closed to the model."""
    pages = Page.with_removed.filter(document__collection__in=teaching_collections(run.collection_id), hiding="")
    rows = [(json.loads(line).get("page"), line) for line in lines]
    allowed = {None, *pages.filter(pk__in=[page for page, _line in rows]).values_list("pk", flat=True)}
    return gzip.compress(b"".join(line for page, line in rows if page in allowed), compresslevel=3)


def training_jobs(collection: Collection | None = None) -> QuerySet[Job]:
    return Job.objects.filter(kind=work.train.name, collection_id=collection.pk if collection else None)


def _enqueue(collection: Collection | None, user: User | None = None) -> Job:
    """Jobs with the same key never overlap."""
    if collection is None:
        return work.train.enqueue({}, key="site", user=user)
    pk = collection.pk
    return work.train.enqueue({"collection_id": pk}, key=str(pk), title=collection.name, collection_id=pk, user=user)


def upload_model(user: User, file: "File[bytes]") -> Job:
    """A worker checks the file, and lists the model. An admin then chooses whether to use it."""
    require_site_admin(user)
    if file.size > archives.MOST_BYTES:
        raise ModelError(_("The model is larger than %d MB.") % (archives.MOST_BYTES // 2**20))
    stored_name = default_storage.save(f"models/uploads/{uuid.uuid4().hex}.zip", file)
    return work.check_upload.enqueue({"stored_name": stored_name}, title=file.name or "", user=user)
