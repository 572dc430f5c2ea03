"""Facts about the Japanese syllabaries."""

import unicodedata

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


def unvoiced(text: str) -> str:
    return "".join(VOICED[character][0] if character in VOICED else character for character in text)


def is_kanji(character: str) -> bool:
    return unicodedata.name(character[0], "").startswith("CJK")
