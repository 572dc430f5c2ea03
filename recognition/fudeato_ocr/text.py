"""Text as the characters that a scribe wrote."""

import re

_CHARACTER = re.compile(".[\u3099\u309a\ufe00-\ufe0f\U000e0100-\U000e01ef]*", re.DOTALL)
_FORMS = ("〇零", "一壱壹弌", "二弐貳貮弍", "三参參弎", "四肆", "五伍", "六", "七", "八", "九")
DIGITS = {form: value for value, forms in enumerate(_FORMS) for form in forms}
_UNITS = {"十": 10, "拾": 10, "廿": 20, "卄": 20, "卅": 30, "丗": 30, "卌": 40, "百": 100, "千": 1000, "阡": 1000}
_KANJI_NUMBER = re.compile(f"[{''.join([*DIGITS, *_UNITS])}]{{1,30}}")


def characters(text: str) -> list[str]:
    """What one glyph each would hold: a variation selector or combining voicing mark stays with its base."""
    return _CHARACTER.findall(text)


def with_digits(text: str) -> str:
    """Numbers in kanji, plain or formal, become digits: 弐拾三 and 廿三 both give 23."""
    return _KANJI_NUMBER.sub(lambda found: str(_number(found[0])), text)


def number_in(kanji: str) -> int:
    """The value of one number, which may have myriads: 拾弐万三千."""
    myriads, mark, rest = kanji.replace("萬", "万").rpartition("万")
    return (number_in(myriads or "一") * 10_000 if mark else 0) + _number(rest)


def _number(kanji: str) -> int:
    total = digits = 0
    for character in kanji:
        if character in _UNITS:
            total, digits = total + (digits or 1) * _UNITS[character], 0
        else:
            digits = digits * 10 + DIGITS[character]
    return total + digits
