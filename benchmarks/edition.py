"""Time and peak memory of a printed edition of simulated pages: python -m benchmarks.edition SCAN [--pages 1000]

Each page has 250 characters. Documents have two pages each, as village papers do, and share one real scan.
"""

import benchmarks.simulated_site as throwaway  # isort: skip

import argparse
import os
import subprocess
import time
from pathlib import Path

from benchmarks.simulated_corpus import GLYPHS_A_PAGE
from fudeato.library.models import Document, Page
from fudeato.library.pictures import store_pyramid
from fudeato_ocr.images import Scan
from tests.support.processes import FUDEATO


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scan", type=Path)
    parser.add_argument("--pages", type=int, default=1000)
    args = parser.parse_args()
    with throwaway.filled_database(glyphs := args.pages * GLYPHS_A_PAGE):
        scan, pages = Scan.open(args.scan), list(Page.objects.values_list("pk", flat=True))
        Page.objects.update(pyramid=store_pyramid(scan, scan.streamed()), width=scan.width, height=scan.height)
        for start in range(0, len(pages), 2):
            document = Document.objects.create(collection=Document.objects.first().collection, title="覚")
            Page.objects.filter(pk__in=pages[start : start + 2]).update(document=document)
        for options in (["pdf"], ["docx"], ["pdf", "--scans"], ["docx", "--scans"]):
            command = ["export", "--collection", str(glyphs), "--include", "all", "--out", f"{throwaway.DATA}/out"]
            start = time.perf_counter()
            export = subprocess.Popen([*FUDEATO, *command, "--format", *options], stdout=subprocess.DEVNULL)
            _, status, used = os.wait4(export.pid, 0)
            assert status == 0
            seconds, processor = time.perf_counter() - start, used.ru_utime + used.ru_stime
            print(*options, f"{seconds:.0f} s ({processor:.0f} s of processor time), {used.ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
