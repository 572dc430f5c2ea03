import { type Box, centre } from "../boxes";
import { type Glyph, type LinePlace, newId } from "../protocol";
import { type Line, positionsBetween } from "../sheet";

export interface Place {
  line: string;
  position: number;
  /** Set when the box starts a line of its own. */
  newLine?: LinePlace;
}

/** Where a drawn box belongs in the reading order: in the nearest line that runs through it, or in a new one. */
export function placeFor(box: Box, lines: Line[], horizontal: boolean): Place {
  const [along, across] = horizontal ? ([0, 1] as const) : ([1, 0] as const);
  const offset = (glyph: Glyph, axis: 0 | 1) => centre(glyph.box)[axis] - centre(box)[axis];
  const distance = (glyph: Glyph) => Math.abs(offset(glyph, along)) + 3 * Math.abs(offset(glyph, across));
  const breadth = ([, , width, height]: Box) => (horizontal ? height : width);
  const isTooBroad = (glyph: Glyph) => glyph.role === "ruby" && breadth(box) > 2 * breadth(glyph.box);
  const inStep = (glyph: Glyph) => Math.abs(offset(glyph, across)) < Math.max(breadth(glyph.box), breadth(box)) / 2;
  const [nearest] = lines
    .flatMap((line) => line.glyphs)
    .filter((glyph) => inStep(glyph) && !isTooBroad(glyph))
    .sort((a, b) => distance(a) - distance(b));
  const line = lines.find(({ id }) => id === nearest?.line);
  if (line) return { line: line.id, position: positionIn(line, box, horizontal) };

  // Columns run from right to left, rows from top to bottom.
  const comesLater = ({ glyphs }: Line) => glyphs.every((glyph) => offset(glyph, across) > 0 === horizontal);
  const newLine = { id: newId(), position: positionBefore(lines, lines.findIndex(comesLater)) };
  return { line: newLine.id, position: 1, newLine };
}

export function positionIn({ glyphs }: Line, box: Box, horizontal: boolean): number {
  const along = horizontal ? 0 : 1;
  const next = glyphs.findIndex((glyph) => centre(glyph.box)[along] > centre(box)[along]);
  return positionBefore(glyphs, next);
}

/** At the end, when the index is -1. */
export function positionBefore(items: LinePlace[], index: number): number {
  const next = index < 0 ? items.length : index;
  return positionsBetween(items[next - 1], items[next])[0] ?? 1;
}
