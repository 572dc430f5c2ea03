"""Harm and help of the tag method: errors with it off and on, on labelled pages and on composed lines."""

import argparse
import random
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from benchmarks.methods.composing import glyph_samples, page_of_texts
from fudeato_ocr import pipeline
from fudeato_ocr.images import Scan
from fudeato_ocr.lexicon import places
from fudeato_ocr.lexicon.calendar import era_names, era_years, month_of, signs_of
from fudeato_ocr.lexicon.vocabularies.phrases import PHRASES
from fudeato_ocr.page import Page
from fudeato_ocr.pipeline import Reader
from fudeato_ocr.profiles import Profile, ReadOptions
from fudeato_ocr.training.data.ledger_columns import Samples
from fudeato_ocr.training.evaluate import Score
from fudeato_ocr.training.labelled_pages import read_labelled_pages

MEASURING = {"dev": 1, "ansei-dev": 1, "handscroll-dev": 1, "ledger": 5}
TRAINING = {"text-only": 1, "ansei-train": 2, "handscroll-train": 1}
"""Folders of pages, and every how many of them are read."""
COLUMNS = 6


def numeral(number: int, digits: str = "一二三四五六七八九", ten: str = "十") -> str:
    places_of = ((number // 100, "百"), (number // 10 % 10, ten))
    written = "".join((digits[count - 1] if count > 1 else "") + name for count, name in places_of if count)
    return written + (digits[number % 10 - 1] if number % 10 else "")


def date(rng: random.Random, slip: int = 0) -> str:
    """Of the Edo period, with a zodiac sign, which is `slip` years off."""
    year = rng.randrange(1615, 1868)
    era = rng.choice([era for era in era_names() if year in era_years(era)])
    count, signs = year - era_years(era)[0] + 1, signs_of(year + slip)[rng.random() < 0.7 :]
    number = rng.randint(1, 12)
    is_leap = bool(month_of(year, number, is_leap=True))
    month = rng.choice({1: ["正"], 11: ["十一", "霜"], 12: ["十二", "極"]}.get(number, [numeral(number)]))
    day = numeral(rng.randint(2, 29)).replace("二十", "廿") + "日"
    day = rng.choices(["", "朔日", "晦日", day], [2, 1, 1, 8])[0]
    ending = rng.choice([signs + "年", "年" + signs])
    return f"{era}{'元' if count == 1 else numeral(count)}{ending}{'閏' * is_leap}{month}月{day}"


def amount(rng: random.Random) -> str:
    sign, units = rng.choice(
        [
            ("金", {"両": 120, "分": 3, "朱": 3}),
            ("銀", {"貫": 9, "匁": 999, "分": 9, "厘": 9}),
            ("銭", {"貫": 30, "文": 999}),
            ("米", {"石": 200, "斗": 9, "升": 9, "合": 9}),
            ("田", {"町": 3, "反": 9, "畝": 9, "歩": 29}),
        ]
    )
    kept = sorted(rng.sample(range(len(units)), rng.randint(2, len(units))))
    parts = (list(units.items())[index] for index in kept)
    return sign + "".join(numeral(rng.randint(1, most), "壱弐三四五六七八九", "拾") + unit for unit, most in parts)


def place(rng: random.Random) -> str:
    district = rng.choice(sorted(places.districts()))
    return rng.choice(["", district, places.districts()[district][0] + district]) + rng.choice(
        sorted(places.villages_of(district))
    )


def unknown_village(rng: random.Random) -> str:
    """One that the register lacks, which the method must not turn into one that it has."""
    first, second = rng.sample(sorted(name for name in places.villages_of(rng.choice(["多摩郡", "蒲原郡"]))), 2)
    return f"{name}名主" if not places.is_place(name := first[0] + second[-2:]) else unknown_village(rng)


KINDS: dict[str, Callable[[random.Random], str]] = {
    "dates": date,
    "dates with a wrong sign": lambda rng: date(rng, rng.randint(1, 11)),
    "amounts": amount,
    "places": place,
    "villages that the register lacks": unknown_village,
    "stock phrases": lambda rng: "".join(rng.sample(PHRASES, 3)),
}


def both_ways(reader: Reader, scan: Scan, options: ReadOptions) -> tuple[Page, Page]:
    return reader.read(scan, replace(options, finds_words=False)), reader.read(scan, options)


def composed(reader: Reader, kind: str, samples: Samples, count: int, rng: random.Random, wear: float) -> None:
    texts: list[str] = []
    while len(texts) < count:
        if set(text := KINDS[kind](rng)) <= samples.keys():
            texts.append(text)
    errors: list[list[int]] = [[], []]
    for start in range(0, count, COLUMNS):
        written = texts[start : start + COLUMNS]
        pages = both_ways(reader, page_of_texts(written, samples, rng, wear), ReadOptions(Profile.DOCUMENT))
        for found, page in zip(errors, pages, strict=True):
            found += [_errors(text, [line.text for line in page.lines]) for text in written]
    (off, on), length = errors, len("".join(texts))
    print(f"{count} composed {kind}: wrong {sum(map(bool, off))} -> {sum(map(bool, on))}", end=", ")
    print(f"of which spoilt {sum(not a and b > 0 for a, b in zip(off, on, strict=True))}", end="; ")
    print(f"cer {sum(off) / length:.4f} -> {sum(on) / length:.4f}", flush=True)


def _errors(text: str, lines: Sequence[str]) -> int:
    return min(Levenshtein.distance(text, line) for line in ["", *lines])


def labelled(reader: Reader, folder: Path, every: int) -> None:
    spent, with_words = [0.0], pipeline.with_words

    def timed(*arguments: object) -> object:
        start = time.process_time()
        line = with_words(*arguments)
        spent[0] += time.process_time() - start
        return line

    pipeline.with_words, start = timed, time.process_time()
    pages = [page for page in read_labelled_pages(folder) if page.text][::every]
    read = [both_ways(reader, Scan.open(page.image), ReadOptions()) for page in pages]
    pipeline.with_words, share = with_words, 2 * spent[0] / (time.process_time() - start)
    off, on = (Score.of(zip(pages, way, strict=True)).counts for way in zip(*read, strict=True))
    changed = sum(a.text != b.text for before, after in read for a, b in zip(before.lines, after.lines, strict=True))
    print(f"{folder.name}: {off['errors']} -> {on['errors']} errors in {on['characters']} characters", end="; ")
    print(f"{changed} lines changed; {share:.1%} of the processor time", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with pages/ and glyphs/")
    parser.add_argument("--training", action="store_true", help="training pages and glyphs, for choosing settings")
    parser.add_argument("--only", choices=("pages", "composed"))
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS), help="of composed lines")
    parser.add_argument("--lines", type=int, default=120, help="composed lines of each kind")
    parser.add_argument("--model", type=Path)
    args = parser.parse_args()
    shipped = Reader.load(args.model)
    for name, step in (TRAINING if args.training else MEASURING).items() if args.only != "composed" else ():
        labelled(shipped, args.data / "pages" / name, step)
    glyphs = glyph_samples(args.data, seen=args.training) if args.only != "pages" else {}
    for name in args.kinds if glyphs else ():
        composed(shipped, name, glyphs, args.lines, random.Random(args.training), wear=float(args.training))
