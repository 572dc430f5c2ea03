import { type Box, centre, type Flow, inFlow } from "../boxes";
import type { Placed } from "../protocol";
import { type Boxed, boundsOf, hasBox, type Line, positionsBetween } from "../sheet";
import { isRuby } from "../spans";

/** The nearest glyph that stands in line with a drawn box. */
export function neighbourOf(drawn: Box, lines: Line[], flow: Flow): Boxed | undefined {
  const box = inFlow(drawn, flow);
  const measured = lines
    .flatMap((line) => line.glyphs)
    .filter(hasBox)
    .map((glyph) => {
      const other = inFlow(glyph.box, flow);
      const [across = 0, along = 0] = centre(other).map((middle, axis) => Math.abs(middle - (centre(box)[axis] ?? 0)));
      const isInStep = across < Math.max(other[2], box[2]) / 2 && !(isRuby(glyph) && box[2] > 2 * other[2]);
      return { glyph, isInStep, distance: along + 3 * across };
    });
  return measured.filter(({ isInStep }) => isInStep).sort((a, b) => a.distance - b.distance)[0]?.glyph;
}

/** The index of the line that a new one at this box would come before, or -1. */
export function nextLineIndex(box: Box, lines: Line[], flow: Flow): number {
  const across = (bounds: Box) => centre(inFlow(bounds, flow))[0];
  return lines.map(boundsOf).findIndex((bounds) => bounds && across(bounds) > across(box));
}

export function comesAfter(box: Box, other: Box, flow: Flow): boolean {
  return centre(inFlow(box, flow))[1] > centre(inFlow(other, flow))[1];
}

/** Before the first glyph of the main text that lies further down the line. */
export function positionIn({ glyphs }: Line, box: Box, flow: Flow): number {
  const next = glyphs.findIndex((glyph) => hasBox(glyph) && !isRuby(glyph) && comesAfter(glyph.box, box, flow));
  return positionBefore(glyphs, next);
}

/** At the end, when the index is -1. */
export function positionBefore(items: Placed[], index: number): number {
  const next = index < 0 ? items.length : index;
  return positionsBetween(items[next - 1], items[next])[0] ?? 1;
}
