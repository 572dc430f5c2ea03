import { type Content, newId, type Span, type SpanKind } from "./protocol";

type Marked = Pick<Content, "spans">;

export const partOf = (span: Span): number => span.part ?? 0;

export function newSpan(kind: SpanKind): Span {
  return { id: newId().slice(0, 8), kind, part: 0 };
}

export function spanOf({ spans }: Marked, kind: SpanKind): Span | undefined {
  return spans.findLast((span) => span.kind === kind);
}

/** The small text beside a base, not the base itself. */
export function isRuby({ spans }: Marked): boolean {
  return spans.some((span) => span.kind === "ruby" && partOf(span) > 0);
}

export function liesIn({ spans }: Marked, { id }: Span): boolean {
  return spans.some((span) => span.id === id);
}

/** The outer spans in which both lie, part for part. */
export function sharedSpans(a: Span[], b: Span[]): Span[] {
  const differing = a.findIndex((span, depth) => {
    const other = b[depth];
    return span.id !== other?.id || partOf(span) !== partOf(other);
  });
  return differing < 0 ? a : a.slice(0, differing);
}

export function haveSameSpans(a: Span[], b: Span[]): boolean {
  return a.length === b.length && sharedSpans(a, b).length === a.length;
}

export function withoutSpan<Item extends Marked>(item: Item, { id }: Span): Item {
  return { ...item, spans: item.spans.filter((span) => span.id !== id) };
}

/** The spans down to this one, which is taken in another part. */
export function inPart(spans: Span[], span: Span, part: number): Span[] {
  return [...outside(spans, span), { ...span, part }];
}

export function outside(spans: Span[], { id }: Span): Span[] {
  const depth = spans.findIndex((span) => span.id === id);
  return depth < 0 ? spans : spans.slice(0, depth);
}

/** Where the span begins and ends among a line's glyphs, looking both ways from a place in or beside it. */
export function extentOf(glyphs: Marked[], span: Span, index: number): [start: number, end: number] {
  const holds = (glyph: Marked | undefined) => glyph && liesIn(glyph, span);
  let [start, end] = [index, index];
  while (holds(glyphs[start - 1])) start--;
  while (holds(glyphs[end])) end++;
  return [start, end];
}

/** Gives each span a new id, so that a copy never runs together with its original. */
export function renamed<Item extends Marked>(items: Item[]): Item[] {
  const ids = new Map<string, string>();
  const rename = (span: Span) => {
    const id = ids.get(span.id) ?? newSpan(span.kind).id;
    ids.set(span.id, id);
    return { ...span, id };
  };
  return items.map((item) => ({ ...item, spans: item.spans.map(rename) }));
}

/** The text with the shape of its marks, whatever their ids. */
export function wordingOf(glyphs: Pick<Content, "text" | "spans">[]): string {
  return JSON.stringify(glyphs.map(({ text, spans }) => [text, spans.map((span) => [span.kind, partOf(span)])]));
}
