// A line as the caret meets it. A browser puts typed text in the element before the caret, so wherever typing should go
// somewhere else, at the start of a ruby or after the end of a span, an invisible spacer gives the caret a place.

import { type Caret, caretIn } from "../caret";
import type { Span } from "../protocol";
import type { Line, Shown } from "../sheet";
import { haveSameSpans, partOf, sharedSpans } from "../spans";

export const SPACER = "\u200b";
/** Stands for a box that has no reading yet. */
const NO_TEXT = "〓";

export interface Token {
  text: string;
  glyph?: Shown;
  spans: Span[];
  /** How many glyphs end here or earlier. */
  index: number;
  /** In UTF-16 units, from the start of the line. */
  end: number;
}

/** With `opening`, there is also a place for that caret, in a span or part that has no text yet. */
export function tokensOf({ glyphs }: Pick<Line, "glyphs">, opening?: Caret): Token[] {
  const tokens: Token[] = [];
  let [open, index] = [[] as Span[], 0];
  const add = (spans: Span[], glyph?: Shown) => {
    const text = glyph ? glyph.text || NO_TEXT : SPACER;
    tokens.push({ text, glyph, spans, index: glyph ? ++index : index, end: (tokens.at(-1)?.end ?? 0) + text.length });
  };
  const enter = (spans: Span[], isEmpty = false) => {
    const kept = sharedSpans(open, spans).length;
    const goesOn = (depth: number) => depth === kept && open[depth]?.id === spans[depth]?.id;
    for (let depth = open.length - 1; depth >= kept; depth--) if (!goesOn(depth)) add(open.slice(0, depth));
    if (!tokens.length && spans.length) add([]);
    for (const [depth, span] of spans.entries()) {
      if (depth < kept) continue;
      const lacksBase = span.kind === "ruby" && partOf(span) > 0 && !goesOn(depth);
      if (lacksBase) add([...spans.slice(0, depth), { ...span, part: 0 }]);
      if (partOf(span) > 0 || (isEmpty && depth === spans.length - 1)) add(spans.slice(0, depth + 1));
    }
    open = spans;
  };
  for (const glyph of [...glyphs, undefined]) {
    if (opening?.index === index) enter(opening.spans, true);
    enter(glyph?.spans ?? []);
    if (glyph) add(glyph.spans, glyph);
  }
  return tokens;
}

/** Undefined when the tokens have no place for it. */
export function offsetOf(tokens: Token[], { index, spans }: Caret): number | undefined {
  const token = tokens.findLast((each) => each.index === index && haveSameSpans(each.spans, spans));
  return token?.end ?? (index === 0 && !spans.length ? 0 : undefined);
}

/** For an end of a selection, which hugs its glyphs. */
export function edgeOf(tokens: Token[], index: number, side: "start" | "end"): number {
  const token = tokens.find((each) => each.glyph && each.index === index + Number(side === "start"));
  if (!token) return side === "start" ? (tokens.at(-1)?.end ?? 0) : 0;
  return token.end - (side === "start" ? token.text.length : 0);
}

export function caretAt(line: Line, tokens: Token[], offset: number): Caret {
  const token = offset > 0 ? (tokens.find(({ end }) => end >= offset) ?? tokens.at(-1)) : undefined;
  return caretIn(line, token?.index ?? 0, token?.spans ?? []);
}
