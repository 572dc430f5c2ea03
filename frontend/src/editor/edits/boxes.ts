import { say } from "../../shared/language";
import { area, type Box, divided, moved, onPage, sharedArea, union } from "../boxes";
import { isRuby } from "../columns";
import type { Editor } from "../editor";
import { askForCut, hintFrom, suggestReadings } from "../machine";
import { onwardFrom } from "../navigation";
import type { Glyph } from "../protocol";
import { type Edit, newGlyph } from "../saving/decisions";
import { positionsBetween } from "../sheet";
import { placeFor, positionBefore } from "./placing";

/** A drawn box replaces the suggestions of which it covers this much. */
const COVERED = 0.6;

const adding = (glyph: Glyph): Edit => ({ glyph, to: {} });
const deleting = (glyph: Glyph): Edit => ({ glyph, to: null });

export function drawBox(editor: Editor, drawn: Box): void {
  const box = onPage(drawn, editor.config);
  const isCovered = (glyph: Glyph) => sharedArea(glyph.box, box) > COVERED * area(glyph.box);
  const covered = editor.sheet.glyphs.filter((glyph) => glyph.state === "suggested" && isCovered(glyph));
  const { line, position, newLine } = placeFor(box, editor.sheet.lines, editor.config.horizontal);
  const neighbours = editor.sheet.lines.find(({ id }) => id === line)?.glyphs ?? [];
  const glyph = newGlyph({ line, position, box, role: isRuby(neighbours) ? "ruby" : "main" });
  editor.decide([...covered.map(deleting), adding(glyph)], newLine && { lines: [newLine] });
  selectAndRead(editor, glyph);
}

/** For the keyboard: a box after the selected one, or mid-page, to be moved into place. */
export function addBox(editor: Editor): void {
  const { selected, line, config } = editor;
  if (!selected || !line) {
    const side = Math.min(config.width, config.height) / 12;
    drawBox(editor, [(config.width - side) / 2, (config.height - side) / 2, side, side]);
    return;
  }
  const box = onPage(moved(selected.box, config.horizontal ? [selected.box[2], 0] : [0, selected.box[3]]), config);
  const position = positionBefore(line.glyphs, line.glyphs.indexOf(selected) + 1);
  const glyph = newGlyph({ line: line.id, position, box, role: selected.role });
  editor.decide([adding(glyph)]);
  selectAndRead(editor, glyph);
}

/** Keeps the box that was being dragged or nudged. */
export function keepDraft(editor: Editor): void {
  const { draft } = editor.screen;
  if (!draft) return;
  editor.show({ draft: null });
  const [glyph, box] = [editor.sheet.glyph(draft.id ?? null), onPage(draft.box, editor.config)];
  if (!draft.id) drawBox(editor, box);
  else if (glyph && String(box) !== String(glyph.box)) {
    editor.decide([{ glyph, to: { box, outline: null } }]);
    suggestReadings(editor, [{ id: glyph.id, box }]);
  }
}

/** Changes the draft by a small step, so that a held key makes one decision. */
export function nudge(editor: Editor, steps: Box): void {
  const { selected } = editor;
  if (!selected) return;
  const step = Math.max(1, Math.round(Math.max(selected.box[2], selected.box[3]) / 20));
  const [x, y, width, height] = editor.screen.draft?.box ?? selected.box;
  const box: Box = [x + step * steps[0], y + step * steps[1], width + step * steps[2], height + step * steps[3]];
  editor.show({ draft: { id: selected.id, box: onPage(box, editor.config) } });
}

export function deleteBox(editor: Editor): void {
  if (!editor.selected) return;
  const neighbour = followerOf(editor) ?? editor.line?.glyphs.at(-2);
  const done = say("Box deleted. Undo brings it back.", "枠を削除しました。「元に戻す」で戻せます。");
  deleteGlyphs(editor, [editor.selected], neighbour, done);
}

export function deleteLine(editor: Editor): void {
  const { passages } = editor.sheet;
  const [next] = onwardFrom(passages, editor.passage);
  const done = say("Line deleted. Undo brings it back.", "行を削除しました。「元に戻す」で戻せます。");
  deleteGlyphs(editor, editor.passage, next?.find(editor.needsVisit) ?? next?.[0], done);
}

async function deleteGlyphs(editor: Editor, glyphs: Glyph[], next: Glyph | undefined, done: string): Promise<void> {
  editor.decide(glyphs.map(deleting));
  editor.select(next);
  editor.show({ message: done });
  const { decision } = editor.done.at(-1) ?? {};
  await editor.sync.run();
  const isHeldBack = glyphs.some(({ id }) => editor.sheet.glyph(id)?.state === "disputed");
  if (!isHeldBack || editor.done.at(-1)?.decision !== decision) return;
  const message = say(
    "What others have confirmed stays, marked as disputed, until a second person or a curator deletes it too.",
    "他の人が確定した文字は、もう一人かキュレーターが削除するまで「要裁定」として残ります。",
  );
  editor.show({ message });
}

export function suggestedRuby({ sheet }: Editor): Glyph[] {
  return sheet.glyphs.filter((glyph) => glyph.role === "ruby" && glyph.state === "suggested");
}

/** For collections that leave ruby out. */
export function deleteSuggestedRuby(editor: Editor): void {
  editor.decide(suggestedRuby(editor).map(deleting));
}

export async function splitBox(editor: Editor): Promise<void> {
  const asked = editor.selected;
  if (!asked) return;
  const cut = await askForCut(editor, asked.box);
  const whole = editor.sheet.glyph(asked.id);
  if (!whole || String(whole.box) !== String(asked.box)) return;
  const { glyphs } = editor.sheet.lineOf(whole);
  const index = glyphs.indexOf(whole);
  const positions = positionsBetween(glyphs[index - 1], glyphs[index + 1], 2);
  const parts = divided(whole.box, 2, editor.config.horizontal).map((half, side) => {
    const reading = cut[side];
    const shape = { box: reading?.box ?? onPage(half, editor.config), outline: reading?.outline ?? null };
    const part = newGlyph({ line: whole.line, position: positions[side] ?? 0, role: whole.role, ...shape });
    if (reading) editor.sheet.hints.set(part.id, hintFrom(reading));
    return part;
  });
  const isStillSelected = editor.selected === whole;
  editor.decide([deleting(whole), ...parts.map(adding)], { kind: "split" });
  if (isStillSelected) editor.select(parts[0]);
  if (!cut.length) suggestReadings(editor, parts);
}

export function followerOf({ selected, line }: Editor): Glyph | undefined {
  return selected && line?.glyphs[line.glyphs.indexOf(selected) + 1];
}

export function mergeWithNext(editor: Editor): void {
  const [first, second] = [editor.selected, followerOf(editor)];
  if (!first || !second) return;
  const { line, position, role } = first;
  const glyph = newGlyph({ line, position, role, box: union(first.box, second.box) });
  editor.decide([deleting(first), deleting(second), adding(glyph)], { kind: "merge" });
  selectAndRead(editor, glyph);
}

function selectAndRead(editor: Editor, glyph: Glyph): void {
  editor.select(glyph);
  suggestReadings(editor, [glyph]);
}
