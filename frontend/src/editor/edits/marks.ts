// Spans: putting them on the selection, opening one to type in, and taking them off.

import { type Caret, caretIn, collapsed, covering, glyphsIn, isCollapsed, type Stretch, stretchesOf } from "../caret";
import type { Editor } from "../editor";
import type { Span, SpanKind } from "../protocol";
import type { Line, Shown } from "../sheet";
import { extentOf, inPart, liesIn, newSpan, outside, partOf, sharedSpans, spanOf, withoutSpan } from "../spans";
import { characters } from "../text/characters";
import { replace, spansAt } from "./replace";
import { rewrite, withoutEmptyRuby } from "./rewrite";

const KANJI = /^[\p{Script=Han}〆ヶ]/u;

/** The span of this kind that the caret, or all of the selection, lies in. */
export function spanHere({ range, sheet }: Editor, kind: SpanKind): Span | undefined {
  const glyphs = glyphsIn(range, sheet);
  const span = spanOf(glyphs[0] ?? range[0], kind);
  return span && glyphs.every((glyph) => liesIn(glyph, span)) ? span : undefined;
}

/** With nothing selected, a mark that describes text goes on the glyph in hand, and any other opens for typing. */
export function toggleMark(editor: Editor, kind: SpanKind): void {
  const describes = kind === "sic" || kind === "unsure";
  if (describes && isCollapsed(editor.range) && !spanHere(editor, kind)) {
    const { selection, selected } = editor;
    editor.select(selected);
    if (selected) toggleMark(editor, kind);
    if (selected) editor.place(collapsed(caretIn(editor.line, selection.head.index)), selected);
    return;
  }
  const here = spanHere(editor, kind);
  const isEmpty = isCollapsed(editor.range);
  if (here) removeSpan(editor, here);
  else if (isEmpty) open(editor, editor.caret, [...editor.caret.spans, newSpan(kind)]);
  else {
    const wrapped = wrap(editor, stretchesOf(editor.range, editor.sheet), kind);
    if (!wrapped || editor.screen.view !== "text") return;
    const { end, context, span } = wrapped;
    if (kind === "struck") open(editor, end, inPart(context, span, 1));
    else editor.place(collapsed({ ...end, spans: context }), editor.selected);
  }
}

/** Part 1 is on the right and 2 on the left. With nothing selected, the base is the kanji before the caret. */
export function addRuby(editor: Editor, part: 1 | 2): void {
  const { line, caret, range } = editor;
  const before = isCollapsed(range) ? line.glyphs[caret.index - 1] : undefined;
  const here = spanHere(editor, "ruby");
  const span = here ?? (before && spanOf(before, "ruby"));
  if (span) {
    const [start, end] = extentOf(line.glyphs, span, caret.index);
    const parts = line.glyphs
      .slice(start, end)
      .map(({ spans }) => partOf(spans.find(({ id }) => id === span.id) ?? span));
    const index = start + parts.filter((each) => each <= part).length;
    open(editor, caretIn(line, index), inPart(line.glyphs[start]?.spans ?? caret.spans, span, part));
    return;
  }
  const wrapped = wrap(
    editor,
    isCollapsed(range)
      ? [baseBefore(line, caret.index || Math.min(1, line.glyphs.length))]
      : stretchesOf(range, editor.sheet).slice(0, 1),
    "ruby",
  );
  if (wrapped) open(editor, wrapped.end, inPart(wrapped.context, wrapped.span, part));
}

function baseBefore(line: Line, end: number): Stretch {
  const isKanji = (glyph: Shown | undefined) => glyph && KANJI.test(glyph.text) && !spanOf(glyph, "ruby");
  let start = Math.max(0, end - 1);
  while (isKanji(line.glyphs[start]) && isKanji(line.glyphs[start - 1])) start--;
  return { line, start, end };
}

/** For text that the machine took for the main line: it becomes the ruby of what stands before it. */
export function turnIntoRuby(editor: Editor): void {
  const [stretch] = stretchesOf(editor.range, editor.sheet);
  const before = stretch?.line.glyphs[stretch.start - 1];
  if (!stretch || !before) return;
  const { line, start, end } = stretch;
  const old = spanOf(before, "ruby");
  const span = old ?? newSpan("ruby");
  const base = old ? start : baseBefore(line, start).start;
  const spans = inPart(before.spans, span, Math.max(1, partOf(span)));
  const glyphs = line.glyphs.map((glyph, index) => {
    if (index < base || index >= end) return glyph;
    return { ...glyph, spans: index < start ? [...outside(spans, span), span] : spans };
  });
  rewrite(editor, [{ ...line, glyphs: withoutEmptyRuby(glyphs) }]);
  editor.place(covering(editor.sheet.line(line.id) ?? line, start, end));
}

/** A sign that is a span by itself, such as 花押. Selected text becomes a seal's legend, and gives way to any other. */
export function insertSign(editor: Editor, kind: SpanKind, text: string): void {
  const { range, sheet, screen } = editor;
  if (kind === "seal" && (!isCollapsed(range) || spanHere(editor, kind))) return toggleMark(editor, kind);
  const [context, span] = [spansAt(range, sheet).filter((each) => each.kind !== kind), newSpan(kind)];
  const pieces = characters(text).map((character) => ({ text: character, spans: [...context, span] }));
  const isAdded = kind === "punctuation" && screen.view === "glyphs";
  editor.run = null;
  replace(editor, isAdded ? [range[1], range[1]] : range, [pieces], context);
}

/** Takes every mark off the selection, or the innermost off the caret's place. Ruby becomes main text. */
export function clearMarks(editor: Editor): void {
  const { range, sheet, selected } = editor;
  if (isCollapsed(range)) {
    const innermost = editor.caret.spans.at(-1) ?? selected?.spans.at(-1);
    if (innermost) removeSpan(editor, innermost);
    return;
  }
  const lines = stretchesOf(range, sheet).map(({ line, start, end }) => {
    const glyphs = line.glyphs.map((glyph, index) => (index >= start && index < end ? { ...glyph, spans: [] } : glyph));
    return { ...line, glyphs: withoutEmptyRuby(glyphs) };
  });
  rewrite(editor, lines);
  editor.place({ anchor: { ...range[0], spans: [] }, head: { ...range[1], spans: [] } }, selected);
}

/** Enter, in a span that was opened for typing: on to its next part, or out of it. Returns false anywhere else. */
export function leaveOpenedSpan(editor: Editor): boolean {
  const { caret, line, run } = editor;
  const span = caret.spans.find(({ id }) => id === run?.opened);
  if (!span) return false;
  const [start, end] = extentOf(line.glyphs, span, caret.index);
  const hasSecondPart = (span.kind === "half_lines" || span.kind === "struck") && partOf(span) === 0 && start < end;
  if (hasSecondPart) open(editor, caret, inPart(caret.spans, span, 1));
  else {
    rewrite(editor, [{ ...line, glyphs: withoutEmptyRuby(line.glyphs) }]);
    editor.place(collapsed(caretIn(line, end, outside(caret.spans, span))));
  }
  return true;
}

function open(editor: Editor, caret: Caret, spans: Span[]): void {
  editor.place(collapsed({ ...caret, spans }), editor.selected, { erased: [], opened: spans.at(-1)?.id });
  editor.show({ view: "text" });
}

function removeSpan(editor: Editor, span: Span): void {
  const { selection, range, sheet, selected } = editor;
  const free = (line: Line) => ({ ...line, glyphs: line.glyphs.map((glyph) => withoutSpan(glyph, span)) });
  rewrite(
    editor,
    stretchesOf(range, sheet).map(({ line }) => free(line)),
  );
  editor.place({ anchor: withoutSpan(selection.anchor, span), head: withoutSpan(selection.head, span) }, selected);
}

/** One span in each line. Returns the last, with the spans around it and the place after it. */
function wrap(editor: Editor, stretches: Stretch[], kind: SpanKind) {
  const wrapped = stretches.filter(({ start, end }) => start < end).map((stretch) => wrapStretch(stretch, kind));
  rewrite(
    editor,
    wrapped.map(({ line }) => line),
  );
  return wrapped.at(-1);
}

export function wrapStretch({ line, start, end }: Stretch, kind: SpanKind, value = "") {
  const context = line.glyphs
    .slice(start, end)
    .map(({ spans }) => spans)
    .reduce(sharedSpans);
  // Spans nest, so one that the selection cuts is taken in whole.
  const [first, last] = [line.glyphs[start]?.spans[context.length], line.glyphs[end - 1]?.spans[context.length]];
  if (first) start = extentOf(line.glyphs, first, start)[0];
  if (last) end = extentOf(line.glyphs, last, end - 1)[1];
  const span: Span = { ...newSpan(kind), ...(value && { value }) };
  let middle = kind === "half_lines" ? Math.ceil((start + end) / 2) : end;
  const cut = middle < end ? line.glyphs[middle - 1]?.spans[context.length] : undefined;
  if (cut) middle = extentOf(line.glyphs, cut, middle - 1)[1];
  const glyphs = line.glyphs.map((glyph, index) => {
    if (index < start || index >= end) return glyph;
    const inner = glyph.spans.slice(context.length).filter((each) => each.kind !== kind || kind === "ruby");
    return { ...glyph, spans: [...context, { ...span, part: Number(index >= middle) }, ...inner] };
  });
  return { line: { ...line, glyphs }, span, context, end: caretIn(line, end) };
}
