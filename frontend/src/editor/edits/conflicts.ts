import type { Editor } from "../editor";
import type { Conflict } from "../protocol";

export function keepTheirs(editor: Editor, conflict: Conflict): void {
  editor.outbox.conflicts.remove(conflict.id);
  editor.show();
}

export function keepMine(editor: Editor, conflict: Conflict): void {
  const { mine, theirs } = conflict;
  editor.decide([{ glyph: theirs, to: mine, confirm: Boolean(mine?.text) }]);
  keepTheirs(editor, conflict);
}
