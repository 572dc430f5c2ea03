"""Gathers the kanji's readings from a dictionary and from transcribed ruby."""

import bz2
import json
import math
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise, product
from pathlib import Path

from fudeato_ocr import kana
from fudeato_ocr.errors import InputError
from fudeato_ocr.formats.koji import read_koji
from fudeato_ocr.formats.tables import decode_text
from fudeato_ocr.lexicon.readings import LONGEST
from fudeato_ocr.spans import SpanKind
from fudeato_ocr.transcription import Line, Piece, Run, flattened, nested

Counts = dict[str, dict[str, float]]

_DICTIONARY_COUNT = 6.0
"""A kanji's readings in the dictionary together count as this many in transcriptions."""
_LONGEST_WORD = 4
_RAREST_SPELLING = 0.08
_SYLLABLES = {unicodedata.name(sound).split()[-1]: sound for sound in kana.HIRAGANA}
_UNVOICED = str.maketrans("GZDBPF", "KSTHHH")
_HEPBURN = {"SHI": "SI", "JI": "SI", "CHI": "TI", "TSU": "TU", "SH": "SY", "J": "SY", "CH": "TY"}
_INNER_SPELLINGS = {"わ": "は", "い": "ひ", "う": "ふ", "え": "へゑ", "お": "ほを"}
_FIRST_SPELLINGS = {"い": "ゐ", "え": "ゑ", "お": "を"}
_BEFORE_LONG_O = dict(zip("おこそとのほもよろ", "あかさたなはまやら", strict=True))
_ENDINGS, _BEFORE_RU = "うくすつふむるい", "えけせてねへめれきしちみり"


def dictionary_readings(path: Path) -> Counts:
    """From Unicode's `Unihan_Readings.txt`, packed with bzip2 or not. Earlier readings count for more."""
    try:
        data = path.read_bytes()
        text = decode_text(bz2.decompress(data) if path.suffix == ".bz2" else data)
    except (OSError, ValueError) as error:
        raise InputError(f"{path.name} cannot be read as Unihan's readings: {error}") from error
    counts: Counts = defaultdict(lambda: defaultdict(float))
    for code, kind, listed in re.findall(r"^U\+(\w+)\tkJapanese(Kun|On)\t(.*)", text, re.MULTILINE):
        for rank, romaji in enumerate(listed.split(), 1):
            sounds, is_native = _in_kana(romaji), kind == "Kun"
            for stem, stem_share in _stems(sounds).items() if is_native else [(sounds, 1)]:
                for spelling, share in _old_spellings(stem[:LONGEST], is_native).items() if stem else ():
                    counts[chr(int(code, 16))][spelling] += stem_share * share / rank
    if not counts:
        raise InputError(f"{path.name} holds no kJapaneseKun or kJapaneseOn reading")
    return {kanji: _scaled(each, _DICTIONARY_COUNT) for kanji, each in counts.items()}


def with_transcribed(counts: Counts, koji_pages: str, name: str) -> Counts:
    """Each page is a line of JSON with Koji markup under `text`. A word's ruby is shared out as `counts` suggest."""
    result: Counts = defaultdict(lambda: defaultdict(float))
    for kanji, each in counts.items():
        result[kanji].update(each)
    for (word, sounds), count in Counter(pair for page in _texts(koji_pages, name) for pair in _ruby_of(page)).items():
        for kanji, part in zip(word, _shared_out(word, sounds, counts), strict=True):
            if kana.is_kanji(kanji) and len(part) <= LONGEST:
                # One subject's words fill many pages, and must not drown the other readings.
                result[kanji][part] += count**0.7
    return result


def _texts(lines: str, name: str) -> Iterator[str]:
    for number, line in enumerate(re.split(r"\r?\n|\r", lines), 1):
        try:
            yield str(json.loads(line)["text"]) if line.strip() else ""
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"Line {number} of {name} is no JSON object with a text") from error


def _ruby_of(page: str) -> Iterator[tuple[str, str]]:
    for line in read_koji(unicodedata.normalize("NFC", page)).lines:
        for base, reading in _pairs_in(nested(line.characters)):
            sounds, length = kana.sounds(reading), len(base)
            if 0 < length <= _LONGEST_WORD and length <= len(sounds) <= length * LONGEST:
                yield base, sounds


def _pairs_in(pieces: list[Piece]) -> Iterator[tuple[str, str]]:
    for run in (piece for piece in pieces if isinstance(piece, Run)):
        if run.span.kind == SpanKind.RUBY:
            base, *readings = ("".join(Line(tuple(flattened(part))).text.split()) for part in run.parts)
            yield from ((base, reading) for reading in readings)
        else:
            yield from (pair for part in run.parts for pair in _pairs_in(part))


def _shared_out(word: str, sounds: str, counts: Counts) -> list[str]:
    def plausibility(parts: list[str]) -> float:
        pairs = zip(word, parts, strict=True)
        return math.prod(counts.get(kanji, {}).get(part, 0) + 0.01 / 2 ** abs(len(part) - 2) for kanji, part in pairs)

    ways = combinations(range(1, len(sounds)), len(word) - 1)
    return max(([sounds[a:b] for a, b in pairwise((0, *cuts, len(sounds)))] for cuts in ways), key=plausibility)


def _in_kana(romaji: str) -> str:
    plain = re.sub(r"([KSTP])(?=\1)|T(?=CH)", "TU", romaji)
    plain = re.sub("|".join(_HEPBURN), lambda found: _HEPBURN[found[0]], plain).translate(_UNVOICED)
    plain = re.sub("(?<=[KSTNHMR])Y", "IY", plain)
    return "".join(_SYLLABLES.get(syllable, "") for syllable in re.findall("[KSTNHMYRW]?[AIUEO]|N", plain))


def _stems(word: str) -> dict[str, float]:
    """The dictionary gives whole words, but an ending stands in the line, not in the ruby."""
    if len(word) < 2 or word[-1] not in _ENDINGS:
        return {word: 1}
    if len(word) > 2 and word[-1] in "るい" and word[-2] in _BEFORE_RU:
        return {word: 0.1, word[:-1]: 0.4, word[:-2]: 0.5}
    return {word: 0.4, word[:-1]: 0.6}


def _old_spellings(sounds: str, is_native: bool) -> dict[str, float]:
    """Today's かわ was written かは, and こう often かう."""
    choices = []
    for place, sound in enumerate(sounds):
        others = (_INNER_SPELLINGS if place else _FIRST_SPELLINGS).get(sound, "")
        choice = {sound: 1.0} | dict.fromkeys(others, 0.8 if is_native else 0.3)
        if not is_native and sound in _BEFORE_LONG_O and sounds[place + 1 : place + 2] == "う":
            choice[_BEFORE_LONG_O[sound]] = 1.2
        choices.append(choice.items())
    weights = {"".join(sound for sound, _ in way): math.prod(weight for _, weight in way) for way in product(*choices)}
    return {spelling: share for spelling, share in _scaled(weights, 1).items() if share > _RAREST_SPELLING}


def _scaled(weights: Mapping[str, float], total: float) -> dict[str, float]:
    factor = total / sum(weights.values())
    return {text: weight * factor for text, weight in weights.items()}
