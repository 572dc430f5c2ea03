"""Warm pages a second, decoding the JPEG included, and peak memory: Fudeato against RapidOCR in one run.

    python benchmarks/reading.py PAGES/images [--rapidocr-python OTHER_VENV/bin/python] [--rounds N]

RapidOCR brings its own OpenCV, so install it in another environment: pip install rapidocr onnxruntime.
Each reader runs in a process of its own, with its default threads.
"""

import argparse
import json
import resource
import statistics
import subprocess
import sys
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
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return {"pages_a_second": round(len(images) / statistics.median(seconds[1:]), 2), "peak_megabytes": round(peak)}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("images", type=Path)
    parser.add_argument("--rapidocr-python", help="a Python that has RapidOCR")
    parser.add_argument("--rounds", type=int, default=2, help="timed passes after one warm-up pass")
    parser.add_argument("--only", choices=["fudeato", "rapidocr"], help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.only:
        print(json.dumps(measure(args.only, sorted(args.images.glob("*.jpg")), args.rounds)))
        return
    results = {}
    for name, python in (("fudeato", sys.executable), ("rapidocr", args.rapidocr_python)):
        if python:
            command = [python, __file__, args.images, "--rounds", str(args.rounds), "--only", name]
            results[name] = json.loads(subprocess.check_output(command).splitlines()[-1])
            print(name, results[name])
    if len(results) == 2:
        print(f"{results['fudeato']['pages_a_second'] / results['rapidocr']['pages_a_second']:.1f} times as fast")


if __name__ == "__main__":
    main()
