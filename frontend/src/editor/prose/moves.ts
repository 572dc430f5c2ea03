// The caret's keys. A browser's own go round in circles in half-lines, and stop at ruby as if it were the next line.

import { type Caret, caretIn, collapsed, isCollapsed } from "../caret";
import type { Editor } from "../editor";
import type { Direction } from "../navigation";
import type { Line } from "../sheet";
import { isRuby } from "../spans";
import { caretAt, offsetOf, tokensOf } from "./tokens";

export type Move = (editor: Editor, isSelecting: boolean) => Caret | undefined;

/** Signs that nothing can be typed into. */
const CLOSED = ["gap", "punctuation", "broken"];

const endOf = (line: Line) => caretIn(line, line.glyphs.length);
const beside = ({ sheet, line }: Editor, direction: Direction) => sheet.lines[sheet.lines.indexOf(line) + direction];

function along(direction: Direction): Move {
  return (editor, isSelecting) => {
    const { line, caret, range } = editor;
    if (!isSelecting && !isCollapsed(range)) return range[direction === 1 ? 1 : 0];
    const neighbour = beside(editor, direction);
    const across = neighbour && (direction === 1 ? caretIn(neighbour, 0) : endOf(neighbour));
    if (isSelecting) {
      const index = caret.index + direction;
      return index < 0 || index > line.glyphs.length ? across : caretIn(line, index);
    }
    const tokens = tokensOf(line, offsetOf(tokensOf(line), caret) === undefined ? caret : undefined);
    const here = offsetOf(tokens, caret) ?? 0;
    const ends = tokens.filter(({ spans }) => !CLOSED.includes(spans.at(-1)?.kind ?? "")).map(({ end }) => end);
    const stops = tokens[0] && !tokens[0].glyph ? ends : [0, ...ends];
    const stop = direction === 1 ? stops.find((end) => end > here) : stops.findLast((end) => end < here);
    return stop === undefined ? across : caretAt(line, tokens, stop);
  };
}

function sideways(direction: Direction): Move {
  return (editor) => {
    const { line, caret } = editor;
    const next = beside(editor, direction);
    if (!next) return undefined;
    const depth =
      line.indent + line.glyphs.slice(0, caret.index).filter((glyph) => !isRuby(glyph)).length - next.indent;
    const main = next.glyphs.filter((glyph) => !isRuby(glyph));
    const target = main[Math.max(0, depth)];
    return target ? caretIn(next, next.glyphs.indexOf(target)) : endOf(next);
  };
}

/** By key, with the arrows named for vertical writing. */
export const MOVES: Record<string, Move> = {
  "↓": along(1),
  "↑": along(-1),
  "←": sideways(1),
  "→": sideways(-1),
  Home: ({ line }) => caretIn(line, 0),
  End: ({ line }) => endOf(line),
  "Ctrl+Home": ({ sheet }) => caretIn(sheet.lines[0] as Line, 0),
  "Ctrl+End": ({ sheet }) => endOf(sheet.lines.findLast(({ isSpare }) => !isSpare) ?? (sheet.lines[0] as Line)),
};

export function moveCaret(editor: Editor, move: Move, isSelecting: boolean): void {
  const head = move(editor, isSelecting);
  if (head) editor.place(isSelecting ? { anchor: editor.selection.anchor, head } : collapsed(head));
}

export function selectAll(editor: Editor): void {
  const [anchor, head] = [MOVES["Ctrl+Home"]?.(editor, true), MOVES["Ctrl+End"]?.(editor, true)];
  if (anchor && head) editor.place({ anchor, head });
}
