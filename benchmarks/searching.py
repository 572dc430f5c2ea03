"""Latency of /api/v1/search/ over HTTP, 20 hits an answer, on simulated glyphs. One query at a time, after a warm-up.

python -m benchmarks.searching [--glyphs 5000000] [--queries 600]
"""

import argparse
import random
import time
from collections import defaultdict
from importlib import import_module
from itertools import chain

import httpx
import numpy as np

from benchmarks.simulated_site import DATA, filled_database
from tests.support.processes import Site

WARM_UP = 30


def queries(glyphs, count):
    """Stretches of the corpus, and pairs of its characters drawn apart, many of which occur nowhere."""
    simulated = import_module("benchmarks.simulated_corpus")
    texts, draw = simulated.simulated_texts(glyphs // simulated.GLYPHS_A_PAGE), random.Random(1)
    for _ in range(count):
        length, start = draw.choice([0, 1, 2, 3, 4, 8]), draw.randrange(simulated.GLYPHS_A_PAGE - 8)
        text = draw.choice(texts)[start : start + length] or "".join(draw.choice(texts)[start] for _ in range(2))
        options = {name: draw.random() < 0.5 for name in ("fold_kanji", "fold_kana", "fold_variants")}
        options["include"] = draw.choice(["verified", "all"])
        yield f"{length} characters" if length else "random pair", {"q": text} | options


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--glyphs", type=int, default=5_000_000)
    parser.add_argument("--queries", type=int, default=600)
    args = parser.parse_args()
    with filled_database(args.glyphs):
        asked = list(queries(args.glyphs, WARM_UP + args.queries))
    results = defaultdict(list)
    with Site(DATA, FUDEATO_API_ANONYMOUS_RATE="100000") as site, httpx.Client(timeout=60, trust_env=False) as client:
        for number, (kind, query) in enumerate(asked):
            start = time.perf_counter()
            hits = client.get(f"{site.url}/api/v1/search/", params=query).raise_for_status().json()["results"]
            if number >= WARM_UP:
                results[kind].append((1000 * (time.perf_counter() - start), len(hits)))
    for kind, rows in [*sorted(results.items()), ("all", list(chain(*results.values())))]:
        milliseconds, hits = np.array(rows).T
        median, slow, slowest = np.percentile(milliseconds, [50, 95, 100])
        print(f"{kind:14} median {median:4.0f} ms, 95% {slow:4.0f} ms, max {slowest:4.0f} ms, {hits.mean():4.1f} hits")


if __name__ == "__main__":
    main()
