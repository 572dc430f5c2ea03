"""Koji, the markup of Minna de Honkoku, in its present and its 2017 notation. Plain text passes through unchanged.

Volunteers' pages have unbalanced brackets and elements of their own, so no text is ever refused.
"""

import re
from typing import NamedTuple

import regex

from fudeato_ocr.page import Role

_TOKEN = regex.compile(
    r"""
      《(?P<element>[^《》：｜\n]{1,12})：(?P<parts>(?:[^《》\n]++|《[^《》\n]*+》)*+)》
    | （(?P<ruby>[^（）\n]*+)）
    | ｛＿?(?P<mark>[レ一二三四上中下甲乙丙丁天地人]レ?)｝ | ＿(?P<mark>[一上甲天]レ|[レ一二三四上中下甲乙丙丁天地人])
    | ￣(?P<okurigana>[\p{Katakana}ー]+|\p{Hiragana}+) | ［(?P<okurigana>[\p{Katakana}ー]+)］
    | (?P<base_start>[｜／])
    | (?P<sign>[｛｝〔〕＜＞《》【】？＿￣])
    | (?P<text>[^【】《》（｛｝＿￣［｜／〔〕＜＞？]+|.)
    """,
    regex.VERBOSE | regex.DOTALL,
)
_BASE = regex.compile(r"(?r)(?:[\p{Han}々〻ヶ□■〓\p{Variation_Selector}]+|\S)\Z")
_NOTE = re.compile("【[^【】]*】")
_PART_DIVIDER = re.compile("《[^《》]*》|（[^（）]*）|(｜)")


class Span(NamedTuple):
    text: str
    role: Role = Role.MAIN
    base: str = ""
    """For ruby: the text that it stands beside, which ends the span before it."""


def parse_koji(text: str) -> list[tuple[Span, ...]]:
    """The spans of each column that has any. Notes, block marks and white space are left out."""
    lines = [line.strip() for line in _NOTE.sub("", text).splitlines()]
    columns = [_joined(_spans(line)) for line in lines if not line.startswith("％")]
    return [column for column in columns if column]


def written_text(text: str) -> str:
    """What stands in the page's columns, a line each: ruby and return marks are beside them."""
    columns = ([s.text for s in column if s.role not in (Role.RUBY, Role.RETURN_MARK)] for column in parse_koji(text))
    return "\n".join("".join(column) for column in columns if column)


def _spans(text: str, role: Role = Role.MAIN) -> list[Span]:
    spans: list[Span] = []
    base_is_marked = False
    for token in _TOKEN.finditer(text):
        if token["element"]:
            spans += _element(token["element"], _split(token["parts"]), role)
        elif token["ruby"] is not None:
            spans += _ruby(token["ruby"], spans[-1] if spans else Span(""), base_is_marked)
        elif token["mark"]:
            spans.append(Span(token["mark"], Role.RETURN_MARK))
        elif token["okurigana"]:
            spans.append(Span(token["okurigana"], Role.RUBY))
        elif token["text"]:
            spans.append(Span("".join(token["text"].split()), role))
            continue
        base_is_marked = bool(token["base_start"])
    return spans


def _ruby(text: str, before: Span, base_is_marked: bool) -> list[Span]:
    found = _BASE.search(before.text) if before.role is not Role.RUBY else None
    base = before.text if base_is_marked else found[0] if found else ""
    return [Span(_flat(side), Role.RUBY, base) for side in _split(text)]


def _element(name: str, parts: list[str], role: Role) -> list[Span]:
    first, others = parts[0], parts[1:]
    if name in ("振り仮名", "ルビ", "迎え仮名"):
        return _spans(first, role) + [Span(_flat(other), Role.RUBY, _flat(first)) for other in others]
    if name in ("割書", "割書き", "割り書き", "角書"):
        # An empty span keeps two half-lines from being joined.
        return [span for part in parts for span in (*_spans(part, Role.HALF_LINE), Span(""))]
    if name in ("見せ消ち", "訂正"):
        return _spans(first, Role.STRUCK) + [Span(_flat(other), Role.RUBY, _flat(first)) for other in others]
    if name in ("返り点", "送り仮名"):
        return [Span(_flat(first), Role.RETURN_MARK if name == "返り点" else Role.RUBY)]
    if name in ("圏点", "右線", "左線"):
        return _spans(first, role)
    return [] if name == "注記" else [span for part in parts for span in _spans(part, role)]


def _split(text: str) -> list[str]:
    """At each ｜ that is not inside other brackets."""
    cuts = [found.start() for found in _PART_DIVIDER.finditer(text) if found[1]]
    return [text[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(text)], strict=True)]


def _flat(text: str) -> str:
    return "".join(span.text for span in _spans(text) if span.role is not Role.RUBY)


def _joined(spans: list[Span]) -> tuple[Span, ...]:
    joined: list[Span] = []
    for span in spans:
        if joined and joined[-1].role is span.role and span.role in (Role.MAIN, Role.HALF_LINE, Role.STRUCK):
            joined[-1] = Span(joined[-1].text + span.text, span.role)
        else:
            joined.append(span)
    return tuple(span for span in joined if span.text)
