"""The `fudeato` command. It imports only the command that was asked for, so none waits for another's libraries."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from fudeato import __version__
from fudeato_ocr.errors import InputError

INTERRUPTED = 130


class Command(NamedTuple):
    module: str
    summary: str

    @property
    def needs_site(self) -> bool:
        return self.module.startswith("fudeato.")


COMMANDS = {
    "serve": Command("fudeato.commands.serve", "start the site, its workers and its embedded servers"),
    "import": Command("fudeato.intake.command", "import a file, folder or IIIF address into the running site"),
    "export": Command("fudeato.corpus.command", "export a collection from the running site"),
    "read": Command("fudeato_ocr.commands.read", "read page images"),
    "align": Command("fudeato_ocr.commands.align", "lay a known text onto a page's glyphs"),
    "decode": Command("fudeato_ocr.commands.decode", "read lattices against a lexicon"),
    "tag": Command("fudeato_ocr.commands.tag", "find dates, amounts and names in a text file"),
    "adapt": Command("fudeato_ocr.commands.adapt", "teach a model a new hand from labelled pages"),
    "train": Command("fudeato_ocr.commands.train", "train a model from a recipe"),
    "evaluate": Command("fudeato_ocr.commands.evaluate", "measure a model on labelled pages"),
    "backup": Command("fudeato.commands.backup", "save the database, images and models to one file"),
    "restore": Command("fudeato.commands.restore", "fill an empty site from a backup"),
    "migrate": Command("fudeato.commands.migrate", "bring the database up to date"),
    "reset-link": Command("fudeato.commands.reset_link", "print a link with which a person sets a new password"),
    "web": Command("fudeato.commands.web", "run one web server"),
    "worker": Command("fudeato.commands.worker", "run one worker"),
    "beat": Command("fudeato.commands.beat", "run the scheduler"),
    "ping": Command("fudeato.commands.ping", "check that a worker or the scheduler is up"),
}


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    # Under cron, or in a bare container, Japanese could not be printed at all.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding == "ascii":
        sys.stdout.reconfigure(encoding="utf-8")
    name = _overview().parse_args(argv[:1]).command
    try:
        return (_run_on_site if COMMANDS[name].needs_site else _run)(name, argv[1:])
    except InputError as error:
        print(f"fudeato {name}: {error}", file=sys.stderr)
    except OSError as error:
        print(f"fudeato {name}: {error.filename or ''}: {error.strerror or error}", file=sys.stderr)
    except KeyboardInterrupt:
        return INTERRUPTED
    return 1


def _overview() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="fudeato", description="Transcribe historical Japanese documents.")
    parser.add_argument("--version", action="version", version=f"fudeato {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, command in COMMANDS.items():
        commands.add_parser(name, help=command.summary)
    return parser


def _run(name: str, argv: Sequence[str], *parents: argparse.ArgumentParser) -> int:
    module = import_module(COMMANDS[name].module)
    parser = argparse.ArgumentParser(prog=f"fudeato {name}", description=module.__doc__, parents=parents)
    module.add_arguments(parser)
    return int(module.run(parser.parse_args(argv)))


def _run_on_site(name: str, argv: Sequence[str]) -> int:
    """Settings depend on the data folder, so `--data` is read before the command's module is imported."""
    import django
    from django.db import OperationalError

    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--data", type=Path, metavar="DIR", help="the site's data folder")
    if data := parser.parse_known_args(argv)[0].data:
        os.environ["FUDEATO_DATA"] = str(data.expanduser().resolve())
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fudeato.settings")
    try:
        django.setup()
        return _run(name, argv, parser)
    except OperationalError as error:
        cause = str(error).strip().partition("\n")[0]
        advice = "the database does not answer. Is the site running with this --data?"
        raise InputError(f"{advice}\n  ({cause})") from error
