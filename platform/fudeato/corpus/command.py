"""Writes a collection's transcriptions into a folder, as they are at this moment."""

import argparse
from pathlib import Path

from django.conf import settings
from tqdm import tqdm

from fudeato.corpus.formats.catalogue import FORMATS, write_export
from fudeato.corpus.records import EditionOptions
from fudeato.corpus.snapshot import corpus_of, snapshot
from fudeato.corpus.transcripts import STATES, Include
from fudeato.library.models import Collection
from fudeato.transcription.models import Glyph
from fudeato_ocr.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--collection", required=True, metavar="NAME")
    parser.add_argument("--format", required=True, choices=FORMATS)
    parser.add_argument("--out", required=True, type=Path, metavar="DIR")
    parser.add_argument(
        "--include",
        choices=Include.values,
        default=Include.VERIFIED.value,
        help="verified glyphs only (the default), confirmed ones too, or all; the others show as gaps",
    )
    parser.add_argument("--document", type=int, metavar="ID", help="only this document")
    edition = parser.add_argument_group("for pdf and docx")
    edition.add_argument("--run-on", action="store_true", help="run lines on, rather than break them as the original")
    edition.add_argument("--modern-forms", action="store_true", help="print today's forms of kanji and kana")
    edition.add_argument("--scans", action="store_true", help="print each scan on the page that faces its text")
    parser.add_argument("--url", help="the site's address, for links to its images (default: where it is served)")


def run(args: argparse.Namespace) -> int:
    collection = _collection_named(args.collection)
    if args.document is not None and not collection.documents.filter(pk=args.document, hidden_at=None).exists():
        raise InputError(f'"{collection}" has no document {args.document}, or it is hidden.')
    site = (args.url or settings.SITE_URL or settings.DATA_FOLDER.last_address()).rstrip("/")
    edition = EditionOptions(args.run_on, args.modern_forms, args.scans)
    with tqdm(unit=" pages", disable=None, leave=False) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        with snapshot(show) as report:
            corpus = corpus_of(
                collection.pk, site, report, include=args.include, document_id=args.document, edition=edition
            )
            write_export(corpus, args.format, args.out)
    print(f'Wrote "{collection}" as {args.format} to {args.out}.')
    if not Glyph.objects.of_collection(collection.pk).filter(state__in=STATES[args.include]).exists():
        print("It holds no glyph. Unverified glyphs are exported with --include confirmed or --include all.")
    return 0


def _collection_named(name: str) -> Collection:
    if collection := Collection.objects.filter(name=name).first():
        return collection
    names = ", ".join(f'"{each}"' for each in Collection.objects.order_by("name")[:20])
    raise InputError(f'There is no collection "{name}". This site has: {names or "none"}.')
