"""Facts about the Japanese syllabaries."""

import re
import unicodedata
from functools import lru_cache

HIRAGANA = "あいうえおかきくけこさしすせそたちつてとなにぬねのはひふへほまみむめもやゆよらりるれろわゐゑをん"
KATAKANA = "".join(chr(ord(kana) + 0x60) for kana in HIRAGANA)
MARKS = "ゝゞヽヾ〱〲々〻○〆ゟヿー・、。「」"
DAKUTEN, HANDAKUTEN = "\u3099", "\u309a"

VOICED = {
    voiced: (plain, mark)
    for plain in HIRAGANA + KATAKANA + "ゝヽ"
    for mark in (DAKUTEN, HANDAKUTEN)
    if len(voiced := unicodedata.normalize("NFC", plain + mark)) == 1 and voiced not in "ゔヷヸヹヺ"
} | {"〲": ("〱", DAKUTEN)}
"""が is か with a dakuten."""
_REPEATED = re.compile("(.)[ゝヽ]")
_AS_HIRAGANA = str.maketrans(KATAKANA + "っゃゅょッャュョ", HIRAGANA + "つやゆよ" * 2)


def unvoiced(text: str) -> str:
    return "".join(VOICED[character][0] if character in VOICED else character for character in text)


def composed(text: str) -> str:
    """Joins a Mac's decomposed kana, and nothing else: NFC on the whole text would change compatibility kanji."""
    return re.sub(f".[{DAKUTEN}{HANDAKUTEN}]", lambda kana: unicodedata.normalize("NFC", kana[0]), text)


def is_kanji(character: str) -> bool:
    return unicodedata.name(character[0], "").startswith("CJK")


@lru_cache(4096)
def sounds(text: str) -> str:
    """In full-size unvoiced hiragana, with ゝ written out. Empty unless the text is all kana."""
    plain = _REPEATED.sub(lambda found: found[1] * 2, unvoiced(text)).translate(_AS_HIRAGANA)
    return plain if all(sound in HIRAGANA for sound in plain) else ""
