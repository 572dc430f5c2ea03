"""Simulated volunteers save every 2 s and open pages: python -m benchmarks.load [--glyphs N] [--volunteers N]"""

import benchmarks.simulated_site as throwaway  # isort: skip

import argparse
import time
from collections import defaultdict

import numpy as np
from django.db import connection

from benchmarks.crowd import ARRIVALS_A_SECOND, Crowd
from fudeato.library.models import Collection
from tests.support.processes import Site

SETTLING_SECONDS = 15
# Otherwise a training run on the simulated glyphs would be part of the load.
NO_TRAINING = {"FUDEATO_RETRAIN_MIN_GLYPHS": "1e12"}


def measure(glyphs: int, volunteers: int, seconds: int) -> None:
    with throwaway.filled_database(glyphs):
        [size] = connection.cursor().execute("SELECT pg_database_size(current_database())").fetchone()
    with Site(throwaway.DATA, **NO_TRAINING) as site:
        crowd = Crowd(site, Collection.objects.get(), volunteers)
        time.sleep(SETTLING_SECONDS)
        with crowd:
            time.sleep(volunteers / ARRIVALS_A_SECOND + SETTLING_SECONDS)
            start = time.time()
            time.sleep(seconds)
        acknowledged, lost = crowd.acknowledged_and_lost()
        print(site.log.read_text())
    by_name = defaultdict(list)
    for timing in crowd.timings(start):
        by_name[timing.name].append(timing.milliseconds)
    print(f"{glyphs:,} glyphs ({size / 2**20:,.0f} MB), {volunteers} simulated volunteers, {seconds} s")
    for name, times in by_name.items():
        median, p95, p99 = np.percentile(times, (50, 95, 99))
        print(f"{name:8} {len(times) / seconds:6.1f}/s  median {median:5.0f} ms  95% {p95:5.0f} ms  99% {p99:5.0f} ms")
    print(f"errors {sum(not timing.ok for timing in crowd.timings())}, acknowledged {acknowledged:,}, lost {lost}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--glyphs", type=int, default=5_000_000)
    parser.add_argument("--volunteers", type=int, default=200)
    parser.add_argument("--seconds", type=int, default=60)
    measure(**vars(parser.parse_args()))
