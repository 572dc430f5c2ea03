"""Starts an import: in one call, or in steps for a browser that sends its files one by one."""

from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import Any

from django.conf import settings
from django.core.files import File
from django.db import transaction
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.intake.fetch import checked_address
from fudeato.intake.limits import TooMuchError
from fudeato.intake.models import Import
from fudeato.intake.names import storable
from fudeato.intake.tasks import import_job
from fudeato.intake.uploads import add_upload, refuse_upload
from fudeato.library.access import Right, require
from fudeato.library.models import Collection, Document
from fudeato_ocr.errors import InputError


def start_import(
    user: User | None,
    collection: Collection,
    files: Iterable["File[Any]"] = (),
    address: str = "",
    document: Document | None = None,
    title: str = "",
    verified: bool = False,
    by_machine: bool = False,
) -> Import:
    """A file's name may have folders. `document`, or else a document called `title`, takes every page."""
    batch = begin_import(user, collection, address, document, title, verified, by_machine)
    for number, file in enumerate(files):
        name = file.name or ""
        try:
            with file.open("rb"):
                add_upload(batch, number, name, file, file.size)
        except TooMuchError:
            raise
        except InputError as error:
            refuse_upload(batch, number, name, str(error))
    return queue_import(batch)


def begin_import(
    user: User | None,
    collection: Collection,
    address: str = "",
    document: Document | None = None,
    title: str = "",
    verified: bool = False,
    by_machine: bool = False,
) -> Import:
    """Without a user, it is the site's operator who imports."""
    if user:
        require(user, Right.ADMINISTER, collection)
    if document and document.collection_id != collection.pk:
        raise InputError(_("The document belongs to another collection."))
    if verified and by_machine:
        raise InputError(_("A machine's output cannot count as verified. Choose one of the two."))
    return Import.objects.create(
        collection=collection,
        document=document,
        title=storable(title).strip(),
        address=checked_address(address) if address else "",
        verified=verified,
        by_machine=by_machine,
        language=get_language() or settings.LANGUAGE_CODE,
        created_by=user,
    )


@transaction.atomic
def queue_import(batch: Import) -> Import:
    batch = Import.objects.select_for_update().get(pk=batch.pk)
    if batch.job is None:
        arguments = {"import_id": batch.pk}
        batch.job = import_job.enqueue(
            arguments, title=_summary(batch), collection_id=batch.collection_id, user=batch.created_by
        )
        batch.save(update_fields=["job"])
    return batch


def _summary(batch: Import) -> str:
    names = batch.uploads.order_by("number").values_list("name", flat=True)
    sources = list(dict.fromkeys([batch.address, *(next(iter(PurePosixPath(n).parts), "?") for n in names)]))
    sources = [source for source in sources if source]
    if not sources:
        raise InputError(_("Choose files, or give a IIIF address."))
    return sources[0] + (f" (+{len(sources) - 1})" if len(sources) > 1 else "")
