"""Warm pages a second, decoding the JPEG included, a cold start, and peak memory: against RapidOCR in one run.

    python benchmarks/reading.py PAGES/images [--rapidocr-python OTHER_VENV/bin/python] [--rounds N]

RapidOCR brings its own OpenCV, so install it in another environment: pip install rapidocr onnxruntime.
Each reader runs in a process of its own, in two ways: a page at a time with its default threads, and a page on each
core with one thread each, as `fudeato read` does with many pages. The ratio is between each reader's faster way.
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

WAYS = {"a page at a time": [], "a page on each core": ["--side-by-side"]}


def load(name, side_by_side):
    # Each environment has only one of the two.
    if name == "rapidocr":
        from rapidocr import RapidOCR

        engine = RapidOCR(params={"EngineConfig.onnxruntime.intra_op_num_threads": 1} if side_by_side else None)
        return lambda path: engine(str(path))
    from fudeato_ocr.commands._cores import cores_for_each_page
    from fudeato_ocr.images import Scan
    from fudeato_ocr.pipeline import Reader

    with cores_for_each_page(1 if side_by_side else os.cpu_count()):
        reader = Reader.load()
    return lambda path: reader.read(Scan.open(path))


def measure(name, images, rounds, side_by_side):
    read = load(name, side_by_side)
    with ThreadPoolExecutor(os.cpu_count() if side_by_side else 1) as pool:
        list(pool.map(read, images))
        start = time.perf_counter()
        list(pool.map(read, images * rounds))
        seconds = time.perf_counter() - start
    peak = megabytes(resource.getrusage(resource.RUSAGE_SELF))
    return {"pages_a_second": round(len(images) * rounds / seconds, 2), "peak_megabytes": peak}


def whole_command(name, python, images, rounds):
    """Seconds from starting a process until it has read the images, and its peak memory."""
    seconds = []
    with tempfile.TemporaryDirectory() as out:
        ours = ["-m", "fudeato", "read", "--out", out]
        theirs = ["-c", "import sys, rapidocr; [*map(rapidocr.RapidOCR(), sys.argv[1:])]"]
        for _ in range(rounds):
            start = time.perf_counter()
            process = subprocess.Popen(
                [python, *(ours if name == "fudeato" else theirs), *images], stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds.append(time.perf_counter() - start)
            assert status == 0
    return round(statistics.median(seconds), 2), megabytes(usage)


def megabytes(usage):
    return round(usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("images", type=Path)
    parser.add_argument("--rapidocr-python", help="a Python that has RapidOCR")
    parser.add_argument("--rounds", type=int, default=2, help="timed passes after one warm-up pass")
    parser.add_argument("--only", choices=["fudeato", "rapidocr"], help=argparse.SUPPRESS)
    parser.add_argument("--side-by-side", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    images = sorted(args.images.glob("*.jpg"))
    if args.only:
        print(json.dumps(measure(args.only, images, args.rounds, args.side_by_side)))
        return
    results = {}
    for name, python in (("fudeato", sys.executable), ("rapidocr", args.rapidocr_python)):
        if python:
            command = [python, __file__, args.images, "--rounds", str(args.rounds), "--only", name]
            ways = [json.loads(subprocess.check_output(command + way).splitlines()[-1]) for way in WAYS.values()]
            results[name] = max(way["pages_a_second"] for way in ways)
            cold = whole_command(name, python, images[:1], 3)[0]
            print(name, dict(zip(WAYS, ways, strict=True)), f"cold: {cold} s", flush=True)
    seconds, peak = whole_command("fudeato", sys.executable, images, 3)
    print(f"fudeato read, {len(images)} pages: {seconds} s, {peak} MB")
    if len(results) == 2:
        print(f"{results['fudeato'] / results['rapidocr']:.1f} times as fast")


if __name__ == "__main__":
    main()
