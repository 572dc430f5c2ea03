// Questions to the recognition worker. It may be away, and then the person carries on without its answers.

import { say } from "../shared/language";
import { postJson } from "../shared/requests";
import type { Box, Point } from "./boxes";
import type { Editor } from "./editor";
import { toStartOf } from "./edits/layout";
import type { Glyph } from "./protocol";
import { type Boxed, type Hint, hasBox, isTyped, type Shown } from "./sheet";
import { isRuby } from "./spans";

const PATIENCE_MILLISECONDS = 10_000;
/** A reading that changed later than this would change under the eyes of someone about to confirm it. */
const UNNOTICED_MILLISECONDS = 400;
const READING_PATIENCE_MILLISECONDS = 120_000;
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

export async function suggestReadings(editor: Editor, glyphs: Pick<Boxed, "id" | "box">[]): Promise<void> {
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
  const glyphs = editor.sheet
    .lineOf(fixed)
    .glyphs.filter(hasBox)
    .filter((glyph) => glyph.text && isRuby(glyph) === isRuby(fixed));
  const isFree = (glyph: Shown | undefined) =>
    glyph?.state === "suggested" && !glyph.flag && !glyph.pending && !isTyped(glyph);
  if (!glyphs.some(isFree)) return;
  const [asked, step] = [performance.now(), editor.journal.last];
  const readings = await ask(editor, "redecode", {
    glyphs: glyphs.map((glyph) => ({ ...readingOf(glyph), fixed: !isFree(glyph) })),
  });
  if (editor.journal.last !== step) return;
  const isLate = performance.now() - asked > UNNOTICED_MILLISECONDS;
  glyphs.forEach(({ id, box, text, candidates }, index) => {
    const [reading, glyph] = [readings[index], editor.sheet.glyph(id)];
    const wasSeen = glyph === editor.selected ? isLate : editor.visited.has(id);
    if (!reading || reading.text === text || !isFree(glyph) || wasSeen) return;
    // The candidates keep their numbers, because a finger may already be on its way to one.
    editor.sheet.hints.set(id, { ...hintFrom(reading), box, candidates, rereadAfter: step?.decision.id });
  });
  editor.recompose();
}

function readingOf({ box, text, confidence, candidates }: Boxed): Reading {
  const named = candidates.map(([text, confidence]) => ({ text, confidence }));
  return { box, text, confidence: confidence ?? 1, candidates: named };
}

/** Has the machine read the caret's line or region, in its outline and turn. */
export async function readAgain(editor: Editor, what: "line" | "region"): Promise<void> {
  const { id } = editor[what];
  editor.show({ isReading: true, message: say("The machine is reading…", "機械が読んでいます…") });
  let message = "";
  try {
    if (!(await editor.save()))
      throw editor.sync.trouble ?? new Error(say("Not saved yet.", "まだ保存されていません。"));
    const signal = AbortSignal.timeout(READING_PATIENCE_MILLISECONDS);
    await postJson(routeTo(editor, "read"), { [what]: id }, { signal });
    await editor.sync.refresh();
    const lines = editor.sheet.lines.filter((line) => (what === "line" ? line.id : line.region) === id);
    const count = lines.flatMap((line) => line.glyphs).filter((glyph) => glyph.suggested).length;
    if (editor[what].id === id || !editor.sheet.line(id)) toStartOf(editor, lines[0]);
    message = count
      ? say(`The machine suggests ${count} characters there.`, `機械が${count}字の候補を出しました。`)
      : say("The machine has nothing to suggest there.", "機械の候補はありません。");
  } catch (error) {
    message = (error as Error).message;
  }
  editor.show({ isReading: false, message });
}

function routeTo({ config }: Editor, route: string): string {
  return new URL(`../${route}/`, new URL(config.urls.transcription, location.href)).href;
}

async function ask(editor: Editor, route: string, question: object): Promise<Reading[]> {
  const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
  const answer = await postJson<{ glyphs: Reading[] }>(routeTo(editor, route), question, { signal }).catch(() => null);
  return answer?.glyphs ?? [];
}
