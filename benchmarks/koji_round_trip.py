"""How many real Koji pages come back from an import and an export: python -m benchmarks.koji_round_trip PAGES.jsonl.gz

Each is imported beside a blank image, so no character has a box.
"""

import benchmarks.simulated_site as throwaway  # isort: skip

import gzip
import json
import logging
import sys
from pathlib import Path

from django.core.files.base import ContentFile

from fudeato.intake.start_import import start_import
from fudeato.jobs.broker import app
from tests.support.corpora import export
from tests.support.factories import make_collection
from tests.support.importing import picture


def main(path):
    logging.disable(logging.WARNING)  # No broker runs, and each page would say so.
    with gzip.open(path) as file:
        texts = [json.loads(line)["text"] for line in file]
    files = [ContentFile(picture(), f"{number}.png") for number in range(len(texts))]
    files += [ContentFile(text.encode(), f"{number}.txt") for number, text in enumerate(texts)]
    with throwaway.filled_database():
        batch = start_import(None, make_collection(), files, verified=True)
        app.tasks[batch.job.kind].run(batch.job.pk)
        folder = export(batch.collection, "koji", Path(throwaway.DATA) / "out")
    back = [(folder / f"{number}.txt").read_text() for number in range(len(texts))]
    changed = [old for old, new in zip(texts, back, strict=True) if "".join(old.split()) != "".join(new.split())]
    repeats = sum("／＼" in text for text in changed)
    print(f"{len(texts) - len(changed)} of {len(texts)} came back. Of the others, {repeats} hold ／＼.")


if __name__ == "__main__":
    main(sys.argv[1])
