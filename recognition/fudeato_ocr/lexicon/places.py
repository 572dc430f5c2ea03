"""The provinces, districts and villages of the Tenpō register. The table is read when it is first needed."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cache

from fudeato_ocr.lexicon.facts import table

# The register as it was transcribed lacks 対馬, and the others date from 1869.
_OTHER_PROVINCES = ("対馬国", "磐城国", "岩代国", "陸前国", "陸中国", "羽前国", "羽後国")
_SHORT_NAMES = (
    "城和河泉摂伊勢志尾三遠駿甲豆相武房総常江濃飛信上野奥羽若越加能佐丹但因伯雲石隠播作備芸防長紀淡阿讃予土筑豊肥日隅薩"
)
"""Each stands for a province before 州."""


@cache
def provinces() -> tuple[str, ...]:
    listed = dict.fromkeys(key.split(" ")[0] for key in table("places"))
    return (*listed, *_OTHER_PROVINCES, *(f"{first}州" for first in _SHORT_NAMES))


@cache
def districts() -> Mapping[str, tuple[str, ...]]:
    """Each with the provinces that have a district of that name."""
    found: dict[str, tuple[str, ...]] = {}
    for province, district in (key.split(" ") for key in table("places")):
        if district:
            found[district] = (*found.get(district, ()), province)
    return found


@cache
def villages() -> Counter[str]:
    """Each with the number of districts that have a village of that name."""
    return Counter(" ".join(table("places").values()).split(" "))


@cache
def villages_of(district: str) -> frozenset[str]:
    lists = (table("places")[f"{province} {district}"] for province in districts()[district])
    return frozenset(" ".join(lists).split(" "))


@cache
def by_ending() -> Mapping[str, list[str]]:
    """Every name, under its last two characters."""
    found = defaultdict(list)
    for name in (*provinces(), *districts(), *villages()):
        found[name[-2:]].append(name)
    return dict(found)


def is_place(name: str) -> bool:
    return name in villages() or name in districts() or name in provinces()
