"""Simulated volunteers save every 2 s and open pages: python -m benchmarks.load [--glyphs N] [--volunteers N]"""

import benchmarks.simulated_site as throwaway  # isort: skip

import argparse
import time
from collections import defaultdict
from contextlib import suppress

import numpy as np
import psutil
from django.db import connection

from benchmarks.crowd import ARRIVALS_A_SECOND, Crowd
from fudeato.library.models import Collection
from tests.support.processes import Site

SETTLING_SECONDS = 15
# Otherwise a training run on the simulated glyphs would be part of the load.
NO_TRAINING = {"FUDEATO_RETRAIN_MIN_GLYPHS": "1e12"}


def cpu_seconds(pid: int) -> float:
    """Of a process and its descendants, those that have ended too."""
    parent, seconds = psutil.Process(pid), 0.0
    for process in (parent, *parent.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            times = process.cpu_times()
            seconds += times.user + times.system + times.children_user + times.children_system
    return seconds


def measure(glyphs: int, volunteers: int, seconds: int, view: str) -> None:
    with throwaway.filled_database(glyphs):
        [size] = connection.cursor().execute("SELECT pg_database_size(current_database())").fetchone()
    with Site(throwaway.DATA, **NO_TRAINING) as site:
        crowd = Crowd(site, Collection.objects.get(), volunteers, types=view == "text")
        time.sleep(SETTLING_SECONDS)
        with crowd:
            time.sleep(volunteers / ARRIVALS_A_SECOND + SETTLING_SECONDS)
            pids = site.pids() | {"Locust": crowd.locust.pid}
            before, start = {name: cpu_seconds(pid) for name, pid in pids.items()}, time.time()
            time.sleep(seconds)
            cpu = {name: cpu_seconds(pid) - before[name] for name, pid in pids.items()}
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
    print(f"errors {sum(not timing.ok for timing in crowd.timings())}, acknowledged {acknowledged:,}, lost {lost}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--glyphs", type=int, default=5_000_000)
    parser.add_argument("--volunteers", type=int, default=200)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--view", choices=["text", "glyph"], default="text", help="the view that they work in")
    measure(**vars(parser.parse_args()))
