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
from fudeato.learning import archives, work
from fudeato.learning.models import Schedule, TrainingRun
from fudeato.learning.teaching import teaching_collections
from fudeato.library.access import require_site_admin
from fudeato.library.models import Page
from fudeato.transcription.models import Glyph, PageProgress
from fudeato_ocr.errors import ModelError

ONE_RUN = "site"
"""Jobs with the same key never overlap."""


def start_run(user: User) -> Job:
    """Returns the run that is under way, if there is one."""
    require_site_admin(user)
    return work.train.enqueue({}, key=ONE_RUN, user=user)


def cancel_run(user: User) -> None:
    require_site_admin(user)
    for job in training_jobs().filter(state__in=ACTIVE_STATES):
        queueing.cancel(job)


def start_if_due() -> None:
    schedule, now = Schedule.objects.get_or_create(pk=1)[0], timezone.now()
    if (now - schedule.counted_at).total_seconds() < settings.RETRAIN_CHECK_SECONDS:
        return
    if newly_verified() >= max(1, settings.RETRAIN_MIN_GLYPHS):
        work.train.enqueue({}, key=ONE_RUN)
    Schedule.objects.update(counted_at=now)


def newly_verified() -> int:
    """Since the last run began, counted no further than the threshold."""
    pages, glyphs = PageProgress.objects.filter(verified__gt=0, page__removed_at=None), Glyph.objects.all().verified()
    pages = pages.filter(collection__in=teaching_collections())
    if last := TrainingRun.objects.order_by("started_at").last():
        pages, glyphs = pages.filter(changed_at__gt=last.started_at), glyphs.filter(verified_at__gt=last.started_at)
    return glyphs.filter(page__in=pages.values("page"))[: max(1, settings.RETRAIN_MIN_GLYPHS)].count()


def shareable_snapshot(lines: Iterable[bytes]) -> bytes:
    """A run's record, gzipped, without the pages that have since been hidden, deleted or closed to the model."""
    pages = Page.with_removed.filter(document__collection__in=teaching_collections(), hiding="")
    rows = [(json.loads(line).get("page"), line) for line in lines]
    allowed = {None, *pages.filter(pk__in=[page for page, _line in rows]).values_list("pk", flat=True)}
    return gzip.compress(b"".join(line for page, line in rows if page in allowed), compresslevel=3)


def training_jobs() -> QuerySet[Job]:
    return Job.objects.filter(kind=work.train.name)


def upload_model(user: User, file: "File[bytes]") -> Job:
    """A worker checks the file, and lists the model. An admin then chooses whether to use it."""
    require_site_admin(user)
    if file.size > archives.MOST_BYTES:
        raise ModelError(_("The model is larger than %d MB.") % (archives.MOST_BYTES // 2**20))
    stored_name = default_storage.save(f"models/uploads/{uuid.uuid4().hex}.zip", file)
    return work.check_upload.enqueue({"stored_name": stored_name}, title=file.name or "", user=user)
