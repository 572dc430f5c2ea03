"""Makes a document of each manifest, and a page of each canvas."""

from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from django.utils.translation import gettext as _

from fudeato.intake.documents import Documents
from fudeato.intake.fetch import Fetcher, ServerAwayError
from fudeato.intake.finish_page import finish_page
from fudeato.intake.iiif.canvas_picture import fetch_picture
from fudeato.intake.iiif.manifests import Canvas, Manifest
from fudeato.intake.iiif.refusals import Refusals
from fudeato.intake.iiif.walk import Walk
from fudeato.intake.limits import MAX_MANIFEST_BYTES
from fudeato.intake.models import Import
from fudeato.intake.source_files import SourceFile
from fudeato.intake.tally import Tally
from fudeato.library.add_page import PageFile, add_page
from fudeato.library.models import Document, Page
from fudeato.library.storage import scratch_folder
from fudeato_ocr.errors import InputError

_SUFFIXES = {b"\x89P": ".png", b"II": ".tif", b"MM": ".tif", b"RI": ".webp", b"\0\0": ".jp2", b"GI": ".gif"}


def import_iiif(address: str, files: Iterable[SourceFile], tally: Tally, documents: Documents) -> None:
    try:
        with closing(Fetcher(while_waiting=tally.report)) as fetcher:
            refusals = Refusals(tally)
            walk = Walk(fetcher, tally, refusals)
            if address:
                walk.from_address(address)
            for file in files:
                with tally.alone(str(file.path)):
                    walk.from_file(file.path.name, file.read(MAX_MANIFEST_BYTES))
            for manifest in walk.manifests:
                _import_manifest(manifest, fetcher, tally, refusals, documents)
    except ServerAwayError as error:
        Import.objects.filter(pk=tally.batch.pk).update(is_paused=True)
        advice = _("The import is paused. Resume it later, or run the same import again: it goes on where it stopped.")
        raise InputError(f"{error} {advice}") from error


def _import_manifest(
    manifest: Manifest, fetcher: Fetcher, tally: Tally, refusals: Refusals, documents: Documents
) -> None:
    document = documents.get(manifest.description.source, manifest.description)
    if added := [entry for entry in manifest.description.contents if entry not in document.contents]:
        document.contents += added
        document.save(update_fields=["contents"])
    # What is here is not fetched again.
    present = {page.source: page for page in Page.with_removed.filter(document=document, made_from=None)}
    for position, canvas in enumerate(manifest.canvases, 1):
        label = f" ({canvas.label})" if canvas.label not in ("", str(position)) else ""
        with refusals.alone(f"{manifest.description.title}, {position}{label}"):
            known = present.get(canvas.source)
            page, is_new = (known, False) if known else _add_canvas(document, canvas, fetcher, tally)
            documents.keep_order(page, is_new)
            finish_page(page, (), tally)
            if is_new:
                refusals.forget()
        tally.advance()


def _add_canvas(document: Document, canvas: Canvas, fetcher: Fetcher, tally: Tally) -> tuple[Page, bool]:
    with scratch_folder() as folder, tally.decoding(canvas.source):
        path, full_width = fetch_picture(canvas, fetcher, Path(folder))
        with path.open("rb") as file:
            name = canvas.name + _SUFFIXES.get(file.read(2), ".jpg")
        return add_page(
            document, PageFile.at(path), name, label=canvas.label, source=canvas.source, full_width=full_width
        )
