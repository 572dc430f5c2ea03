interface Read {
  text: string;
  candidates: readonly (readonly [string, number])[];
}

/** A box with its new text, a box that the text lacks, or a character that has no box. */
export interface Pairing<Box> {
  glyph?: Box;
  text?: string;
}

const UNPAIRED_COST = 1;

/** Lays typed characters onto a line's boxes. What the boxes were read as anchors a text of another length. */
export function align<Box extends Read>(glyphs: Box[], texts: string[]): Pairing<Box>[] {
  if (glyphs.length === texts.length) return glyphs.map((glyph, index) => ({ glyph, text: texts[index] }));
  type Path = { cost: number; last?: Pairing<Box>; before?: Path };
  const extend = (before: Path | undefined, last: Pairing<Box>): Path => ({
    cost: (before?.cost ?? Number.POSITIVE_INFINITY) + cost(last),
    last,
    before,
  });
  let above: Path[] = [{ cost: 0 }];
  for (const text of texts) above.push(extend(above.at(-1), { text }));
  for (const glyph of glyphs) {
    const row = [extend(above[0], { glyph })];
    texts.forEach((text, index) => {
      const ways = [
        extend(above[index], { glyph, text }),
        extend(above[index + 1], { glyph }),
        extend(row[index], { text }),
      ];
      row.push(ways.reduce((best, way) => (way.cost < best.cost ? way : best)));
    });
    above = row;
  }
  const pairings = [];
  for (let path = above.at(-1); path?.last; path = path.before) pairings.unshift(path.last);
  return pairings;
}

function cost({ glyph, text }: Pairing<Read>): number {
  if (!glyph || !text) return UNPAIRED_COST;
  if (glyph.text === text) return 0;
  return glyph.candidates.some(([candidate]) => candidate === text) ? 0.3 : 1;
}
