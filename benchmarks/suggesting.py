"""On a real site: how long the editor waits for the model, and how soon a verified page changes the next one.

python -m benchmarks.suggesting DATA
"""

import argparse
import time
from itertools import pairwise
from pathlib import Path

import httpx
import numpy as np

from benchmarks import simulated_site

# isort: split
from fudeato.jobs.models import JobState
from fudeato.learning import runs
from fudeato.learning.models import TrainingRun
from fudeato.learning.suggest import queue_suggestions, reading_jobs
from fudeato.transcription.importing import import_transcription
from fudeato.transcription.models import Glyph
from fudeato_ocr.formats.codh import read_folder
from tests.support.browser import session_cookie
from tests.support.factories import make_document, make_page, make_user
from tests.support.processes import Site, wait_for

NEW_CHARACTER = "\U0001b099"
CSRF_TOKEN = "x" * 32


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds pages/dev")
    parser.add_argument("--requests", type=int, default=60)
    args = parser.parse_args()
    *earlier, (image, labels) = read_folder(args.data / "pages/dev")[:7]
    boxes = [each.box for each in labels.characters][: args.requests + 1]

    with Site(simulated_site.DATA) as site:
        admin, document = make_user(is_superuser=True), make_document()
        page = make_page(document, image)
        read(page)
        cookie = session_cookie(admin, site.url)
        cookies, headers = {cookie["name"]: cookie["value"], "csrftoken": CSRF_TOKEN}, {"X-CSRFToken": CSRF_TOKEN}
        editor = httpx.Client(
            base_url=f"{site.url}/pages/{page.pk}/", cookies=cookies, headers=headers, trust_env=False
        )
        candidates = [{"boxes": [box]} for box in boxes[1:]]
        wait_for(lambda: editor.post("candidates/", json=candidates[0], timeout=30).is_success)

        print(f"A new character is a reading {seconds_to_learn(page, earlier):.1f} s after it was verified")
        line = editor.post("candidates/", json={"boxes": boxes[:20]}).json()["glyphs"]
        pairs = [{"box": upper.union(lower)} for upper, lower in pairwise(boxes) if lower.y > upper.y]
        for route, bodies in (("candidates", candidates), ("split", pairs), ("redecode", [{"glyphs": line}] * 20)):
            print(route, waits(editor, route, bodies))

        job = runs.start_run(admin)
        wait_for(lambda: runs.training_jobs().filter(done__gt=0).exists())
        print("candidates during a training run", waits(editor, "candidates", candidates))
        print(f"A page is read in {read(page):.1f} s during a training run")
        wait_for(lambda: not runs.training_jobs().get().is_active, 3600)
        job.refresh_from_db()
        run, seconds = TrainingRun.objects.get(), (job.finished_at - job.created_at).total_seconds()
        print(f"The run took {seconds:.0f} s: {run.verdict or job.error}, {run.counts}")


def read(page):
    started = time.monotonic()
    queue_suggestions(page)
    wait_for(lambda: reading_jobs([page.pk]).get().state == JobState.DONE)
    return time.monotonic() - started


def seconds_to_learn(page, earlier):
    """The other pages are verified with a hentaigana for の, which the model has no class for."""

    def respelled(character):
        return character._replace(text=character.text.replace("の", NEW_CHARACTER))

    teachers = [(make_page(page.document, image), labels) for image, labels in earlier]
    started = time.monotonic()
    for teacher, labels in teachers:
        import_transcription(teacher, labels.with_characters(respelled), None, "verified")
    wait_for(lambda: Glyph.objects.filter(page=page, text=NEW_CHARACTER).exists())
    return time.monotonic() - started


def waits(editor, route, bodies):
    answers = [editor.post(f"{route}/", json=body, timeout=30) for body in bodies]
    median, slow = np.percentile([1000 * answer.elapsed.total_seconds() for answer in answers], [50, 95])
    return (
        f"median {median:.0f} ms, 95th percentile {slow:.0f} ms, {sum(a.is_success for a in answers)}/{len(answers)} ok"
    )


if __name__ == "__main__":
    main()
