import type { Span } from "./protocol";
import type { Line, Sheet, Shown } from "./sheet";
import { sharedSpans } from "./spans";

/** A place between two glyphs. At the edge of a span, `spans` says on which side typing goes. */
export interface Caret {
  line: string;
  index: number;
  /** The glyph before it, which it follows when others change the line. */
  after: string | null;
  spans: Span[];
}

export interface Selection {
  anchor: Caret;
  head: Caret;
}

export type Range = readonly [from: Caret, to: Caret];

/** Unless told otherwise, inside only those spans that go on across the place. */
export function caretIn({ id, glyphs }: Pick<Line, "id" | "glyphs">, index: number, spans?: Span[]): Caret {
  const [before, next] = [glyphs[index - 1], glyphs[index]];
  spans ??= sharedSpans(before?.spans ?? [], next?.spans ?? []);
  return { line: id, index, after: before?.id ?? null, spans };
}

export function collapsed(caret: Caret): Selection {
  return { anchor: caret, head: caret };
}

export function covering(line: Line, start: number, end: number): Selection {
  const [first, last] = [line.glyphs[start], line.glyphs[end - 1]];
  return { anchor: caretIn(line, start, first?.spans), head: caretIn(line, end, last?.spans) };
}

export function isCollapsed([from, to]: Range): boolean {
  return from.line === to.line && from.index === to.index;
}

/** The same place after the page has changed, unless its line is gone. */
export function carried(caret: Caret, sheet: Sheet): Caret | undefined {
  const before = sheet.glyph(caret.after);
  const line = before ? sheet.lineOf(before) : sheet.line(caret.line);
  if (!line) return undefined;
  const index = before ? line.glyphs.indexOf(before) + 1 : Math.min(caret.index, line.glyphs.length);
  const hasStayed = (before || !caret.after) && line.id === caret.line;
  return hasStayed && index === caret.index ? caret : caretIn(line, index, hasStayed ? caret.spans : undefined);
}

export function rangeOf({ anchor, head }: Selection, sheet: Sheet): Range {
  const number = ({ line }: Caret) => sheet.lines.findIndex(({ id }) => id === line);
  return (number(anchor) - number(head) || anchor.index - head.index) > 0 ? [head, anchor] : [anchor, head];
}

export interface Stretch {
  line: Line;
  start: number;
  end: number;
}

/** The range, a line at a time. */
export function stretchesOf([from, to]: Range, { lines }: Sheet): Stretch[] {
  const [first, last] = [from, to].map((caret) => lines.findIndex(({ id }) => id === caret.line)) as [number, number];
  return lines.slice(first, last + 1).map((line) => ({
    line,
    start: line.id === from.line ? from.index : 0,
    end: line.id === to.line ? to.index : line.glyphs.length,
  }));
}

export function glyphsIn(range: Range, sheet: Sheet): Shown[] {
  return stretchesOf(range, sheet).flatMap(({ line, start, end }) => line.glyphs.slice(start, end));
}
