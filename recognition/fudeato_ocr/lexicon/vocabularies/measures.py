"""Amounts of rice, gold, silver, copper and land: each place and unit after a larger one."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

from fudeato_ocr.lexicon.vocabularies.tables import START, Link, Pairs, Vocabulary, linked, spelled

_DIGITS = dict.fromkeys("壱弐三四五六七八九", 2.3) | dict.fromkeys("一二", 3.0) | dict.fromkeys("参貳", 4.5)
_PLACES = ("万", "千", "百", "拾十")
_SYSTEMS = {
    ("高", "米"): ("石", "斗", "升", "合", "勺夕", "才"),
    ("金", "金子"): ("両", "分", "朱"),
    ("銀",): ("貫", "匁目", "分", "厘", "毛"),
    ("銭", "永"): ("貫", "文"),
    ("田", "畑", "反別"): ("町", "反段", "畝", "歩"),
}
"""The words that announce each kind of amount, and its units from the largest down."""
_COUNTED_HIGH = "石両貫匁目文町歩"
"""The units that may have tens and hundreds before them."""
_SIGNED, _UNSIGNED, _NEXT_UNIT, _UNIT_LEFT_OUT = 7.0, 8.5, 0.4, 1.5
_TELLING = "石斗升両朱貫匁文反段畝歩"
_NUMERALS = "".join(_DIGITS) + "".join(_PLACES) + "廿"

Words = list[tuple[str, float]]


def links(pairs: Pairs) -> Iterator[Link]:
    places = [_counted(forms, pairs, bare=forms != "万") for forms in _PLACES]
    places[-1].append(("廿", 4.0))
    yield from _descending(places, pairs)
    any_place = [each for words in places for each in words]
    yield from linked([START], [(word, cost + _UNSIGNED + 1) for word, cost in any_place], pairs)
    for signs, units in _SYSTEMS.items():
        counted = [_counted(forms, pairs) for forms in units]
        high = [(w, cost + 1) for forms in units for w, cost in _counted(forms, pairs, True) if w[-1] in _COUNTED_HIGH]
        any_unit = [(word, cost + 1) for words in counted for word, cost in words]
        announced = [(sign, _SIGNED) for sign in signs if spelled(sign, pairs)]
        yield from linked([START], announced + [(w, c + _UNSIGNED) for w, c in any_unit if w[-1] in _TELLING], pairs)
        yield from linked(dict(announced), any_unit + [(word, cost + 1) for word, cost in any_place], pairs)
        yield from linked(dict(any_place), high, pairs)
        yield from linked(
            [word for word, _ in high if word[-1] == "貫"] + list(dict(_counted("畝", pairs))), any_place, pairs
        )
        yield from _descending([_counted(forms, pairs, bare=forms[0] in _COUNTED_HIGH) for forms in units], pairs, 2)


def _descending(ranks: list[Words], pairs: Pairs, shortest: int = 1) -> Iterator[Link]:
    for (high, before), (low, after) in combinations(enumerate(ranks), 2):
        more = _NEXT_UNIT if low == high + 1 else _UNIT_LEFT_OUT
        yield from linked(dict(before), [(word, cost + more) for word, cost in after if len(word) >= shortest], pairs)


def _counted(forms: str, pairs: Pairs, bare: bool = False) -> Words:
    """With each digit before it, and if `bare` with none."""
    words = [(digit + form, cost) for form in forms for digit, cost in _DIGITS.items() if digit + form in pairs]
    return words + [(form, 2.0) for form in forms if bare]


@cache
def _alphabet() -> str:
    return "".join(
        sorted({*_NUMERALS, *(each for item in _SYSTEMS.items() for words in item for each in "".join(words))})
    )


VOCABULARY = Vocabulary(lambda pair: pair[1] in _TELLING and pair[0] in _NUMERALS, _alphabet, links)
