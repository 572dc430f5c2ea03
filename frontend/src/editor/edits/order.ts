import type { Editor } from "../editor";
import type { Direction } from "../navigation";
import { type LinePlace, newId } from "../protocol";
import { type Line, positionsBetween } from "../sheet";
import { positionBefore, positionIn } from "./placing";

/** Past its neighbour; from the end of a line, into the next. */
export function moveGlyph(editor: Editor, direction: Direction): void {
  const { selected: glyph, line } = editor;
  if (!glyph || !line) return;
  const position = positionPast(line.glyphs, glyph, direction);
  const beside = lineBeside(editor, direction);
  if (position !== undefined) editor.decide([{ glyph, to: { position } }]);
  else if (beside) {
    const end = positionBefore(beside.glyphs, direction === 1 ? 0 : -1);
    editor.decide([{ glyph, to: { line: beside.id, position: end } }]);
  }
}

export function moveGlyphToLine(editor: Editor, direction: Direction): void {
  const [glyph, line] = [editor.selected, lineBeside(editor, direction)];
  if (!glyph || !line) return;
  editor.decide([{ glyph, to: { line: line.id, position: positionIn(line, glyph.box, editor.config.horizontal) } }]);
}

/** A line's ruby moves with it. */
export function moveLine(editor: Editor, direction: Direction): void {
  const { line, sheet } = editor;
  const beside = lineBeside(editor, direction);
  if (!line || !beside) return;
  const withRuby = (base: Line) => {
    const ruby = sheet.columns.find((column) => column.base === base)?.ruby ?? [];
    return sheet.lines.filter((each) => each === base || ruby.some((glyph) => glyph.line === each.id));
  };
  const swapped = (direction === 1 ? [beside, line] : [line, beside]).flatMap(withRuby);
  const positions = swapped.map(({ position }) => position).sort((a, b) => a - b);
  editor.decide([], { lines: swapped.map(({ id }, index) => ({ id, position: positions[index] ?? 0 })) });
}

export function breakLine(editor: Editor): void {
  const { selected, line, sheet } = editor;
  if (!selected || !line || line.glyphs[0] === selected) return;
  const rest = { id: newId(), position: positionBefore(sheet.lines, sheet.lines.indexOf(line) + 1) };
  const edits = line.glyphs.slice(line.glyphs.indexOf(selected)).map((glyph) => ({ glyph, to: { line: rest.id } }));
  editor.decide(edits, { lines: [rest] });
}

export function joinNextLine(editor: Editor): void {
  const [line, next] = [editor.line, lineBeside(editor, 1)];
  if (!line || !next) return;
  const positions = positionsBetween(line.glyphs.at(-1), undefined, next.glyphs.length);
  editor.decide(next.glyphs.map((glyph, index) => ({ glyph, to: { line: line.id, position: positions[index] } })));
}

/** From the main text, the next line of main text, passing over ruby. */
export function lineBeside({ line, sheet }: Editor, direction: Direction): Line | undefined {
  const bases = sheet.columns.map(({ base }) => base);
  const lines = line && bases.includes(line) ? bases : sheet.lines;
  return line && lines[lines.indexOf(line) + direction];
}

function positionPast(items: LinePlace[], item: LinePlace, direction: Direction): number | undefined {
  const neighbour = items.indexOf(item) + direction;
  return items[neighbour] && positionBefore(items, direction === 1 ? neighbour + 1 : neighbour);
}
