"""Imports images, a PDF, a ZIP, a folder or a IIIF address into the running site, and waits until the pages are read.

Transcriptions among the files (Word, plain or Koji text, PAGE, ALTO, NDL's OCR, CODH tables) go onto their pages.
The same import again adds no page twice. The exit status is 1 when any file failed. Messages are in Japanese
when LANG is.
"""

import argparse
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from django import db
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from tqdm import tqdm

from fudeato.intake import limits
from fudeato.intake.catalogue.command import import_catalogues
from fudeato.intake.divisions import accept_division
from fudeato.intake.fetch import checked_address
from fudeato.intake.models import Division, Import
from fudeato.intake.names import decode_name, storable
from fudeato.intake.side_files import wanted_among
from fudeato.intake.start_import import begin_import, queue_import
from fudeato.intake.status import account_of, counts_of, pages_to_check
from fudeato.intake.uploads import add_upload, refuse_upload
from fudeato.jobs import presence
from fudeato.jobs.broker import Queue
from fudeato.jobs.models import ACTIVE_STATES, Job, JobState
from fudeato.library.models import Collection, Page
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.image_formats import IMAGE_SUFFIXES

POLL_SECONDS = 0.3
PATIENCE_SECONDS = 60


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources", nargs="+", metavar="SOURCE", help="a file, a folder, or a IIIF manifest or collection"
    )
    parser.add_argument("--collection", required=True, metavar="NAME", help="made if there is none of this name")
    parser.add_argument("--document", default="", metavar="TITLE", help="put every page into this document, new or not")
    standing = parser.add_mutually_exclusive_group()
    standing.add_argument("--verified", action="store_true", help="take the transcriptions that come along as verified")
    standing.add_argument("--machine-output", action="store_true", help="take them as another program's suggestions")
    standing.add_argument("--catalogue", action="store_true", help="the files are XLSX or CSV lists of the documents")
    parser.add_argument("--accept-division", action="store_true", help="store a long text as it is divided, unseen")
    parser.add_argument("--no-wait", action="store_true", help="return once the site has the files")


def run(args: argparse.Namespace) -> int:
    locale = next(filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "")
    with translation.override("ja" if locale.startswith("ja") else "en"):
        if args.catalogue:
            return import_catalogues(list(map(Path, args.sources)), lambda: _collection(args.collection))
        return _import(args)


def _import(args: argparse.Namespace) -> int:
    addresses = [checked_address(source) for source in args.sources if "://" in source]
    if len(addresses) > 1:
        raise InputError(_("Give one address at a time."))
    files = _files_in([Path(source) for source in args.sources if "://" not in source])
    db.connection.ensure_connection()
    if not presence.is_up(Queue.TRANSFERS):
        raise InputError(_no_worker(Queue.TRANSFERS))
    collection = _collection(args.collection)
    batch = begin_import(
        None,
        collection,
        "".join(addresses),
        title=args.document,
        verified=args.verified,
        by_machine=args.machine_output,
    )
    _send(batch, files)
    batch = queue_import(batch)
    if args.no_wait:
        print(_("The import is queued. The collection's Import page shows its progress."))
        return 0
    try:
        return _wait(batch, args.accept_division)
    except KeyboardInterrupt:
        print(_("The import goes on in the site. It can be stopped on the collection's Import page."), file=sys.stderr)
        raise


def _files_in(sources: list[Path]) -> list[tuple[PurePosixPath, Path]]:
    found = [each for source in sources for each in _named_files(source)]
    wanted = wanted_among(name for name, _path in found)
    limits.check_file_count(len(wanted))
    limits.check_page_count(sum(name.suffix.lower() in IMAGE_SUFFIXES for name in wanted))
    if sources and not wanted:
        raise InputError(_("%(name)s holds no pages or transcriptions.") % {"name": sources[0]})
    return [(name, path) for name, path in found if name in wanted]


def _named_files(source: Path) -> Iterator[tuple[PurePosixPath, Path]]:
    if not source.exists():
        raise InputError(_("%(name)s: there is no such file or folder.") % {"name": source})
    if not source.is_dir():
        yield PurePosixPath(_decoded(source.name)), source
        return
    folder = Path(os.path.normpath(source.absolute()))
    # A folder called images is named after the book around it.
    root = folder.parent.parent if folder.name.lower() == "images" else folder.parent
    for path in _walk(folder, set()):
        top, *rest = map(_decoded, path.relative_to(root).parts)
        yield PurePosixPath(top.lstrip("."), *rest), path


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    """Follows links, but into no folder twice."""
    seen.add(folder.resolve())
    for path in sorted(folder.iterdir()):
        if not path.is_dir():
            yield path
        elif path.resolve() not in seen and not path.name.startswith("."):
            yield from _walk(path, seen)


def _decoded(name: str) -> str:
    return decode_name(os.fsencode(name))


def _collection(name: str) -> Collection:
    name, longest = storable(name).strip(), Collection._meta.get_field("name").max_length or 0
    if not 0 < len(name) <= longest:
        raise InputError(_("A collection's name has 1 to %(most)d characters.") % {"most": longest})
    collection, is_new = Collection.objects.get_or_create({"picks_profile": True}, name=name)
    if is_new:
        print(_('Made the collection "%(name)s". It is public; its Settings page changes that.') % {"name": name})
    return collection


def _send(batch: Import, files: list[tuple[PurePosixPath, Path]]) -> None:
    for number, (name, path) in enumerate(tqdm(files, _("Sending"), unit="file", leave=False, disable=None)):
        try:
            if not path.is_file() or not os.access(path, os.R_OK):
                raise InputError(_("it is no file that can be read. Check its permissions."))
            with path.open("rb") as file:
                add_upload(batch, number, str(name), file, path.stat().st_size)
        except InputError as error:
            refuse_upload(batch, number, str(name), str(error))


def _wait(batch: Import, accepts: bool) -> int:
    def importing() -> tuple[int, int, bool]:
        job = Job.objects.get(pk=batch.job_id or 0)
        return job.done, job.total, job.is_active

    def reading() -> tuple[int, int, bool]:
        [counts] = counts_of([batch])
        return counts.read_pages, counts.pages, counts.unread_pages > 0

    def dividing() -> tuple[int, int, bool]:
        return 0, 0, batch.divisions.filter(job__state__in=ACTIVE_STATES).exists()

    _follow(_("Importing"), Queue.TRANSFERS, importing)
    _follow(_("Reading"), Queue.PAGES, reading)
    _follow(_("Dividing a text among its pages"), Queue.PAGES, dividing)
    for division in batch.divisions.filter(state=Division.State.PROPOSED):
        _show(division)
        if accepts and division.method != Division.Method.NONE:
            accept_division(None, division)
        else:
            address = reverse("intake:division", args=[division.pk])
            print(_("It is not stored yet. Check it in the site at %(path)s.") % {"path": address})
    _follow(_("Storing a divided text"), Queue.PAGES, dividing)
    _follow(_("Reading"), Queue.PAGES, reading)
    return _report(batch)


def _show(division: Division) -> None:
    print(f"{division.name}: {division.get_method_display()}", *division.remarks)
    pages = Page.with_removed.in_bulk([pk for pk, _text in division.parts])
    for pk, koji in division.parts:
        text = "".join(read_koji(koji).text.split())
        print(f"  {pages[pk]}: {text if len(text) < 25 else f'{text[:12]}…{text[-12:]}'}")


def _follow(label: str, queue: Queue, look: Callable[[], tuple[int, int, bool]]) -> None:
    """Outlasts a restart of the worker or the database."""
    last_sign_of_life = time.monotonic()
    with tqdm(desc=label, unit="page", leave=False, disable=None) as bar:
        while time.monotonic() - last_sign_of_life < PATIENCE_SECONDS:
            with suppress(db.OperationalError, db.InterfaceError):
                db.close_old_connections()
                done, bar.total, goes_on = look()
                bar.update(done - bar.n)
                if not goes_on:
                    return
                if presence.is_up(queue):
                    last_sign_of_life = time.monotonic()
            time.sleep(POLL_SECONDS)
    raise InputError(f"{_no_worker(queue)} " + _("The import goes on when it is back."))


def _no_worker(queue: Queue) -> str:
    return _(
        "No worker takes the %(queue)s queue. Is the site running (fudeato serve, or fudeato worker %(queue)s)?"
    ) % {"queue": queue}


def _report(batch: Import) -> int:
    job, [counts] = Job.objects.get(pk=batch.job_id or 0), counts_of([batch])
    faults = [str(failure) for failure in batch.failures.all()]
    unread = batch.pages.filter(reading__state=JobState.FAILED).values_list("page__name", "reading__error")
    faults += [
        _("%(name)s: imported, but not read: %(cause)s") % {"name": name, "cause": error} for name, error in unread
    ]
    faults += [f"{each}: {each.job.error}" for each in batch.divisions.all() if each.job and each.job.error]
    if job.state != JobState.DONE and not (faults and job.error.startswith(faults[0])):
        faults.append(job.error or _("The import was stopped."))
    for loose in pages_to_check(batch):
        print(f"{loose.page.name}: {' '.join(loose.notes)}")
    for fault in faults:
        print(fault, file=sys.stderr)
    if names := [file.name for file in batch.passed_over.all()]:
        print(_("Files passed over") + f": {', '.join(names[:20])}{'…' * (len(names) > 20)}")
    print(*account_of(batch, counts), sep="\n")
    return 1 if faults else 0
