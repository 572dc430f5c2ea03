"""Simulated volunteers type and review while an import and an export run: python -m benchmarks.load"""

import benchmarks.simulated_site as throwaway  # isort: skip

import argparse
import io
import os
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import psutil
from django.core.files import File
from django.db import connection
from PIL import Image

from benchmarks.crowd import ARRIVALS_A_SECOND, Crowd
from fudeato.corpus.start_export import start_export
from fudeato.intake.start_import import begin_import, queue_import
from fudeato.intake.uploads import add_upload
from fudeato.jobs.models import Job
from fudeato.learning.suggest import queue_suggestions
from fudeato.library.models import Collection
from fudeato.transcription.importing import import_transcription
from tests.support.factories import make_collection, make_document, make_user
from tests.support.learning import SAMPLES, UNKNOWN_NO, sample_page, truth, with_unknown_no
from tests.support.processes import Site, wait_for
from tests.support.transcribing import labelled

SETTLING_SECONDS, PATIENCE_SECONDS = 15, 240
# Otherwise a training run on the simulated glyphs would be part of the load.
NO_TRAINING = {"FUDEATO_RETRAIN_MIN_GLYPHS": "1e12"}
FOR_A_CROWD = {"FUDEATO_WORKERS_WAIT_FOR_IDLE": os.environ.get("FUDEATO_WORKERS_WAIT_FOR_IDLE", "1")}


def cpu_seconds(pid: int) -> float:
    """Of a process and its descendants, those that have ended too."""
    parent, seconds = psutil.Process(pid), 0.0
    for process in (parent, *parent.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            times = process.cpu_times()
            seconds += times.user + times.system + times.children_user + times.children_system
    return seconds


def varied_scans(count: int) -> Iterator[File]:
    """The sample's composed pages, each changed a little, since an import skips a file that it already has."""
    for number in range(count):
        with Image.open(SAMPLES[number % len(SAMPLES)]) as image:
            image.save(content := io.BytesIO(), "JPEG", quality=90, comment=str(number))
        yield File(content, f"{number:04}.jpg")


class Lesson:
    """In a collection of its own, one page is verified with a hentaigana for の. Another should then suggest it."""

    def __init__(self) -> None:
        self.taught = sample_page(make_document(), 0)
        self.waiting = sample_page(self.taught.document, 1)
        self.labels = labelled(*truth(0, with_unknown_no).lines)
        queue_suggestions(self.waiting)
        wait_for(self.waiting.glyphs.exists)

    def seconds_to_learn(self) -> float | None:
        start = time.monotonic()
        import_transcription(self.taught, self.labels, None, "verified")
        while time.monotonic() - start < PATIENCE_SECONDS:
            if self.waiting.glyphs.filter(text=UNKNOWN_NO).exists():
                return time.monotonic() - start
            time.sleep(1)
        return None


def measure(glyphs: int, volunteers: int, seconds: int, view: str, scans: int) -> None:
    with throwaway.filled_database(glyphs):
        [size] = connection.cursor().execute("SELECT pg_database_size(current_database())").fetchone()
    with Site(throwaway.DATA, **NO_TRAINING, **FOR_A_CROWD) as site, ThreadPoolExecutor(1) as beside:
        collection, admin = Collection.objects.get(), make_user(is_superuser=True)
        crowd, lesson = Crowd(site, collection, volunteers, types=view == "text"), Lesson()
        batch = begin_import(admin, make_collection())
        for number, scan in enumerate(varied_scans(scans)):
            scan.seek(0)
            add_upload(batch, number, scan.name, scan, scan.size)
        time.sleep(SETTLING_SECONDS)
        with crowd:
            time.sleep(volunteers / ARRIVALS_A_SECOND)
            jobs = [queue_import(batch).job_id, start_export(admin, collection, "jsonl", site.url).job_id]
            time.sleep(SETTLING_SECONDS)
            pids = site.pids() | {"Locust": crowd.locust.pid}
            before, start = {name: cpu_seconds(pid) for name, pid in pids.items()}, time.time()
            learning = beside.submit(lesson.seconds_to_learn)
            time.sleep(seconds)
            cpu = {name: cpu_seconds(pid) - before[name] for name, pid in pids.items()}
            others = [f"{job.kind} {job.state}, {job.done} of {job.total}" for job in Job.objects.filter(pk__in=jobs)]
            learned = learning.result()
        acknowledged, lost = crowd.acknowledged_and_lost()
        print(site.log.read_text())
    by_name = defaultdict(list)
    for timing in crowd.timings(start):
        if timing.at < start + seconds:
            by_name[timing.name].append(timing.milliseconds)
    print(f"{glyphs:,} glyphs ({size / 2**20:,.0f} MB), {volunteers} simulated volunteers, {seconds} s")
    for name, times in by_name.items():
        median, p95, p99 = np.percentile(times, (50, 95, 99))
        print(f"{name:8} {len(times) / seconds:6.1f}/s  median {median:5.0f} ms  95% {p95:5.0f} ms  99% {p99:5.0f} ms")
    print("CPU, in % of one core:", ", ".join(f"{name} {100 * used / seconds:.0f}" for name, used in cpu.items()))
    print("At the end of that time:", "; ".join(others))
    print("From verifying to a better suggestion:", f"{learned:.0f} s" if learned else f"over {PATIENCE_SECONDS} s")
    print(f"errors {sum(not timing.ok for timing in crowd.timings())}, acknowledged {acknowledged:,}, lost {lost}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--glyphs", type=int, default=5_000_000)
    parser.add_argument("--volunteers", type=int, default=400)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--view", choices=["text", "glyph"], default="text", help="the view that they work in")
    parser.add_argument("--scans", type=int, default=600, help="how many are imported meanwhile")
    measure(**vars(parser.parse_args()))
