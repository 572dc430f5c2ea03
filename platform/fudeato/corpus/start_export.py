"""Asking for exports and releases, and who may see them."""

from collections.abc import Iterable

from django.conf import settings
from django.db import transaction
from django.db.models import Max, Prefetch, Q, QuerySet
from django.http import FileResponse, Http404, HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.accounts.requests import Visitor
from fudeato.corpus import tasks
from fudeato.corpus.file_names import safe_stem
from fudeato.corpus.formats.catalogue import EDITIONS
from fudeato.corpus.models import Export, Release
from fudeato.corpus.records import EditionOptions
from fudeato.corpus.transcripts import Include
from fudeato.jobs.models import ACTIVE_STATES, JobState
from fudeato.library.access import Right, collections_for, require
from fudeato.library.hiding import hidden_since, require_shown
from fudeato.library.models import Collection, Document
from fudeato.transcription.models import PageProgress
from fudeato_ocr.errors import InputError

MOST_WAITING_EXPORTS = 12


def site_address(request: HttpRequest) -> str:
    return str(settings.SITE_URL or request.build_absolute_uri("/").rstrip("/"))


def exports_for(visitor: Visitor) -> QuerySet[Export]:
    """A file that was asked for before something was hidden may hold it, so only admins still get that file."""
    is_safe = ~hidden_since("collection", "created_at") | Q(collection__in=collections_for(visitor, Right.ADMINISTER))
    return Export.objects.filter(is_safe, collection__in=collections_for(visitor)).select_related("job")


def releases_for(visitor: Visitor) -> QuerySet[Release]:
    releases = Release.objects.filter(collection__in=collections_for(visitor))
    return releases.select_related("collection", "job").prefetch_related(Prefetch("exports", exports_for(visitor)))


@transaction.atomic
def start_export(
    user: User,
    collection: Collection,
    format: str,
    site: str,
    include: str = Include.VERIFIED,
    document: Document | None = None,
    **edition: bool,
) -> Export:
    """The same export is returned if it has not started yet, since it will hold all that a new one would."""
    require(user, Right.READ, collection)
    if document and document.collection_id != collection.pk:
        raise InputError(_("That document is in another collection."))
    if document:
        require_shown(document)
    wanted = {"collection": collection, "document": document, "format": format, "include": include, "release": None}
    wanted |= EditionOptions(**edition if format in EDITIONS else {})._asdict()
    if same := exports_for(user).filter(job__state=JobState.QUEUED, **wanted).first():
        return same
    if Export.objects.filter(created_by=user, job__state__in=ACTIVE_STATES).count() >= MOST_WAITING_EXPORTS:
        raise InputError(_("Too many of your exports are waiting. Ask again when one is ready."))
    export = Export.objects.create(created_by=user, file_name=_name(collection, timezone.localdate(), format), **wanted)
    arguments = {"export_id": export.pk, "site": site}
    export.job = tasks.export.enqueue(arguments, title=export.file_name, collection_id=collection.pk, user=user)
    export.save(update_fields=["job"])
    return export


@transaction.atomic
def start_release(user: User, collection: Collection, formats: Iterable[str], site: str, notes: str = "") -> Release:
    require(user, Right.ADMINISTER, collection)
    Collection.objects.select_for_update(no_key=True).get(pk=collection.pk)
    if not PageProgress.objects.filter(collection=collection, verified__gt=0, page__removed_at=None).exists():
        raise InputError(_("Nothing in this collection is verified yet."))
    unfinished = collection.releases.filter(frozen_at=None)
    if unfinished.filter(job__state__in=ACTIVE_STATES).exists():
        raise InputError(_("A release of this collection is being made already."))
    unfinished.delete()  # A failed release gives its number back.
    number = (collection.releases.aggregate(last=Max("number"))["last"] or 0) + 1
    release = Release.objects.create(collection=collection, number=number, notes=notes)
    arguments = {"release_id": release.pk, "site": site}
    release.job = tasks.release.enqueue(arguments, title=str(release), collection_id=collection.pk, user=user)
    release.save(update_fields=["job"])
    for name in dict.fromkeys(formats):
        file_name = _name(collection, f"release-{number}", name)
        release.exports.create(collection=collection, format=name, file_name=file_name, job=release.job)
    return release


def _name(collection: Collection, edition: object, format_name: str) -> str:
    return f"{safe_stem(collection.name)}_{edition}_{format_name}.zip"


def download(export: Export) -> FileResponse:
    if not export.file:
        raise Http404
    headers = {"ETag": f'"{export.sha256}"', "Cache-Control": "private, no-cache"}
    response = FileResponse(export.file.open("rb"), as_attachment=True, filename=export.file_name, headers=headers)
    response.block_size = 2**18
    return response
