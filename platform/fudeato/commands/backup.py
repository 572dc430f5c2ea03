"""Saves the database, images and models to one file. The site may be running."""

import argparse
from pathlib import Path

from django.conf import settings

from fudeato.hosting.backups import write_backup
from fudeato.hosting.embedded import database_running
from fudeato_ocr.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="the ZIP file to write")


def run(args: argparse.Namespace) -> int:
    if settings.EMBEDDED_DATABASE and not settings.DATA_FOLDER.postgres.exists():
        raise InputError(f"There is no site in {settings.DATA_FOLDER.root}. Name its folder with --data.")
    with database_running():
        count = write_backup(args.file)
    print(f"Saved the database and {count} files to {args.file}")
    return 0
