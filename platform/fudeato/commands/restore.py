"""Fills a new data folder, or an empty external database and storage, from a backup that you trust."""

import argparse
from pathlib import Path

from fudeato.commands.migrate import migrate
from fudeato.hosting.backups import restore_backup
from fudeato.hosting.embedded import database_running


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a file that `fudeato backup` wrote")


def run(args: argparse.Namespace) -> int:
    with database_running():
        count = restore_backup(args.file)
        migrate()
    print(f"Restored the database and {count} files from {args.file}")
    return 0
