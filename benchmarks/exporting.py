"""Time and peak memory of `fudeato export` on simulated glyphs. Start-up counts; the database's memory does not.

python -m benchmarks.exporting [--glyphs 1000000 10000000] [--format jsonl]
"""

import argparse
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.simulated_site import DATA, filled_database
from tests.support.processes import FUDEATO


def measure(glyphs, format_name):
    with TemporaryDirectory(dir=DATA) as out:
        options = ["--collection", str(glyphs), "--format", format_name, "--include", "all", "--out", out]
        start, peak = time.perf_counter(), 0
        process = psutil.Popen([*FUDEATO, "export", *options], stdout=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        seconds = time.perf_counter() - start
        assert process.returncode == 0
        size = sum(path.stat().st_size for path in Path(out).rglob("*.*"))
        if format_name == "jsonl":
            with (Path(out) / "glyphs.jsonl").open("rb") as rows:
                assert sum(1 for _ in rows) == glyphs
    print(f"{glyphs:,} glyphs as {format_name}: {seconds:.1f} s, {peak / 1e6:.0f} MB peak, {size / 1e6:.0f} MB written")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--glyphs", type=int, nargs="+", default=[1_000_000, 10_000_000], help="multiples of 250")
    parser.add_argument("--format", default="jsonl")
    args = parser.parse_args()
    with filled_database(*args.glyphs):
        for glyphs in args.glyphs:
            measure(glyphs, args.format)


if __name__ == "__main__":
    main()
