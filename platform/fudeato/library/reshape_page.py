"""Turning and splitting. A page's coordinates are fixed, so both put new pages in its place."""

import uuid
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import TypedDict

import pyvips
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from fudeato.library.models import Document, Page, ViewingDirection
from fudeato.library.pictures import store_pyramid
from fudeato.library.storage import local_path
from fudeato_ocr.images import Scan
from fudeato_ocr.page import Box


class Edit(TypedDict, total=False):
    """One step from an original towards a page. It has one of these."""

    turn: int
    crop: list[int]


def turning(degrees: int) -> list[Edit]:
    """Clockwise."""
    return [{"turn": degrees}]


def splitting(page: Page, share: float) -> list[Edit]:
    """The two sides of a vertical line at this share of the width, in the document's page order."""
    gutter = max(1, min(page.width - 1, round(page.width * share)))
    left, right = Edit(crop=[0, 0, gutter, page.height]), Edit(crop=[gutter, 0, page.width - gutter, page.height])
    return [left, right] if page.document.viewing_direction == ViewingDirection.LEFT_TO_RIGHT else [right, left]


def draft_pages(page: Page, edits: Sequence[Edit]) -> list[Page]:
    """One unsaved page for each edit. This is the slow part."""
    names = [page.name] if len(edits) == 1 else [_numbered(page.name, n + 1) for n in range(len(edits))]
    return [_draft(page, edit, name) for edit, name in zip(edits, names, strict=True)]


@transaction.atomic
def replace_page(page: Page, drafts: Sequence[Page]) -> list[Page]:
    """The old page is removed, and can be restored. If it is gone already, nothing happens."""
    Document.objects.select_for_update(no_key=True).get(pk=page.document_id)
    current = Page.objects.filter(pk=page.pk).first()
    if current is None:
        return []
    later = Page.with_removed.filter(document=page.document_id, position__gt=current.position)
    later.update(position=F("position") + len(drafts), changed_at=timezone.now())
    current.removed_at = timezone.now()
    current.save()
    for offset, draft in enumerate(drafts, 1):
        draft.position = current.position + offset
    return Page.objects.bulk_create(drafts)


def place_box(page: Page, edit: Edit, box: Box) -> Box | None:
    """Where a box of `page` lies after the edit. A box across a split goes with its centre."""
    if "crop" in edit:
        kept, (x, y) = Box(*edit["crop"]), box.centre
        if not (kept.x <= x < kept.right and kept.y <= y < kept.bottom):
            return None
        inside = kept.intersection(box)
        return inside._replace(x=inside.x - kept.x, y=inside.y - kept.y)
    width, height = page.width, page.height
    for _quarter in range(edit["turn"] // 90):
        box, width, height = Box(height - box.bottom, box.x, box.height, box.width), height, width
    return box


def _draft(page: Page, edit: Edit, name: str) -> Page:
    # From the original, so that one edit after another does not compress the picture again each time.
    scan, edits = Scan.open(local_path(str(page.original)), page.frame, page.name), [*page.edits, edit]
    picture = _edited(scan.image(), edits)
    return Page(
        document_id=page.document_id,
        name=name,
        label=page.label if name == page.name else "",
        source=page.source,
        original=page.original,
        frame=page.frame,
        pyramid=store_pyramid(scan, picture),
        width=picture.width,
        height=picture.height,
        full_width=page.full_width and round(page.full_width * picture.width / page.width),
        edits=edits,
        made_from=page,
        import_key=uuid.uuid4().hex,
    )


def _edited(picture: pyvips.Image, edits: Sequence[Edit]) -> pyvips.Image:
    for edit in edits:
        picture = picture.rot(f"d{edit['turn']}") if "turn" in edit else picture.crop(*edit["crop"])
    return picture


def _numbered(name: str, number: int) -> str:
    path = PurePosixPath(name)
    return str(path.with_stem(f"{path.stem}_{number}"))
