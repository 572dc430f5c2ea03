"""Breaks each part of a site in turn, under load: python -m benchmarks.faults

The disk is filled only when TMPDIR is on a file system of its own with under 4 GB free, such as a tmpfs.
"""

import benchmarks.simulated_site as throwaway  # isort: skip

import argparse
import math
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import httpx
from django import db
from django.core.files import File
from django.db import transaction
from django.db.models import Count

from benchmarks.crowd import Crowd
from benchmarks.load import NO_TRAINING
from fudeato.intake.sample_collection import PAGES
from fudeato.intake.start_import import start_import
from fudeato.jobs import broker
from fudeato.jobs.models import Job, JobState
from fudeato.library.models import Collection, Page
from fudeato.rows import run as run_sql
from fudeato.transcription.leases import take_lease
from fudeato.transcription.models import PageProgress
from fudeato.transcription.progress import lock_page
from tests.support.corpora import import_koji
from tests.support.factories import make_collection, make_document, make_user
from tests.support.learning import sample_page, sample_text, text_of
from tests.support.processes import Site, wait_for

OUTAGE_SECONDS = 8
TYPED = "Typed text"
SMALL_DISK = 4 * 2**30
ENDLESS_KINDS = ("learning.refresh",)
"""There is always one of these while volunteers work."""


def kill(site: Site, name: str) -> None:
    """The supervisor is paused, or the part would be back before anyone missed it."""
    site.process.send_signal(signal.SIGSTOP)
    os.killpg(site.pids()[name], signal.SIGKILL)
    time.sleep(OUTAGE_SECONDS)
    site.process.send_signal(signal.SIGCONT)


def kill_at_work(site: Site, queue: str) -> None:
    wait_for(Job.objects.filter(queue=queue, state=JobState.RUNNING).exclude(kind__in=ENDLESS_KINDS).exists)
    kill(site, f"{queue} worker")


def kill_while_aligning(site: Site) -> None:
    """The page is held locked, so the worker dies with the boxes found and not yet stored."""
    page, user = sample_page(make_document(make_collection(name=TYPED)), 0), make_user()
    import_koji(page, sample_text(0), "confirmed")
    take_lease(user, page)
    with transaction.atomic():
        assert lock_page(page).unaligned, "The page was aligned before it could be locked."
        wait_for(lambda: run_sql("SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))"))
        kill(site, "pages worker")


def check_alignment() -> bool:
    page = Page.objects.get(document__collection__name=TYPED)
    wait_for(PageProgress.objects.filter(page=page, unaligned=0).exists, 600)
    boxes, is_whole = page.glyphs.all().with_sure_boxes().count(), text_of(page) == sample_text(0)
    print(f"the interrupted page's text is {'whole' if is_whole else 'CHANGED'}, and has {boxes} sure boxes")
    return is_whole and boxes > 0.8 * len(sample_text(0))


def kill_while_upgrading(glyphs: int) -> bool:
    """It needs a database of version 1.0, and so has a throwaway site of its own."""
    print("kill -9 the upgrade from version 1.0, halfway:", flush=True)
    command = [sys.executable, "-m", "benchmarks.migrating", "--kill", f"--glyphs={glyphs}"]
    return subprocess.run(command, check=False).returncode == 0


def wipe_broker(_site: Site) -> None:
    for _ in range(OUTAGE_SECONDS * 10):
        broker.connection().flushall()
        time.sleep(0.1)


def fill_disk(site: Site) -> None:
    """The outage counts from the first write that is refused."""
    ballast, end = site.data / "ballast", math.inf
    with ballast.open("wb", buffering=0) as file:
        while time.time() < end:
            try:
                file.write(bytes(2**22))
            except OSError:
                end = min(end, time.time() + 2 * OUTAGE_SECONDS)
                time.sleep(0.01)
    ballast.unlink()


FAULTS = {
    "kill -9 the web server": partial(kill, name="web server"),
    "kill -9 the importing worker": partial(kill_at_work, queue="transfers"),
    "kill -9 the reading worker": partial(kill_at_work, queue="pages"),
    "kill -9 the aligning worker": kill_while_aligning,
    "kill -9 the broker": partial(kill, name="broker"),
    "kill -9 the database": partial(kill, name="database"),
    "wipe the broker": wipe_broker,
    "fill the disk": fill_disk,
}


def is_healthy(site: Site) -> bool:
    with suppress(httpx.TransportError):
        return httpx.get(f"{site.url}/healthz", trust_env=False).status_code == 200
    return False


def inflict(name: str, site: Site, crowd: Crowd) -> bool:
    """Starts an import, so that jobs are under way, then breaks something. Says whether saving went on as it should."""
    start_import(None, Collection.objects.create(name=name), [File(p.open("rb"), p.name) for p in PAGES.glob("*.jpg")])
    start = time.time()
    FAULTS[name](site)
    end = time.time()
    wait_for(lambda: is_healthy(site) and any(each.ok and each.name == "save" for each in crowd.timings(end)))
    db.connection.close()
    saves = [each.ok for each in crowd.timings(start) if each.name in ("save", "review") and each.at < end]
    print(
        f"{name:30} {sum(saves):4} of {len(saves):4} saves went through; well {time.time() - end:.0f} s after its end"
    )
    return all(saves) or not ("broker" in name or "worker" in name)


def check_jobs(names: list[str]) -> bool:
    unfinished = Job.objects.exclude(state=JobState.DONE).exclude(kind__in=ENDLESS_KINDS)
    wait_for(lambda: not unfinished.exclude(state=JobState.FAILED).exists(), 600)
    pages = Page.objects.filter(document__collection__name__in=names).annotate(count=Count("glyphs"))
    readings = [sorted(pages.filter(document__collection__name=name).values_list("name", "count")) for name in names]
    interrupted = Job.objects.filter(attempt__gt=1).count()
    print(f"jobs run again {interrupted}, failed {list(unfinished.values_list('kind', 'error'))}")
    print(f"pages and their glyphs after each fault: {set(map(tuple, readings))}")
    is_whole = len(readings[0]) == len(list(PAGES.glob("*.jpg"))) and all(count for _, count in readings[0])
    return is_whole and not unfinished.exists() and all(reading == readings[0] for reading in readings)


def run(glyphs: int, volunteers: int) -> bool:
    names = list(FAULTS)
    if shutil.disk_usage(throwaway.DATA).free > SMALL_DISK:
        print(f"Not tried: {names.pop()}, because {Path(throwaway.DATA).parent} is too large.")
    with throwaway.filled_database(glyphs):
        collection = Collection.objects.get()
    with Site(throwaway.DATA, **NO_TRAINING, FUDEATO_LOG_LEVEL="CRITICAL") as site:
        with Crowd(site, collection, volunteers) as crowd:
            time.sleep(20)
            checks = [inflict(name, site, crowd) for name in names]
        checks += [check_jobs(names), check_alignment()]
        acknowledged, lost = crowd.acknowledged_and_lost()
    print(f"acknowledged {acknowledged:,}, lost {lost}")
    return kill_while_upgrading(glyphs) and all(checks) and acknowledged > 0 and lost == 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--glyphs", type=int, default=500_000)
    parser.add_argument("--volunteers", type=int, default=200)
    sys.exit(0 if run(**vars(parser.parse_args())) else "FAILED")
