import { say } from "../../shared/language";
import type { Editor } from "../editor";
import { onwardFrom } from "../navigation";
import type { Details } from "../saving/decisions";
import type { Line, Shown } from "../sheet";
import { isRuby } from "../spans";
import { storedLines, toStartOf } from "./layout";
import { withoutEmptyRuby } from "./rewrite";

const undoable = say("Undo brings it back.", "「元に戻す」で戻せます。");

export function deleteGlyph(editor: Editor): void {
  const { selected, passage } = editor;
  if (!selected) return;
  const index = passage.indexOf(selected);
  const next = passage[index + 1] ?? passage[index - 1] ?? onwardFrom(editor.sheet.passages, passage)[0]?.[0];
  remove(editor, [selected], passage.length === editor.line.glyphs.length && passage.length === 1 ? [editor.line] : []);
  editor.select(next);
  editor.show({ message: `${say("Glyph deleted.", "文字を削除しました。")} ${undoable}` });
}

/** With its ruby. In the glyph view, selected ruby goes alone. */
export function deleteLine(editor: Editor): void {
  const { line, passage, sheet, screen } = editor;
  const isRubyAlone = screen.view === "glyphs" && passage.every(isRuby) && passage.length < line.glyphs.length;
  const others = onwardFrom(sheet.lines, line).slice(0, -1);
  const next = others.find(({ glyphs }) => glyphs.length) ?? others[0];
  remove(editor, isRubyAlone ? passage : line.glyphs, isRubyAlone ? [] : [line]);
  toStartOf(editor, sheet.line(isRubyAlone ? line.id : next?.id));
  editor.show({ message: `${say("Line deleted.", "行を削除しました。")} ${undoable}` });
}

export function deleteRegion(editor: Editor): void {
  const { region } = editor;
  const glyphs = region.lines.flatMap((line) => line.glyphs);
  remove(editor, glyphs, storedLines(region), { regions: [{ id: region.id, deleted: true }] });
  editor.show({ message: `${say("Region deleted.", "領域を削除しました。")} ${undoable}` });
}

export function suggestedRuby({ sheet }: Editor): Shown[] {
  return sheet.glyphs.filter(
    (glyph) => isRuby(glyph) && glyph.state === "suggested" && glyph.suggested && !glyph.pending,
  );
}

/** For collections that leave ruby out. */
export function deleteSuggestedRuby(editor: Editor): void {
  const ruby = new Set(suggestedRuby(editor));
  const emptied = editor.sheet.lines.filter(({ glyphs }) => glyphs.length && glyphs.every((glyph) => ruby.has(glyph)));
  remove(editor, [...ruby], emptied);
}

function remove(editor: Editor, glyphs: Shown[], lines: Line[], details: Details = {}): void {
  const gone = new Set(glyphs);
  const freed = [...new Set(glyphs.map((glyph) => editor.sheet.lineOf(glyph)))].flatMap((line) => {
    const kept = line.glyphs.filter((glyph) => !gone.has(glyph));
    return withoutEmptyRuby(kept).filter((glyph, index) => glyph !== kept[index]);
  });
  const edits = [...glyphs.map((glyph) => ({ glyph, to: null })), ...freed.map((glyph) => ({ glyph, to: {} }))];
  const kind = editor.screen.view === "text" ? "type" : "edit";
  editor.decide(edits, { kind, lines: lines.map(({ id }) => ({ id, deleted: true })), ...details });
}

/** Says so when glyphs that this person has just deleted come back from the server. */
export function explainHeldDeletions(editor: Editor): void {
  const { journal, sheet, sync, config } = editor;
  const { last } = journal;
  if (!last || sync.pending.length || explained.has(last)) return;
  explained.add(last);
  const isHeld = (glyph: Shown | undefined) => glyph?.flag === "deletion" && glyph.objector === config.user;
  if (!last.after.glyphs.some(({ id, deleted }) => deleted && isHeld(sheet.glyph(id)))) return;
  const message = say(
    "What others have confirmed stays, marked as disputed, until a second person or a curator deletes it too.",
    "他の人が確定した文字は、もう一人かキュレーターが削除するまで「要裁定」として残ります。",
  );
  editor.show({ message });
}

const explained = new WeakSet<object>();
