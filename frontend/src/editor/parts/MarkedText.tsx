import type { Content, Span } from "../protocol";
import { partOf } from "../spans";

type Piece = Pick<Content, "text" | "spans"> & { id: string };

interface MarkedProps {
  glyphs: Piece[];
  differs(glyph: Piece): boolean;
  depth?: number;
}

/** Glyphs set in their marks, with the text view's styles, but only to be read. */
export function MarkedText({ glyphs, differs, depth = 0 }: MarkedProps) {
  const spanOf = (glyph: Piece | undefined) => glyph?.spans[depth];
  return runsOf(glyphs, (glyph) => spanOf(glyph)?.id ?? glyph.id).map((run) => {
    const [first, span] = [run[0] as Piece, spanOf(run[0])];
    if (!span) return differs(first) ? <mark key={first.id}>{first.text || "〓"}</mark> : first.text || "〓";
    return (
      <span key={first.id} class={`mark mark-${span.kind}`}>
        {runsOf(run, (glyph) => partOf(spanOf(glyph) as Span)).map((part) => (
          <span key={part[0]?.id} class={`part part-${partOf(spanOf(part[0]) as Span)}`}>
            <MarkedText glyphs={part} differs={differs} depth={depth + 1} />
          </span>
        ))}
      </span>
    );
  });
}

function runsOf<Item>(items: Item[], keyOf: (item: Item) => unknown): Item[][] {
  const runs: Item[][] = [];
  for (const item of items) {
    const last = runs.at(-1);
    if (last && keyOf(last[0] as Item) === keyOf(item)) last.push(item);
    else runs.push([item]);
  }
  return runs;
}
