"""What Koji's reader and writer must agree on."""

import re
from collections.abc import Sequence

import regex

from fudeato_ocr.page import RegionKind
from fudeato_ocr.spans import EDITORIAL, SpanKind
from fudeato_ocr.transcription import Character, Piece, Run

# The first name of each kind is the one that is written, unless the span remembers another.
NAMES = {
    SpanKind.RUBY: ("振り仮名", "ルビ", "迎え仮名"),
    SpanKind.HALF_LINES: ("割書", "割書き", "割り書き", "角書"),
    SpanKind.STRUCK: ("見せ消ち", "訂正"),
    SpanKind.RETURN_MARK: ("返り点",),
    SpanKind.OKURIGANA: ("送り仮名",),
    SpanKind.INSERTED: ("挿入", "補入"),
    SpanKind.SIC: ("ママ",),
    SpanKind.UNSURE: ("？",),
    SpanKind.EMPHASIS: ("圏点", "傍点", "傍線", "右線", "左線"),
    SpanKind.TITLE: ("題", "外題", "内題"),
    SpanKind.GAP: ("字数不明",),
    SpanKind.PUNCTUATION: ("句読点",),
    SpanKind.SEAL: ("印", "蔵書印", "朱印", "黒印"),
    SpanKind.KAO: ("花押",),
    SpanKind.NOTE: ("注記",),
    SpanKind.PERSON: ("人物", "人名"),
    SpanKind.PLACE: ("場所", "地名"),
    SpanKind.DATE: ("日時", "日付"),
    SpanKind.AMOUNT: ("数量",),
}
KIND_NAMED = {name: kind for kind, names in NAMES.items() for name in names}
TAG_BRACKETS = {SpanKind.PERSON: "｛｝", SpanKind.PLACE: "〔〕", SpanKind.DATE: "＜＞"}
NOTE_WORDS = {"印": SpanKind.SEAL, "花押": SpanKind.KAO, "、": SpanKind.PUNCTUATION, "。": SpanKind.PUNCTUATION}
"""A note that holds only one of these is that mark."""

BLOCKS = {
    RegionKind.TABLE: "表",
    RegionKind.PICTURE: "絵",
    RegionKind.MARGIN: "欄外",
    RegionKind.SLIP: "付箋",
    RegionKind.ENDORSEMENT: "端裏書",
}
FOLIO = re.compile(r"【(\d{1,4}丁?[オウ])】")

_MARK = "[一上甲天]レ|[レ一二三四上中下甲乙丙丁天地人]"
RETURN_MARK = re.compile(f"＿({_MARK})")
BRACED_RETURN_MARK = re.compile(f"＿?({_MARK})")
OKURIGANA = regex.compile(r"￣([\p{Katakana}ー]+|\p{Hiragana}+)")
KANA = regex.compile(r"[\p{Hiragana}\p{Katakana}ー〱-〵\u3099\u309a]+")

BASE_MARKERS = ("／", "｜")
_KANJI = regex.compile(r"[\p{Han}々〻ヶ□■〓]")
_LONGEST_MARKED_BASE = 24
_LONGEST_BASE = 64
_NO_BASE = EDITORIAL | {SpanKind.RUBY, SpanKind.SIC, SpanKind.RETURN_MARK, SpanKind.OKURIGANA}


def marker_before(pieces: Sequence[Piece]) -> int | None:
    """The place of a ／ or ｜ that starts the base of ruby which follows these pieces."""
    for index in range(len(pieces) - 1, max(-1, len(pieces) - _LONGEST_MARKED_BASE - 2), -1):
        piece = pieces[index]
        if isinstance(piece, Run) and piece.span.kind in (SpanKind.RUBY, SpanKind.SIC):
            break
        if isinstance(piece, Character) and piece.text == "\n":
            break
        if isinstance(piece, Character) and piece.text in BASE_MARKERS:
            return index if index < len(pieces) - 1 else None
    return None


def unmarked_base(pieces: Sequence[Piece]) -> int:
    """How many of these pieces ruby after them stands beside: a run of kanji, or else one."""
    count = 0
    while count < min(len(pieces), _LONGEST_BASE) and is_kanji(pieces[-1 - count]):
        count += 1
    if count or not pieces:
        return count
    last = pieces[-1]
    return int(last.span.kind not in _NO_BASE if isinstance(last, Run) else last.text not in " 　\t\n／｜")


def is_kanji(piece: Piece) -> bool:
    return isinstance(piece, Character) and bool(_KANJI.match(piece.text))


def block_indent(label: str) -> int:
    """The lines of a block ％字下げ二 are lowered by two."""
    found = re.fullmatch("字下げ([一二三四五六七八九])", label)
    return "〇一二三四五六七八九".index(found[1]) if found else 0
