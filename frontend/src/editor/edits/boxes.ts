import { area, type Box, centre, corners, forward, halved, moved, onPage, sharedArea, union } from "../boxes";
import { caretIn } from "../caret";
import type { Editor } from "../editor";
import { askForCut, hintFrom, suggestReadings } from "../machine";
import { type Glyph, newId } from "../protocol";
import { type Edit, newGlyph } from "../saving/decisions";
import { type Boxed, hasBox, isTyped, NEW_LINE, positionsBetween, smallestAt } from "../sheet";
import { isRuby } from "../spans";
import { drawLine, drawRegion, regionAt } from "./drawing";
import { setLine, setRegion, storedLines } from "./layout";
import { comesAfter, neighbourOf, nextLineIndex, positionBefore, positionIn } from "./placing";
import { factsOf } from "./rewrite";

/** A drawn box replaces the suggestions of which it covers this much. */
const COVERED = 0.6;

const adding = (glyph: Glyph): Edit => ({ glyph, to: {} });
const deleting = (glyph: Glyph): Edit => ({ glyph, to: null });

/** It goes to the selected glyph if that has none. Otherwise it is a new glyph, in the line that runs through it. */
export function drawBox(editor: Editor, drawn: Box): void {
  const { sheet, selected, config } = editor;
  const box = onPage(drawn, config);
  if (selected && !selected.box) return giveBox(editor, selected, box);
  const isCovered = (glyph: Boxed) => sharedArea(glyph.box, box) > COVERED * area(glyph.box);
  const isFree = (glyph: Boxed) => glyph.state === "suggested" && !isTyped(glyph) && glyph.pending !== "confirm";
  const covered = sheet.glyphs.filter(hasBox).filter((glyph) => isFree(glyph) && isCovered(glyph));
  const region = regionAt(editor, box);
  const lines = storedLines(region);
  const neighbour = neighbourOf(box, lines, region);
  const drawnLine = smallestAt(lines, centre(box));
  const known = neighbour ? sheet.lineOf(neighbour) : drawnLine;
  const made = {
    ...NEW_LINE,
    id: newId(),
    region: region.id,
    position: positionBefore(lines, nextLineIndex(box, lines, region)),
  };
  const line = known ?? { ...made, glyphs: [] };
  let position = positionIn(line, box, region);
  let { spans } = caretIn(line, line.glyphs.filter((each) => each.position < position).length);
  if (neighbour && (isRuby(neighbour) || covered.includes(neighbour))) {
    const index = line.glyphs.indexOf(neighbour) + Number(comesAfter(box, neighbour.box, region));
    [position, spans] = [positionBefore(line.glyphs, index), neighbour.spans];
  }
  const glyph = newGlyph({ line: line.id, position, box, spans });
  const layout = known ? {} : { lines: [made], regions: region.isSpare ? [factsOf(region)] : [] };
  editor.decide([...covered.map(deleting), adding(glyph)], layout);
  selectAndRead(editor, glyph);
}

/** For the keyboard: a box after the selected one, or mid-page, to be moved into place. */
export function addBox(editor: Editor): void {
  const { selected, line, config, region } = editor;
  const index = selected ? line.glyphs.indexOf(selected) : -1;
  const before = line.glyphs.slice(0, index + 1).findLast(hasBox);
  if (!selected || !before) {
    const side = Math.min(config.width, config.height) / 12;
    drawBox(editor, [(config.width - side) / 2, (config.height - side) / 2, side, side]);
    return;
  }
  const [dx, dy] = forward(region);
  const box = onPage(moved(before.box, [dx * before.box[2], dy * before.box[3]]), config);
  if (!selected.box) return giveBox(editor, selected, box);
  const spans = isRuby(selected) ? selected.spans : caretIn(line, index + 1).spans;
  const glyph = newGlyph({ line: line.id, position: positionBefore(line.glyphs, index + 1), box, spans });
  editor.decide([adding(glyph)]);
  selectAndRead(editor, glyph);
}

/** Keeps what was being drawn, dragged or nudged. */
export function keepDraft(editor: Editor): void {
  const { draft, tool, view } = editor.screen;
  if (!draft) return;
  const [glyph, box] = [editor.sheet.glyph(draft.id), onPage(draft.box, editor.config)];
  editor.show({ draft: null, tool: tool === "box" || tool === "line" ? tool : null });
  if (draft.id) {
    if (glyph && String(box) !== String(glyph.box)) giveBox(editor, glyph, box);
  } else if (tool === "region") {
    drawRegion(editor, box);
    editor.show({ tab: "layout" });
  } else if (tool === "regionOutline") setRegion(editor, { outline: corners(box) });
  else if (tool === "lineOutline") setLine(editor, { outline: corners(box) });
  else if (tool === "line" || (!tool && view === "text")) drawLine(editor, box);
  else drawBox(editor, box);
}

function giveBox(editor: Editor, glyph: Glyph, box: Box): void {
  editor.decide([{ glyph, to: { box, outline: null } }]);
  suggestReadings(editor, [{ id: glyph.id, box }]);
}

/** Changes the draft by a small step, so that a held key makes one decision. */
export function nudge(editor: Editor, steps: Box): void {
  const { selected } = editor;
  if (!hasBox(selected)) return;
  const step = Math.max(1, Math.round(Math.max(selected.box[2], selected.box[3]) / 20));
  const [x, y, width, height] = editor.screen.draft?.box ?? selected.box;
  const box: Box = [x + step * steps[0], y + step * steps[1], width + step * steps[2], height + step * steps[3]];
  editor.show({ draft: { id: selected.id, box: onPage(box, editor.config) } });
}

export async function splitBox(editor: Editor): Promise<void> {
  const { selected: asked, region } = editor;
  if (!hasBox(asked)) return;
  const cut = await askForCut(editor, asked.box);
  const whole = editor.sheet.glyph(asked.id);
  if (!hasBox(whole) || String(whole.box) !== String(asked.box)) return;
  if (cut[0] && cut[1] && comesAfter(cut[0].box, cut[1].box, region)) cut.reverse();
  const { glyphs } = editor.sheet.lineOf(whole);
  const index = glyphs.indexOf(whole);
  const positions = positionsBetween(glyphs[index - 1], glyphs[index + 1], 2);
  const parts = halved(whole.box, region).map((half, side) => {
    const reading = cut[side];
    const shape = { box: reading?.box ?? onPage(half, editor.config), outline: reading?.outline ?? null };
    const part = newGlyph({ line: whole.line, position: positions[side] ?? 0, spans: whole.spans, ...shape });
    if (reading) editor.sheet.hints.set(part.id, hintFrom(reading));
    return { ...part, box: shape.box };
  });
  const isStillSelected = editor.selected?.id === whole.id;
  editor.decide([deleting(whole), ...parts.map(adding)], { kind: "split" });
  if (isStillSelected) editor.select(parts[0]);
  if (!cut.length) suggestReadings(editor, parts);
}

/** The selected glyph and the next, if both have boxes. */
export function pairToMerge({ selected, passage }: Editor): [Boxed, Boxed] | undefined {
  const next = selected && passage[passage.indexOf(selected) + 1];
  return hasBox(selected) && hasBox(next) ? [selected, next] : undefined;
}

export function mergeWithNext(editor: Editor): void {
  const [first, second] = pairToMerge(editor) ?? [];
  if (!first || !second) return;
  const { line, position, spans } = first;
  const glyph = newGlyph({ line, position, spans, box: union(first.box, second.box) });
  editor.decide([deleting(first), deleting(second), adding(glyph)], { kind: "merge" });
  selectAndRead(editor, glyph);
}

function selectAndRead(editor: Editor, glyph: Glyph): void {
  editor.select(glyph);
  if (hasBox(glyph)) suggestReadings(editor, [glyph]);
}
