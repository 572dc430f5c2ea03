// Questions to the recognition worker. It may be away, and then the person carries on without its answers.

import { postJson } from "../shared/requests";
import type { Box, Point } from "./boxes";
import type { Editor } from "./editor";
import type { Glyph } from "./protocol";
import type { Hint, Shown } from "./sheet";

const PATIENCE_MILLISECONDS = 10_000;
/** A reading that changed later than this would change under the eyes of someone about to confirm it. */
const UNNOTICED_MILLISECONDS = 400;
const MOST_BOXES = 20;

export interface Reading {
  box: Box;
  text: string;
  confidence: number;
  candidates: { text: string; confidence: number }[];
  outline?: Point[];
  inferred?: boolean;
}

export function hintFrom({ box, text, confidence, candidates, inferred = false }: Reading): Hint {
  return { box, text, confidence, inferred, candidates: candidates.map((each) => [each.text, each.confidence]) };
}

export function askForCut(editor: Editor, box: Box): Promise<Reading[]> {
  return ask(editor, "split", { box });
}

export async function suggestReadings(editor: Editor, glyphs: Pick<Glyph, "id" | "box">[]): Promise<void> {
  const asked = glyphs.slice(0, MOST_BOXES);
  const readings = await ask(editor, "candidates", { boxes: asked.map((glyph) => glyph.box) });
  asked.forEach(({ id, box }, index) => {
    const reading = readings[index];
    const isStillThatBox = String(editor.sheet.glyph(id)?.box) === String(box);
    if (reading && isStillThatBox) editor.sheet.hints.set(id, hintFrom({ ...reading, box }));
  });
  editor.recompose();
}

/** After a fix, reads the rest of the line again around what people have decided. */
export async function rereadLine(editor: Editor, fixed: Glyph): Promise<void> {
  const glyphs = editor.sheet.lineOf(fixed).glyphs.filter((glyph) => glyph.text && glyph.role === fixed.role);
  const isFree = (glyph: Shown | undefined) => glyph?.state === "suggested" && !glyph.flag;
  if (!glyphs.some(isFree)) return;
  const [asked, steps] = [performance.now(), editor.done.length];
  const readings = await ask(editor, "redecode", {
    glyphs: glyphs.map((glyph) => ({ ...readingOf(glyph), fixed: !isFree(glyph) })),
  });
  if (editor.done.length !== steps) return;
  const isLate = performance.now() - asked > UNNOTICED_MILLISECONDS;
  glyphs.forEach(({ id, box, text, candidates }, index) => {
    const [reading, glyph] = [readings[index], editor.sheet.glyph(id)];
    const wasSeen = glyph === editor.selected ? isLate : editor.visited.has(id);
    if (!reading || reading.text === text || !isFree(glyph) || wasSeen) return;
    // The candidates keep their numbers, because a finger may already be on its way to one.
    editor.sheet.hints.set(id, { ...hintFrom(reading), box, candidates, reread: true });
  });
  editor.recompose();
}

function readingOf({ box, text, confidence, candidates }: Glyph): Reading {
  const named = candidates.map(([text, confidence]) => ({ text, confidence }));
  return { box, text, confidence: confidence ?? 1, candidates: named };
}

async function ask(editor: Editor, route: string, question: object): Promise<Reading[]> {
  const url = new URL(`../${route}/`, new URL(editor.config.urls.transcription, location.href)).href;
  const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
  const answer = await postJson<{ glyphs: Reading[] }>(url, question, { signal }).catch(() => null);
  return answer?.glyphs ?? [];
}
