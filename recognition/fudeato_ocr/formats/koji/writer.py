"""Each span is written as it was typed, or else in the shortest form that reads back as the same."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from fudeato_ocr.formats.koji import syntax
from fudeato_ocr.spans import SpanKind
from fudeato_ocr.transcription import LOST, Character, Line, Piece, Region, Run, Transcription, nested

_ONE_LINE_KINDS = {SpanKind.RUBY, SpanKind.RETURN_MARK, SpanKind.OKURIGANA, SpanKind.SIC, *syntax.TAG_BRACKETS}
_TWO_PARTS = (SpanKind.HALF_LINES, SpanKind.STRUCK)


def write_koji(transcription: Transcription) -> str:
    return "\n".join(filter(None, map(_region, transcription.regions)))


def koji_of_line(line: Line) -> str:
    """Without its indent."""
    return _written(nested(line.characters))


def _region(region: Region) -> str:
    label = region.label or syntax.BLOCKS.get(region.kind, "")
    lines = [line for line in region.lines if line.characters]
    text = _written(nested(list(_with_line_ends(lines, syntax.block_indent(label))))) + "\n" if lines else ""
    return f"％{label}\n{text}％\n" if label else text


def _with_line_ends(lines: Sequence[Line], lowered: int) -> Iterator[Character]:
    """A line end lies inside the spans that run over it."""
    for before, line in pairwise([Line(), *lines]):
        pairs = zip(before.characters[-1].spans if before.characters else (), line.characters[0].spans, strict=False)
        shared = takewhile(lambda pair: pair[0][:2] == pair[1][:2] and pair[0].kind not in _ONE_LINE_KINDS, pairs)
        start = "\n" if before.characters else ""
        start += (f"【{line.folio}】\n" if line.folio else "") + "　" * (line.indent - lowered)
        if start:
            yield Character(start, spans=() if line.folio else tuple(later for _, later in shared))
        yield from line.characters


def _written(pieces: Sequence[Piece], is_inside: bool = False) -> str:
    texts: list[str] = []
    for index in reversed(range(len(pieces))):
        piece, following = pieces[index], texts[-1][:1] if texts else ""
        if isinstance(piece, Character):
            texts.append(piece.text)
        else:
            before = [_as_typed(each) for each in pieces[max(0, index - 32) : index]]
            texts.append(_short(piece, before, following, is_inside) or _element(piece))
    return "".join(reversed(texts))


def _as_typed(piece: Piece) -> Piece:
    """What the reader will have before it when it comes to the next bracket."""
    if isinstance(piece, Run):
        return piece.parts[0][0] if piece.span.kind == SpanKind.BROKEN and piece.parts[0] else piece
    return Character("\n") if "\n" in piece.text else piece


def _short(run: Run, before: list[Piece], following: str, is_inside: bool) -> str | None:
    kind, notation = run.span.kind, run.span.notation
    if notation.startswith("《") and notation != "《》":
        return None
    if kind == SpanKind.RUBY or (kind == SpanKind.SIC and notation):
        return _beside(run, before, is_inside)
    if len(run.parts) > 1:
        return None
    text = _written(run.parts[0], is_inside)
    match kind:
        case SpanKind.BROKEN:
            return text
        case SpanKind.NOTE if notation == "bare" and text in ("？", "?"):
            return text
        case _ if kind in (SpanKind.NOTE, syntax.NOTE_WORDS.get(text)):
            return text.join(notation if len(notation) == 2 else "【】")
        case SpanKind.UNSURE if notation.startswith("after ") and len(run.parts[0]) == 1:
            return text + notation[-1]
        case SpanKind.GAP if text == LOST:
            return notation or "［　］"
        case SpanKind.RETURN_MARK | SpanKind.OKURIGANA if notation:
            return notation[:-1] + text + notation[-1]
        case SpanKind.RETURN_MARK | SpanKind.OKURIGANA:
            sign, pattern = ("＿", syntax.RETURN_MARK) if kind == SpanKind.RETURN_MARK else ("￣", syntax.OKURIGANA)
            found = pattern.match(sign + text + following)
            return sign + text if found and found[1] == text else None
        case _ if kind in syntax.TAG_BRACKETS and not syntax.BRACED_RETURN_MARK.fullmatch(text):
            return text.join(syntax.TAG_BRACKETS[kind])
    return None


def _beside(run: Run, before: list[Piece], is_inside: bool) -> str | None:
    """Ruby or ママ in brackets after its base, where the reader would find that very base."""
    base, notation = run.parts[0], run.span.notation or "（）"
    reading = "ママ" if run.span.kind == SpanKind.SIC else "｜".join(_written(part, True) for part in run.parts[1:])
    if not reading:
        return _written(base, is_inside)
    marker, brackets = notation[:-2], notation[-2:]
    typed = [*before, *([Character(marker)] if marker else []), *map(_as_typed, base)]
    start = syntax.marker_before(typed)
    size = syntax.unmarked_base(typed) if start is None else len(typed) - start - 1
    is_special = run.span.kind == SpanKind.RUBY and reading in ("ママ", "印", "花押")
    if not base or size != len(base) or len(brackets) != 2 or is_special or (is_inside and marker == "｜"):
        return None
    return marker + _written(base, is_inside) + reading.join(brackets if syntax.KANA.fullmatch(reading) else "（）")


def _element(run: Run) -> str:
    _, kind, _, value, notation = run.span
    is_typed = notation.startswith("《") and notation != "《》"
    usual = syntax.NAMES[kind][0] if kind in syntax.NAMES else value or "不明"
    name = notation.strip("《｜") if is_typed and notation.strip("《｜") else usual
    parts = [_written(part, True) for part in run.parts]
    if kind == SpanKind.EMPHASIS and (value or not is_typed):
        parts.append(value or "﹅")
    ending = notation.count("｜") if is_typed else int(kind in _TWO_PARTS and len(parts) == 1)
    return f"《{name}：{'｜'.join(parts)}{'｜' * ending}》"
