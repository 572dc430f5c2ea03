import { say } from "../../shared/language";
import type { Editor } from "../editor";
import { toOpenLine } from "../navigation";
import type { Shown } from "../sheet";
import { finishKoji } from "./koji";
import { leaveOpenedSpan } from "./marks";
import { rewrite, withoutEmptyRuby } from "./rewrite";

/** So that a double click does not confirm what the first click scrolled into sight. */
const GLANCE_MILLISECONDS = 500;

export function pressEnter(editor: Editor): void {
  if (!leaveOpenedSpan(editor)) confirmLine(editor);
}

/** In the glyph view the person vouches for boxes too, so a doubtful glyph stays open until it was visited. */
export function confirmLine(editor: Editor): void {
  const { sight, screen } = editor;
  const isUnvisited = (glyph: Shown) => screen.view === "glyphs" && editor.needsVisit(glyph);
  finishKoji(editor);
  const left = confirm(editor, editor.passage, (glyph) => sight.has(glyph) && !isUnvisited(glyph));
  if (!left.length) return toOpenLine(editor);
  editor.select(left[0]);
  const message = say(
    `Still to look at in this line: ${left.length}.`,
    `この行には、確認が必要な文字があと${left.length}字あります。`,
  );
  editor.show({ message });
}

export function confirmPage(editor: Editor): void {
  finishKoji(editor);
  const left = confirm(editor, editor.sheet.glyphs, (glyph) => editor.sight.has(glyph, GLANCE_MILLISECONDS));
  if (!left.length) return;
  const count = new Set(left.map(({ line }) => line)).size;
  editor.select(left[0]);
  const message = say(
    `Only what was on the screen is confirmed. Lines still to read: ${count}.`,
    `画面に表示された部分だけを確定しました。残りは${count}行です。`,
  );
  editor.show({ message });
}

/** Returns the glyphs that stay open. */
function confirm(editor: Editor, glyphs: Shown[], wasSeen: (glyph: Shown) => boolean): Shown[] {
  editor.sight.look();
  const open = glyphs.filter(editor.isOpen);
  const ready = open.filter((glyph) => glyph.text && wasSeen(glyph));
  const ids = new Set(ready.map(({ id }) => id));
  if (editor.screen.view === "glyphs") editor.decide(ready.map((glyph) => ({ glyph, to: {}, confirm: true })));
  else {
    const lines = [...new Set(ready.map((glyph) => editor.sheet.lineOf(glyph)))];
    const tidied = lines.map((line) => ({ ...line, glyphs: withoutEmptyRuby(line.glyphs) }));
    rewrite(editor, tidied, { confirm: ({ id }) => ids.has(id) });
  }
  return open.filter(({ id }) => !ids.has(id));
}
