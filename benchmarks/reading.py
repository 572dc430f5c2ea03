"""Warm pages a second, decoding the JPEG included, a cold start, and peak memory: against RapidOCR in one run.

    python benchmarks/reading.py PAGES/images [--rapidocr-python OTHER_VENV/bin/python] [--rounds N]

RapidOCR brings its own OpenCV, so install it in another environment: pip install rapidocr onnxruntime.
Each reader runs in a process of its own, with its default threads.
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
from pathlib import Path


def load(name):
    # Each environment has only one of the two.
    if name == "rapidocr":
        from rapidocr import RapidOCR

        engine = RapidOCR()
        return lambda path: engine(str(path))
    from fudeato_ocr.images import Scan
    from fudeato_ocr.pipeline import Reader

    reader = Reader.load()
    return lambda path: reader.read(Scan.open(path))


def measure(name, images, rounds):
    read, seconds = load(name), []
    for _ in range(1 + rounds):
        start = time.perf_counter()
        for image in images:
            read(image)
        seconds.append(time.perf_counter() - start)
    peak = megabytes(resource.getrusage(resource.RUSAGE_SELF))
    return {"pages_a_second": round(len(images) / statistics.median(seconds[1:]), 2), "peak_megabytes": peak}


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
    args = parser.parse_args()
    images = sorted(args.images.glob("*.jpg"))
    if args.only:
        print(json.dumps(measure(args.only, images, args.rounds)))
        return
    results = {}
    for name, python in (("fudeato", sys.executable), ("rapidocr", args.rapidocr_python)):
        if python:
            command = [python, __file__, args.images, "--rounds", str(args.rounds), "--only", name]
            results[name] = json.loads(subprocess.check_output(command).splitlines()[-1])
            results[name]["cold_seconds"] = whole_command(name, python, images[:1], 3)[0]
            print(name, results[name])
    seconds, peak = whole_command("fudeato", sys.executable, images, 3)
    print(f"fudeato read, {len(images)} pages: {seconds} s, {peak} MB")
    if len(results) == 2:
        print(f"{results['fudeato']['pages_a_second'] / results['rapidocr']['pages_a_second']:.1f} times as fast")


if __name__ == "__main__":
    main()
