// The text view says how whole lines should read. This turns that into one decision.

import type { Editor } from "../editor";
import { contentOf, isSame, type LineFacts, type Patch, type Placed, type RegionFacts } from "../protocol";
import type { Edit } from "../saving/decisions";
import { type Line, positionsBetween, type Region, type Sheet, type Shown } from "../sheet";
import { isRuby, partOf, withoutSpan } from "../spans";

const SMALLEST_GAP = 1e-6;

export interface Rewriting {
  confirm?(glyph: Shown): boolean;
  regions?: Patch<RegionFacts>[];
  pause?: number;
}

/** Each line comes with its fields and glyphs as they should be. What it no longer has is deleted, unless it moved. */
export function rewrite(editor: Editor, wanted: Line[], { confirm, regions = [], pause }: Rewriting = {}): void {
  const { sheet } = editor;
  const edits = wanted.flatMap((line) => {
    const positions = positionsFor(line, sheet);
    return line.glyphs.flatMap((glyph, index): Edit[] => {
      const to = contentOf({ ...glyph, line: line.id, position: positions[index] ?? 0 });
      const old = sheet.glyph(glyph.id);
      const isConfirmed = confirm?.(glyph) || undefined;
      return isConfirmed || !old || !isSame(contentOf(old), to) ? [{ glyph, to, confirm: isConfirmed }] : [];
    });
  });
  const kept = new Set(wanted.flatMap((line) => line.glyphs.map(({ id }) => id)));
  const dropped = wanted.flatMap(({ id }) => sheet.line(id)?.glyphs.filter((glyph) => !kept.has(glyph.id)) ?? []);
  const lines = wanted.flatMap((line) => linePatch(line, sheet));
  const isUsed = ({ id, isSpare }: Region) => isSpare && lines.some(({ region }) => region === id);
  const made = sheet.regions.filter(isUsed).map(factsOf);
  const details = { kind: "type" as const, lines, regions: [...made, ...regions] };
  editor.decide([...edits, ...dropped.map((glyph) => ({ glyph, to: null }))], details, pause);
}

/** The fields that differ from what is stored. A spare line is stored only once it has something to store. */
export function linePatch(line: Line, sheet: Sheet): Patch<LineFacts>[] {
  const { glyphs, isSpare, ...facts } = line;
  const stored = sheet.stored.lines.get(line.id);
  if (!stored) {
    const isUnused = isSpare && !glyphs.length && isSame({ ...sheet.line(line.id), glyphs }, line);
    return isUnused || line.deleted ? [] : [facts];
  }
  const changed = Object.entries(facts).filter(([field, value]) => !isSame(stored[field as keyof LineFacts], value));
  return changed.length ? [{ id: line.id, ...Object.fromEntries(changed) }] : [];
}

export function factsOf({ lines: _, isSpare: __, ...facts }: Region): RegionFacts {
  return facts;
}

/** A base whose ruby is gone is plain text again, unless the person is about to type that ruby. */
export function withoutEmptyRuby(glyphs: Shown[], keptOpen: { id: string }[] = []): Shown[] {
  const read = glyphs.filter(isRuby).flatMap(({ spans }) => spans.filter((span) => partOf(span) > 0));
  const live = new Set([...read, ...keptOpen].map(({ id }) => id));
  return glyphs.map((glyph) =>
    glyph.spans.filter(({ id, kind }) => kind === "ruby" && !live.has(id)).reduce(withoutSpan, glyph),
  );
}

/** Glyphs that stay in order keep their positions, so that an edit names as few as it can. */
function positionsFor({ id, glyphs }: Line, sheet: Sheet): number[] {
  const positions: number[] = [];
  let [last, waiting] = [undefined as Placed | undefined, 0];
  for (const glyph of glyphs) {
    const old = sheet.glyph(glyph.id);
    if (old?.line !== id || (last && old.position <= last.position)) waiting++;
    else {
      // Most of the gap is left free, because more typing usually follows.
      positions.push(...positionsBetween(last, old, last ? waiting * 8 : waiting).slice(0, waiting), old.position);
      [last, waiting] = [old, 0];
    }
  }
  positions.push(...positionsBetween(last, undefined, waiting));
  const isCrowded = positions.some((position, index) => position - (positions[index - 1] ?? -Infinity) < SMALLEST_GAP);
  return isCrowded ? glyphs.map((_, index) => index + 1) : positions;
}
