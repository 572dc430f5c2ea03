import { type Box, divided, moved, onPage } from "../boxes";
import type { Editor } from "../editor";
import { toDoubtInLine, toOpenLine } from "../navigation";
import type { Glyph } from "../protocol";
import { type Edit, newGlyph } from "../saving/decisions";
import { type Line, positionsBetween } from "../sheet";
import { align, type Pairing } from "../text/align";
import { characters } from "../text/characters";
import { readAs } from "./readings";

/** Characters without a box of their own, and the boxes on either side of them. */
interface Run {
  before?: Glyph;
  after?: Glyph;
  texts: string[];
}

/**
 * Lays a typed line onto its boxes, and confirms them. Spare boxes are deleted. Spare characters get boxes in the gap
 * where they belong, which stay open because nobody has seen them.
 */
export function retypeLine(editor: Editor, line: Line, typed: string): void {
  const pairings = align(line.glyphs, characters(typed));
  const kept = pairings.flatMap(({ glyph, text }): Edit[] => {
    if (!glyph) return [];
    if (!text) return [{ glyph, to: null }];
    return text === glyph.text && !editor.isOpen(glyph) ? [] : [readAs(glyph, text)];
  });
  const added = runsIn(pairings).flatMap((run) => glyphsFor(run, editor));
  editor.decide([...kept, ...added.map((glyph) => ({ glyph, to: {} }))]);
  if (editor.line?.glyphs.some(editor.isOpen)) toDoubtInLine(editor);
  else toOpenLine(editor);
}

function runsIn(pairings: Pairing<Glyph>[]): Run[] {
  const runs: Run[] = [];
  let run: Run = { texts: [] };
  for (const { glyph, text } of pairings) {
    if (glyph) {
      runs.push({ ...run, after: glyph });
      run = { before: glyph, texts: [] };
    } else if (text) run.texts.push(text);
  }
  return [...runs, run].filter(({ texts }) => texts.length);
}

function glyphsFor(run: Run, { config }: Editor): Glyph[] {
  const neighbour = run.before ?? run.after;
  if (!neighbour) return [];
  const positions = positionsBetween(run.before, run.after, run.texts.length);
  return divided(roomFor(run, neighbour.box, config.horizontal), run.texts.length, config.horizontal).map(
    (box, index) =>
      newGlyph({
        line: neighbour.line,
        role: neighbour.role,
        box: onPage(box, config),
        position: positions[index] ?? 0,
        text: run.texts[index],
      }),
  );
}

function roomFor({ before, after, texts }: Run, beside: Box, horizontal: boolean): Box {
  const [start, length] = horizontal ? ([0, 2] as const) : ([1, 3] as const);
  const size = Math.max(beside[2], beside[3]);
  const from = before ? before.box[start] + before.box[length] : beside[start] - size * texts.length;
  const to = after ? after.box[start] : from + size * texts.length;
  const span = Math.max(to - from, size / 2);
  const offset = (from + to - span) / 2 - beside[start];
  const [x, y, width, height] = moved(beside, horizontal ? [offset, 0] : [0, offset]);
  return horizontal ? [x, y, span, height] : [x, y, width, span];
}
