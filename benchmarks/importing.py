"""Times `fudeato import` on a fresh site, from sending the files until every page has its tiles and suggestions.

python -m benchmarks.importing [book] [tenfold] [scroll]

book     the images of a folder
tenfold  the same, and then ten copies of them on another fresh site
scroll   one JPEG of 300 megapixels, pasted together from those images
"""

import argparse
import json
import math
import tempfile
import threading
import time
from collections import Counter
from contextlib import suppress
from itertools import cycle, islice
from pathlib import Path

import psutil
import pyvips

from tests.support.processes import Site

GENJI = Path(__file__).resolve().parents[2] / "shared/data/pages/genji/images"
LONGEST_JPEG_SIDE = 65_500
FIGURES = ("book", "tenfold", "scroll")


class Memory:
    """Samples the resident memory of the two workers that an import uses, ten times a second."""

    def __init__(self, site: Site) -> None:
        children = psutil.Process(site.process.pid).children()
        self._workers = {each.cmdline()[-1]: each for each in children if each.cmdline()[-1] in ("transfers", "pages")}
        self._ended = threading.Event()
        self.peak_mb: Counter[str] = Counter()

    def __enter__(self) -> "Memory":
        threading.Thread(target=self._sample, daemon=True).start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._ended.set()
        if not all(worker.is_running() for worker in self._workers.values()):
            raise SystemExit("A worker died, so its memory was not measured to the end.")

    def _sample(self) -> None:
        while not self._ended.wait(0.1):
            with suppress(psutil.Error):
                now = {queue: worker.memory_info().rss // 2**20 for queue, worker in self._workers.items()}
                self.peak_mb |= Counter(now, together=sum(now.values()))


def measure(source: Path) -> dict[str, object]:
    with tempfile.TemporaryDirectory() as data, Site(data, FUDEATO_SAMPLE="0") as site, Memory(site) as memory:
        started = time.monotonic()
        ended = site.run("import", source, "--collection", "Benchmark")
        seconds = time.monotonic() - started
        if ended.returncode:
            raise SystemExit(ended.stderr + site.log.read_text())
    return {"seconds": round(seconds, 1), "peak_mb": memory.peak_mb, "said": ended.stdout.splitlines()[-1]}


def write_copies(images: list[Path], copies: int, folder: Path) -> Path:
    """Each ends in bytes of its own, so that the storage cannot keep one file for all."""
    folder.mkdir()
    for copy in range(copies):
        for image in images:
            (folder / f"{copy}-{image.name}").write_bytes(image.read_bytes() + bytes([copy]))
    return folder


def write_scroll(images: list[Path], megapixels: float, path: Path) -> Path:
    first = pyvips.Image.new_from_file(str(images[0]))
    count = math.ceil(megapixels * 10**6 / (first.width * first.height))
    rows = math.ceil(count / (LONGEST_JPEG_SIDE // first.width))
    across = math.ceil(count / rows)
    sheets = [
        pyvips.Image.new_from_file(str(each), access="sequential") for each in islice(cycle(images), rows * across)
    ]
    scroll = pyvips.Image.arrayjoin(sheets, across=across, hspacing=first.width, vspacing=first.height, background=230)
    scroll.crop(0, 0, min(scroll.width, math.ceil(megapixels * 10**6 / scroll.height)), scroll.height).jpegsave(
        str(path)
    )
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("figures", nargs="*", metavar="FIGURE", help="default: all")
    parser.add_argument("--images", type=Path, default=GENJI, metavar="DIR", help="a folder of JPEG pages")
    parser.add_argument("--pages", type=int, metavar="N", help="use only the first N")
    parser.add_argument("--megapixels", type=float, default=300, metavar="N", help="of the scroll")
    args = parser.parse_args()
    figures, images = set(args.figures or FIGURES), sorted(args.images.glob("*.jpg"))[: args.pages]
    if not images or not figures <= set(FIGURES):
        parser.error(f"choose among {', '.join(FIGURES)}, and give a folder with JPEG files")
    with tempfile.TemporaryDirectory() as scratch:
        sources = {}
        if figures & {"book", "tenfold"}:
            sources["book"] = write_copies(images, 1, Path(scratch) / "book")
        if "tenfold" in figures:
            sources["tenfold"] = write_copies(images, 10, Path(scratch) / "tenfold")
        if "scroll" in figures:
            sources["scroll"] = write_scroll(images, args.megapixels, Path(scratch) / "scroll.jpg")
        for figure, source in sources.items():
            print(json.dumps({"figure": figure} | measure(source)), flush=True)


if __name__ == "__main__":
    main()
