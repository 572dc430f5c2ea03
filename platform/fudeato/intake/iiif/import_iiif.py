"""Makes a document of each manifest, and a page of each canvas."""

from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from fudeato.intake.documents import Documents
from fudeato.intake.fetch import Fetcher, ServerAwayError
from fudeato.intake.finish_page import finish_page
from fudeato.intake.iiif.canvas_picture import fetch_picture
from fudeato.intake.iiif.manifests import Canvas, Manifest
from fudeato.intake.iiif.walk import Walk
from fudeato.intake.limits import MAX_MANIFEST_BYTES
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
            walk = Walk(fetcher, tally)
            if address:
                walk.from_address(address)
            for file in files:
                with tally.alone(str(file.path)):
                    walk.from_file(file.path.name, file.read(MAX_MANIFEST_BYTES))
            for manifest in walk.manifests:
                _import_manifest(manifest, fetcher, tally, documents)
    except ServerAwayError as error:
        raise InputError(str(error)) from error


def _import_manifest(manifest: Manifest, fetcher: Fetcher, tally: Tally, documents: Documents) -> None:
    document = documents.get(manifest.description.source, manifest.description)
    # What is here is not fetched again.
    present = {page.source: page for page in Page.with_removed.filter(document=document, made_from=None)}
    for position, canvas in enumerate(manifest.canvases, 1):
        label = f" ({canvas.label})" if canvas.label not in ("", str(position)) else ""
        with tally.alone(f"{manifest.description.title}, {position}{label}"):
            known = present.get(canvas.source)
            page, is_new = (known, False) if known else _add_canvas(document, canvas, fetcher, tally)
            documents.keep_order(page, is_new)
            finish_page(page, None, tally)
        tally.advance()


def _add_canvas(document: Document, canvas: Canvas, fetcher: Fetcher, tally: Tally) -> tuple[Page, bool]:
    with scratch_folder() as folder, tally.decoding(canvas.source):
        path = fetch_picture(canvas, fetcher, Path(folder))
        with path.open("rb") as file:
            name = canvas.name + _SUFFIXES.get(file.read(2), ".jpg")
        return add_page(document, PageFile.at(path), name, label=canvas.label, source=canvas.source)
