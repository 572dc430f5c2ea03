"""People and places in running text: those of the Tenpō register, and those that their form gives away."""

import re
from collections.abc import Iterator

from fudeato_ocr.lexicon.places import districts, is_place, provinces

Stretch = tuple[int, int]

_KANJI = "々一-鿿\uf900-\ufaff"
_LONGEST_PLACE = 8
_PLACE_END = re.compile("[国郡村州町浦宿]|新田")
_OLD_FORMS = str.maketrans("國澤濱龍藏彌邊衞", "国沢浜竜蔵弥辺衛")
_ROLES = "名主|庄屋|組頭|与頭|年寄|百姓代|百姓|惣代|肝煎|証人|請人|借主|売主|地主|願人|親類|家主|戸長"
_NOT_IN_NAMES = "村郡国町宿殿様印候之者也同御并及年月日両朱匁石斗升合歩畝反代主頭寄姓屋分守組領人男女倅悴父母妻兄弟店"
_NAME_PART = f"(?:(?![{_NOT_IN_NAMES}右左])[{_KANJI}])"
_LONG_ENDING = "[右左]衛門|兵衛|[太次二三四五六七八九十]郎|[太大]夫|之[助丞進介烝]"
_PERSON = re.compile(f"(?:[太次二三四五六七八九十]郎|{_NAME_PART}{{1,2}})(?:{_LONG_ENDING})(?:[右左]衛門|兵衛)?")
_SHORT_NAME = f"{_NAME_PART}{{1,2}}[助介蔵吉七八六平次治作松内市]"
_IN_A_ROLE = re.compile(f"(?:(?:{_ROLES})\\s*|村\\s+)({_SHORT_NAME})(?![{_KANJI}](?<![殿様印]))")
_ADDRESSED = re.compile(f"(?<!\\S)({_SHORT_NAME})\\s*(?:[殿様]|[印㊞](?!\\S))")
_NOT_VILLAGES = re.compile("(?:[当當同他隣近右左其此各両諸何一二三四五六七八九十百千町郡市山農漁寒全数]+|.*[ケヶ箇])村")
_ANY_VILLAGE = re.compile(
    f"(?:(?<![^\\s郡領])|(?<=[石斗升合勺才]))((?![右同])[{_KANJI}][{_KANJI}ケヶノ]{{0,3}}?(?:村|新田))(?![々方中役人])"
)


def find_places(text: str) -> Iterator[Stretch]:
    """The longest known name at each ending, and any name in 村 that stands by itself or after its district."""
    usual = text.translate(_OLD_FORMS)
    for end in (found.end() for found in _PLACE_END.finditer(usual)):
        starts = range(max(end - _LONGEST_PLACE, 0), end - 1)
        known = (start for start in starts if is_place(text[start:end]) or is_place(usual[start:end]))
        if (start := next(known, None)) is not None and _is_meant(usual, start, end):
            yield start, end
    for found in _ANY_VILLAGE.finditer(usual):
        name = found[1]
        if not re.search("[郡国州領石斗升]", name[1:]) and _is_meant(usual, *found.span(1)):
            yield found.span(1)


def _is_meant(text: str, start: int, end: int) -> bool:
    """中村 is also a surname, and 本町 is in every town."""
    name, before = text[start:end], text[start - 1 : start]
    if name in districts() or name in provinces() or before == "郡":
        return True
    is_surname = len(name) == 2 and bool(before.strip() or re.match(_NAME_PART, text[end:]))
    return name.endswith(("村", "新田")) and not is_surname and not _NOT_VILLAGES.fullmatch(name)


def find_people(text: str) -> Iterator[Stretch]:
    """Given names such as 甚右衛門, and short ones such as 与助 after an office or before 殿. No surname is guessed."""
    usual = text.translate(_OLD_FORMS)
    for found in _PERSON.finditer(usual):
        # Most names have one character before their ending. After more kanji, a second is likelier a surname's.
        follows_surname = re.match(f"{_NAME_PART}{{3}}", usual[max(found.start() - 1, 0) :]) and found.start() > 0
        is_long = re.fullmatch(f"{_NAME_PART}(?![次三四五六七八九十郎]){_NAME_PART}(?:{_LONG_ENDING})", found[0])
        yield found.start() + bool(follows_surname and is_long), found.end()
    yield from (found.span(1) for pattern in (_IN_A_ROLE, _ADDRESSED) for found in pattern.finditer(usual))
