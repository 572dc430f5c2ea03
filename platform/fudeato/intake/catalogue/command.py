"""`fudeato import --catalogue`."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from fudeato.intake.catalogue.columns import guess_fields, read_catalogue
from fudeato.intake.catalogue.describe import describe
from fudeato.intake.catalogue.entries import entries_of
from fudeato.library.models import Collection


def import_catalogues(paths: Sequence[Path], collection: Callable[[], Collection]) -> int:
    """The collection is asked for only once every file has been read."""
    tables = [read_catalogue(path.read_bytes(), path.name) for path in paths]
    for table in tables:
        entries_of(table, guess_fields(table.header))
    has_refusals = False
    for table in tables:
        fields = guess_fields(table.header)
        print(", ".join(f"{heading} → {field}" for heading, field in zip(table.header, fields, strict=True)))
        outcome = describe(collection(), table, fields)
        for heading, names in outcome.lists:
            print(f"{heading}:", *names, sep="\n  ")
        for refusal in outcome.refusals:
            print(refusal, file=sys.stderr)
        print(outcome.summary)
        has_refusals |= bool(outcome.refusals)
    return int(has_refusals)
