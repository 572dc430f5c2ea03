import { element } from "../shared/dom";
import { say } from "../shared/language";
import { csrfToken } from "../shared/requests";
import { centre, inFlow } from "./boxes";
import { caretIn, collapsed, isCollapsed } from "./caret";
import type { Editor } from "./editor";
import type { Line, Shown } from "./sheet";
import { isRuby } from "./spans";

export type Direction = 1 | -1;

/** The items after the given one, going round to end with it. */
export function onwardFrom<Item>(items: Item[], item: Item | undefined, direction: Direction = 1): Item[] {
  const ordered = direction === 1 ? items : items.toReversed();
  const next = item ? ordered.indexOf(item) + 1 : 0;
  return [...ordered.slice(next), ...ordered.slice(0, next)];
}

export function stepGlyph(editor: Editor, direction: Direction): void {
  const glyphs = editor.sheet.passages.flat();
  if (editor.selected) editor.select(glyphs[glyphs.indexOf(editor.selected) + direction]);
}

/** To the glyph alongside, in the next or the previous line. */
export function stepLine(editor: Editor, direction: Direction): void {
  const { selected, sheet } = editor;
  if (!selected) return;
  const beside = sheet.passages[sheet.passages.indexOf(editor.passage) + direction] ?? [];
  const hasBoxes = [selected, ...beside].every(({ box }) => box);
  const depth = (glyph: Shown, passage: Shown[]) =>
    hasBoxes && glyph.box ? centre(inFlow(glyph.box, editor.region))[1] : passage.indexOf(glyph);
  const distance = (glyph: Shown) => Math.abs(depth(glyph, beside) - depth(selected, editor.passage));
  editor.select(beside.toSorted((a, b) => distance(a) - distance(b))[0]);
}

export function stepDoubt(editor: Editor, direction: Direction): void {
  const next = doubtBeside(editor, direction);
  if (next) editor.select(next);
  else editor.show({ message: say("No doubtful glyph is left.", "要確認の文字は残っていません。") });
}

/** The text view goes on from the caret, which may stand just before a doubt that is not yet selected. */
export function doubtBeside(editor: Editor, direction: Direction): Shown | undefined {
  const { sheet, selected, screen, range, line } = editor;
  if (screen.view === "glyphs") return onwardFrom(sheet.passages.flat(), selected, direction).find(editor.isDoubtful);
  const { index } = range[direction === 1 && !isCollapsed(range) ? 1 : 0];
  const place = sheet.lines.slice(0, sheet.lines.indexOf(line)).reduce((sum, each) => sum + each.glyphs.length, index);
  const onward = [...sheet.glyphs.slice(place), ...sheet.glyphs.slice(0, place)];
  return direction === 1 ? onward.find(editor.isDoubtful) : onward.findLast(editor.isDoubtful);
}

/** Stays in the line, so that the person decides when it is done. */
export function toDoubtInLine(editor: Editor): void {
  editor.select(onwardFrom(editor.passage, editor.selected).find(editor.needsVisit));
}

export function toOpenLine(editor: Editor): void {
  if (editor.screen.view === "text") return toOpenLineOfText(editor);
  const open = onwardFrom(editor.sheet.passages, editor.passage).filter((glyphs) => glyphs.some(editor.isOpen));
  const next = open.find((glyphs) => glyphs.some(isRuby) === editor.passage.some(isRuby)) ?? open[0];
  editor.select(next?.find(editor.needsVisit) ?? next?.find(editor.isOpen));
}

/** Someone who typed a whole line is given an empty one next, if none follows. */
function toOpenLineOfText(editor: Editor): void {
  const { line, sheet } = editor;
  const [following, ...others] = onwardFrom(sheet.lines, line) as [Line, ...Line[]];
  const isTyping =
    line.glyphs.length > 0 && line.glyphs.every((glyph) => glyph.suggested === null) && !editor.screen.reviewing;
  const wantsText = (each: Line) => !each.glyphs.length && (each.isSpare ? isTyping : each.outline || isTyping);
  const next = wantsText(following)
    ? following
    : [following, ...others].find((each) => each.glyphs.some(editor.isOpen));
  editor.place(collapsed(next ? caretIn(next, 0) : caretIn(line, line.glyphs.length)));
}

/** Asks for a page that nobody holds, once this one is saved. */
export async function toNextPage(editor: Editor): Promise<void> {
  if (!(await editor.save())) {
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
