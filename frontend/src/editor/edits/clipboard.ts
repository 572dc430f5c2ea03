// Other programs get plain text. Pasted back into the page, it still has its marks, and if it was cut, its boxes.

import { isCollapsed, stretchesOf } from "../caret";
import type { Editor } from "../editor";
import type { Shown } from "../sheet";
import { renamed } from "../spans";
import { cleaned } from "../text/characters";
import { replace, spansAt } from "./replace";
import { eraseRange, insertText } from "./typing";

let copied: { text: string; lines: Shown[][]; depth: number } | null = null;

export function copy(editor: Editor): string {
  const { range, sheet } = editor;
  const lines = stretchesOf(range, sheet).map(({ line, start, end }) => line.glyphs.slice(start, end));
  const text = lines.map((glyphs) => glyphs.map((glyph) => glyph.text).join("")).join("\n");
  // Text from within one part of a ruby or of half-lines makes no sense with that mark alone.
  const depth = spansAt(range, sheet).findLastIndex(({ kind }) => kind === "ruby" || kind === "half_lines") + 1;
  copied = { text, lines, depth };
  return text;
}

export function cut(editor: Editor): string {
  const text = copy(editor);
  if (!isCollapsed(editor.range)) eraseRange(editor, editor.range);
  editor.run = null;
  return text;
}

export function paste(editor: Editor, pasted: string): void {
  const { range, sheet } = editor;
  const text = cleaned(pasted);
  if (!text) return;
  editor.journal.endBurst();
  editor.run = null;
  if (text !== copied?.text) insertText(editor, text.replace(/\n$/, ""));
  else {
    const [{ depth, lines }, context] = [copied, spansAt(range, sheet)];
    const pieces = lines.map((glyphs) =>
      renamed(glyphs).map((glyph) => ({
        text: glyph.text,
        spans: [...context, ...glyph.spans.slice(depth)],
        glyph: sheet.glyph(glyph.id) ? undefined : glyph,
      })),
    );
    replace(editor, range, pieces, context);
  }
  editor.journal.endBurst();
}
