// The order of glyphs, in the glyph view.

import { caretIn } from "../caret";
import type { Editor } from "../editor";
import type { Direction } from "../navigation";
import type { Content } from "../protocol";
import type { Line } from "../sheet";
import { storedLines } from "./layout";
import { positionBefore, positionIn } from "./placing";
import { replace } from "./replace";

/** Past its neighbour; from the end of a line, into the next. */
export function moveGlyph(editor: Editor, direction: Direction): void {
  const { selected: glyph, line } = editor;
  if (!glyph) return;
  const others = line.glyphs.filter((each) => each !== glyph);
  const index = line.glyphs.indexOf(glyph) + direction;
  const beside = lineBeside(editor, direction);
  if (index >= 0 && index <= others.length) put(editor, { ...line, glyphs: others }, positionBefore(others, index));
  else if (beside) put(editor, beside, positionBefore(beside.glyphs, direction === 1 ? 0 : -1));
}

export function moveGlyphToLine(editor: Editor, direction: Direction): void {
  const [box, line] = [editor.selected?.box, lineBeside(editor, direction)];
  if (line) put(editor, line, box ? positionIn(line, box, editor.region) : positionBefore(line.glyphs, -1));
}

/** It keeps its marks while it stays beside a glyph that shares them, and otherwise takes those of its new place. */
function put(editor: Editor, line: Line, position: number): void {
  const glyph = editor.selected;
  if (!glyph) return;
  const index = line.glyphs.filter((each) => each.position < position).length;
  const [outer] = glyph.spans;
  const shares = ({ spans }: Content) => spans[0]?.id === outer?.id && spans[0]?.part === outer?.part;
  const isAlone = !editor.line.glyphs.some((each) => each !== glyph && each.spans[0]?.id === outer?.id);
  const { spans: around } = caretIn(line, index);
  const isAmongItsOwn = line.glyphs.slice(Math.max(0, index - 1), index + 1).some(shares);
  const spans = isAmongItsOwn ? glyph.spans : [...around, ...(isAlone ? glyph.spans : [])];
  const emptied = editor.line.glyphs.length === 1 ? [{ id: glyph.line, deleted: true }] : [];
  editor.decide([{ glyph, to: { line: line.id, position, spans } }], { lines: emptied });
}

export function joinNextLine(editor: Editor): void {
  const [{ line, selected }, next] = [editor, lineBeside(editor, 1)];
  if (!next) return;
  replace(editor, [caretIn(line, line.glyphs.length), caretIn(next, 0)], [[]], []);
  if (editor.screen.view === "glyphs") editor.select(selected);
}

export function lineBeside({ line, sheet }: Editor, direction: Direction): Line | undefined {
  const lines = sheet.regions.flatMap(storedLines);
  return line.isSpare ? undefined : lines[lines.indexOf(line) + direction];
}
