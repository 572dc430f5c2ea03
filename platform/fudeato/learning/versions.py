"""The site's models. Each is a file in the storage, the shipped one too, so a later release cannot change one."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

import fudeato_ocr
from fudeato.accounts.requests import Visitor
from fudeato.learning import archives
from fudeato.learning.models import Adaptation, ModelVersion, Origin
from fudeato.library.access import Right, require, require_site_admin
from fudeato.library.models import Collection
from fudeato.library.storage import scratch_folder, store
from fudeato_ocr.errors import InputError

SHIPPED = Path(fudeato_ocr.__file__).with_name("shipped")
REFUSED_MODELS_KEPT = 3
_SWITCH_LOCK = 0x46554445


def active_version() -> ModelVersion:
    return ModelVersion.objects.filter(is_active=True).first() or install_shipped()


def version_for(collection_id: int | None) -> ModelVersion:
    """A collection's own model if it has one, and otherwise the site's."""
    own = Adaptation.objects.filter(pk=collection_id).values("own_model")
    return ModelVersion.objects.filter(pk__in=own).first() or active_version()


def install_shipped() -> ModelVersion:
    """A release's model replaces an earlier release's, but never one that was trained or uploaded here."""
    if known := ModelVersion.objects.filter(digest=_shipped_digest()).first():
        return known
    with transaction.atomic():
        active = _lock()
        shipped = register(SHIPPED, Origin.SHIPPED)
        if active is None or active.origin == Origin.SHIPPED:
            _switch_to(shipped)
    return shipped


def training_base(collection_id: int | None = None) -> ModelVersion:
    """No run starts from its own predecessor, so errors don't pile up and reverted work leaves no trace."""
    active = active_version()
    if collection_id:
        return active
    base = active.base or active
    return install_shipped() if active.base and base.origin == Origin.SHIPPED else base


def register(
    folder: Path, origin: Origin, base: ModelVersion | None = None, collection_id: int | None = None
) -> ModelVersion:
    """The folder must hold a model that loads. One that the site has already is returned as it is."""
    digest = archives.digest_of(folder)
    card = _storable((folder / archives.CARD).read_text(encoding="utf-8-sig"))
    name = f"{slugify(str(card['name']), allow_unicode=True)[:80]}-{digest[:8]}"
    fields = {"name": name, "origin": origin, "base": base, "card": card, "collection_id": collection_id}
    with transaction.atomic():
        version = ModelVersion.objects.get_or_create(fields, digest=digest)[0]
        if not version.file:
            version.file = _store(folder, f"models/{digest}.zip")
            version.save(update_fields=["file"])
    return version


def activate(visitor: Visitor, version: ModelVersion) -> None:
    """Also the way to roll back. Workers switch at their next page."""
    require_site_admin(visitor)
    if version.collection_id:
        raise InputError(_("This model belongs to one collection, so the whole site cannot use it."))
    if not version.file:
        raise InputError(_("This model's file has been cleared away."))
    with transaction.atomic():
        _lock()
        _switch_to(version)


@transaction.atomic
def train_own_model(visitor: Visitor, collection: Collection) -> None:
    require(visitor, Right.ADMINISTER, collection)
    Adaptation.objects.update_or_create({"trains_own_model": True}, collection=collection)


@transaction.atomic
def use_site_model(visitor: Visitor, collection: Collection) -> None:
    require(visitor, Right.ADMINISTER, collection)
    _lock()
    Adaptation.objects.filter(collection=collection).update(trains_own_model=False, own_model=None)


def promote(version: ModelVersion, over: ModelVersion) -> bool:
    """Does nothing when the model that it was tested against is no longer in use."""
    with transaction.atomic():
        _lock()
        if version_for(version.collection_id) != over:
            return False
        if not version.collection_id:
            _switch_to(version)
            return True
        if not Adaptation.objects.filter(pk=version.collection_id, trains_own_model=True).update(own_model=version):
            return False
        ModelVersion.objects.filter(pk=version.pk).update(activated_at=timezone.now())
    return True


def previous_version() -> ModelVersion | None:
    once_active = ModelVersion.objects.filter(is_active=False, collection=None, activated_at__isnull=False)
    return once_active.order_by("activated_at").last()


def clear_away_refused() -> None:
    """Their figures stay."""
    refused = ModelVersion.objects.filter(origin=Origin.TRAINED, activated_at=None).exclude(file="")
    for version in refused.order_by("-pk")[REFUSED_MODELS_KEPT:]:
        if refused.filter(pk=version.pk).update(file=""):
            default_storage.delete(str(version.file))


def _storable(card: str) -> Any:
    """PostgreSQL's JSON has no NaN."""
    return json.loads(card, parse_constant=lambda _: None)


def _lock() -> ModelVersion | None:
    """Returns the active version. A row lock would not do: a new site has no row."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_SWITCH_LOCK])
    return ModelVersion.objects.filter(is_active=True).first()


def _switch_to(version: ModelVersion) -> None:
    ModelVersion.objects.filter(is_active=True).update(is_active=False)
    version.is_active, version.activated_at = True, timezone.now()
    version.save(update_fields=["is_active", "activated_at"])


def _store(folder: Path, name: str) -> str:
    with scratch_folder() as scratch:
        archive = Path(scratch) / "model.zip"
        archives.pack(folder, archive)
        is_there = default_storage.exists(name) and default_storage.size(name) == archive.stat().st_size
        return name if is_there else store(archive, name)


@cache
def _shipped_digest() -> str:
    return archives.digest_of(SHIPPED)
