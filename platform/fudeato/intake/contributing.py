"""Members' own documents: scans alone, always into a new document, where the collection's admins allow it."""

from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.db import transaction
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from fudeato.accounts.models import User
from fudeato.accounts.requests import Visitor
from fudeato.intake import limits
from fudeato.intake.models import Import, MemberUploads
from fudeato.intake.names import storable
from fudeato.intake.start_import import queue_import
from fudeato.intake.uploads import add_upload
from fudeato.library.access import Right, can, require
from fudeato.library.models import Collection, Document
from fudeato_ocr.errors import InputError
from fudeato_ocr.image_formats import IMAGE_SUFFIXES

MOST_FILES, MOST_BYTES = 100, 500 * limits.MEGABYTE


def are_allowed(collection: Collection) -> bool:
    return MemberUploads.objects.filter(collection=collection).exists()


def allow(actor: User, collection: Collection, is_allowed: bool) -> None:
    require(actor, Right.ADMINISTER, collection)
    if is_allowed:
        MemberUploads.objects.get_or_create(collection=collection)
    else:
        MemberUploads.objects.filter(collection=collection).delete()


def may_contribute(visitor: Visitor, collection: Collection) -> bool:
    """Signing up is enough to transcribe in a public collection, but not to publish pictures in it."""
    if not (visitor.is_authenticated and are_allowed(collection) and can(visitor, Right.TRANSCRIBE, collection)):
        return False
    return visitor.is_superuser or collection.memberships.filter(user=visitor).exists()


@transaction.atomic
def contribute(user: User, collection: Collection, title: str, files: Sequence["File[Any]"]) -> Import:
    if not may_contribute(user, collection):
        raise PermissionDenied
    if not 0 < len(files) <= MOST_FILES or sum(file.size for file in files) > MOST_BYTES:
        message = _("Choose from 1 to %(count)d files, of at most %(size)d MB in all.")
        raise InputError(message % {"count": MOST_FILES, "size": MOST_BYTES // limits.MEGABYTE})
    for file in files:
        if PurePosixPath(file.name or "").suffix.lower() not in IMAGE_SUFFIXES:
            raise InputError(_("%(name)s is not a picture or a PDF.") % {"name": file.name})
    document = Document.objects.create(collection=collection, title=storable(title))
    language = get_language() or settings.LANGUAGE_CODE
    batch = Import.objects.create(collection=collection, document=document, language=language, created_by=user)
    for number, file in enumerate(files):
        add_upload(batch, number, file.name or "", file, file.size)
    return queue_import(batch)
