import { element } from "../shared/dom";
import { say } from "../shared/language";
import { csrfToken } from "../shared/requests";
import { centre } from "./boxes";
import { isRuby } from "./columns";
import type { Editor } from "./editor";

export type Direction = 1 | -1;

/** The items after the given one, going round to end with it. */
export function onwardFrom<Item>(items: Item[], item: Item | undefined, direction: Direction = 1): Item[] {
  const ordered = direction === 1 ? items : items.toReversed();
  const next = item ? ordered.indexOf(item) + 1 : 0;
  return [...ordered.slice(next), ...ordered.slice(0, next)];
}

export function stepGlyph(editor: Editor, direction: Direction): void {
  const { glyphs } = editor.sheet;
  if (editor.selected) editor.select(glyphs[glyphs.indexOf(editor.selected) + direction]);
}

/** To the glyph alongside, in the next or the previous line. */
export function stepLine(editor: Editor, direction: Direction): void {
  const { selected, sheet } = editor;
  if (!selected) return;
  const axis = editor.config.horizontal ? 0 : 1;
  const distance = (glyph: typeof selected) => Math.abs(centre(glyph.box)[axis] - centre(selected.box)[axis]);
  const beside = sheet.passages[sheet.passages.indexOf(editor.passage) + direction] ?? [];
  editor.select(beside.toSorted((a, b) => distance(a) - distance(b))[0]);
}

export function stepDoubt(editor: Editor, direction: Direction): void {
  const next = onwardFrom(editor.sheet.passages.flat(), editor.selected, direction).find(editor.isDoubtful);
  if (next) editor.select(next);
  else editor.show({ message: say("No doubtful glyph is left.", "要確認の文字は残っていません。") });
}

/** Stays in the line, so that the person decides when it is done. */
export function toDoubtInLine(editor: Editor): void {
  editor.select(onwardFrom(editor.passage, editor.selected).find(editor.needsVisit));
}

export function toOpenLine(editor: Editor): void {
  const open = onwardFrom(editor.sheet.passages, editor.passage).filter((glyphs) => glyphs.some(editor.isOpen));
  const next = open.find((glyphs) => isRuby(glyphs) === isRuby(editor.passage)) ?? open[0];
  editor.select(next?.find(editor.needsVisit) ?? next?.find(editor.isOpen));
}

/** Asks for a page that nobody holds, once this one is saved. */
export async function toNextPage(editor: Editor): Promise<void> {
  await editor.sync.run();
  if (editor.outbox.waiting.length) {
    editor.show({ message: say("This page is not saved yet.", "このページはまだ保存されていません。") });
    return;
  }
  const kind = editor.screen.reviewing ? "review" : "transcribe";
  const fields = Object.entries({ kind, after: editor.config.page, csrfmiddlewaretoken: csrfToken() });
  const inputs = fields.map(([name, value]) => element("input", { type: "hidden", name, value }));
  document.body
    .appendChild(element("form", { method: "post", action: editor.config.urls.next_page }, ...inputs))
    .submit();
}
