"""Counts the tags in real transcriptions, and draws a sample of each kind to read."""

import argparse
import gzip
import json
import random
import re
from collections import defaultdict
from pathlib import Path

from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.lexicon.tagging import find_tags

_LOOKS_LIKE = {
    "date": re.compile("[一二三四五六七八九十正極霜]月[一二三四五六七八九十廿朔晦]{1,3}日"),
    "amount": re.compile("[一二三四五六七八九十壱弐拾百千](?:両|匁|石|貫|朱|畝)"),
}
"""Loose patterns, to draw lines in which something may have been missed."""


def lines_of(path: Path) -> list[str]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        if ".jsonl" not in path.suffixes:
            return file.read().splitlines()
        return [line.text for row in file for line in read_koji(json.loads(row)["text"]).lines]


def report(path: Path, size: int, rng: random.Random) -> None:
    found, loose, lines = defaultdict(list), defaultdict(list), lines_of(path)
    for line in lines:
        tags = find_tags(line)
        for start, end, kind, value, unit in tags:
            shown = f"{line[max(start - 4, 0) : start]}[{line[start:end]}]{line[end : end + 2]} {value or ''}{unit}"
            found[kind].append(shown)
        for kind, match in ((kind, match) for kind, pattern in _LOOKS_LIKE.items() for match in pattern.finditer(line)):
            is_found = any(tag.start < match.end() <= tag.end for tag in tags)
            loose[kind].append("" if is_found else line[max(match.start() - 5, 0) : match.end() + 3])
    print(f"{path.name}: {len(lines)} lines")
    for kind, tags in found.items():
        print(f"{len(tags)} of kind {kind}:", " | ".join(rng.sample(tags, min(size, len(tags)))))
    for kind, matches in loose.items():
        missed = list(filter(None, matches))
        print(f"{len(missed)} of {len(matches)} loose matches for {kind} have no tag:", " | ".join(missed[:size]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("texts", type=Path, nargs="+", help="gzipped plain text, or JSON Lines with Koji under 'text'")
    parser.add_argument("--sample", type=int, default=25)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    for text in args.texts:
        report(text, args.sample, random.Random(args.seed))
