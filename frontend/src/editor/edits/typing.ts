// What the keys of the text view do.

import { say } from "../../shared/language";
import { caretIn, collapsed, isCollapsed, type Range } from "../caret";
import type { Editor } from "../editor";
import { stepDoubt } from "../navigation";
import { extentOf, inPart, liesIn, outside, partOf, spanOf } from "../spans";
import { characters, cleaned } from "../text/characters";
import { kanaSoFar } from "../text/typing";
import { noteKoji } from "./koji";
import { indentBy } from "./layout";
import { numberedChoice, pick } from "./readings";
import { replace, spansAt } from "./replace";
import { rewrite } from "./rewrite";

const MOST_HALF_LINES = 4;

/** Takes what a key or an IME gave. */
export function takeInput(editor: Editor, text: string, range: Range = editor.range): void {
  const choice = numberedChoice(editor, text);
  if (choice) pick(editor, choice);
  else if (/^[ \u3000]$/.test(text)) takeSpace(editor, text, range);
  else insertText(editor, text, range);
}

/** A key without an IME. Roman letters become kana, except in a note. */
export function takeKey(editor: Editor, text: string): void {
  const { typed } = editor.screen;
  const isLetters = /^[a-z]+$/i.test(text) || (text === "'" && typed);
  if (!isLetters || isLatin(editor)) {
    finishLetters(editor);
    takeInput(editor, text);
    return;
  }
  const [kana, left] = kanaSoFar(typed + text);
  if (kana) insertText(editor, kana);
  editor.show({ typed: left, message: left.length > 3 ? NOT_KANA : "" });
}

const NOT_KANA = say(
  "Roman letters become kana here. To keep them as letters, turn on “ABC”.",
  "ローマ字は仮名に変わります。英字のまま入力するには「ABC」をオンにしてください。",
);

/** Ends the letters that are not yet a kana. Returns false if some had to be dropped. */
export function finishLetters(editor: Editor): boolean {
  const { typed, view } = editor.screen;
  if (!typed || view !== "text") return true;
  const isKana = typed.toLowerCase() === "n";
  if (isKana) insertText(editor, typed === "n" ? "ん" : "ン");
  else editor.show({ typed: "", message: NOT_KANA });
  return isKana;
}

function isLatin({ screen, caret, line }: Editor): boolean {
  const before = line.glyphs.slice(0, caret.index).map(({ text }) => text);
  return screen.latin || Boolean(spanOf(caret, "note")) || before.lastIndexOf("【") > before.lastIndexOf("】");
}

function takeSpace(editor: Editor, space: string, range: Range): void {
  // A space over a selection would delete it, and look like nothing.
  if (!isCollapsed(range)) stepDoubt(editor, 1);
  else if (range[0].index === 0 && !range[0].spans.length) indentBy(editor, 1);
  else insertText(editor, isLatin(editor) ? space : "\u3000", range);
}

export function insertText(editor: Editor, typed: string, [from, to]: Range = editor.range): void {
  let text = cleaned(typed);
  const line = editor.sheet.line(from.line);
  if (!line) return;
  // A voicing mark, a selector or the lower half of 〳〵 belongs to the glyph before it.
  const before = line.glyphs[from.index - 1]?.text ?? "";
  if (before && text && characters(before + characters(text)[0]).length === characters(before).length) {
    [from, text] = [caretIn(line, from.index - 1), before + text];
  }
  const spans = spansAt([from, to], editor.sheet).filter(
    ({ kind }) => !["gap", "punctuation", "broken"].includes(kind),
  );
  const pieces = text.split("\n").map((each) => characters(each).map((character) => ({ text: character, spans })));
  // A return mark is complete as soon as it is typed.
  const mark = text && editor.run?.opened && spanOf({ spans }, "return_mark");
  noteKoji(editor, text, replace(editor, [from, to], pieces, mark ? outside(spans, mark) : spans));
}

export function erase(editor: Editor, direction: 1 | -1): void {
  const { line, caret, range, region, screen } = editor;
  if (screen.typed) return editor.show({ typed: screen.typed.slice(0, -1) });
  if (!isCollapsed(range)) return eraseRange(editor, range);
  if (direction === -1 && joinHalfLine(editor)) return;
  const glyph = line.glyphs[direction === 1 ? caret.index : caret.index - 1];
  if (glyph) {
    const erased = editor.run?.erased ?? [];
    const other = caretIn(line, caret.index + direction);
    if (editor.run) editor.run.erased = [];
    eraseRange(editor, direction === 1 ? [caret, other] : [other, caret]);
    if (editor.run) editor.run.erased = direction === 1 ? [...erased, glyph] : [glyph, ...erased];
    return;
  }
  if (direction === -1 && line.indent) return indentBy(editor, -1);
  const number = region.lines.indexOf(line);
  const [upper, lower] = region.lines.slice(Math.max(0, number + Math.min(0, direction)));
  if (!upper || !lower || (direction === -1 && number === 0)) return;
  const end = caretIn(upper, upper.glyphs.length);
  if (lower.isSpare && direction === -1) editor.place(collapsed(end));
  else if (!upper.glyphs.length && !upper.outline) {
    // The line that holds the text is the one that stays, with its outline and indent.
    rewrite(editor, [{ ...upper, deleted: true }]);
    editor.place(collapsed(caretIn(lower, 0)));
  } else if (!lower.isSpare) replace(editor, [end, caretIn(lower, 0)], [[]], []);
}

export function eraseRange(editor: Editor, range: Range): void {
  const spans = spansAt(range, editor.sheet).filter(({ kind }) => !["gap", "punctuation", "broken"].includes(kind));
  replace(editor, range, [[]], spans);
}

/** In half-lines it starts the next of them. Ruby is never parted from its base. */
export function breakLine(editor: Editor): void {
  const { line, screen } = editor;
  let range: Range = screen.view === "text" ? editor.range : [editor.range[0], editor.range[0]];
  const [from] = range;
  if (isCollapsed(range) && breakHalfLine(editor)) return;
  const ruby = from.spans.find(({ kind }) => kind === "ruby");
  if (ruby && isCollapsed(range)) {
    const [start, end] = extentOf(line.glyphs, ruby, from.index);
    const caret = caretIn(line, from.index === start ? start : end);
    range = [caret, caret];
  }
  const inHand = editor.selected;
  replace(editor, range, [[], []], []);
  if (screen.view === "glyphs") editor.select(inHand);
}

function breakHalfLine(editor: Editor): boolean {
  const span = spanOf(editor.caret, "half_lines");
  if (!span || editor.screen.view !== "text") return false;
  const parts = editor.line.glyphs.flatMap(({ spans }) => spans.filter(({ id }) => id === span.id).map(partOf));
  if (Math.max(partOf(span), ...parts) + 1 < MOST_HALF_LINES) shiftHalfLines(editor, 1);
  return true;
}

function joinHalfLine(editor: Editor): boolean {
  const { caret, line } = editor;
  const [span, before] = [spanOf(caret, "half_lines"), line.glyphs[caret.index - 1]];
  const earlier = span && before?.spans.find(({ id }) => id === span.id);
  if (!span || !earlier || partOf(earlier) === partOf(span)) return false;
  shiftHalfLines(editor, -1);
  return true;
}

/** Moves the caret, and the half-lines' text after it, by one part. */
function shiftHalfLines(editor: Editor, step: number): void {
  const { caret, line, run } = editor;
  const span = spanOf(caret, "half_lines");
  if (!span) return;
  const glyphs = line.glyphs.map((glyph, index) => {
    if (index < caret.index || !liesIn(glyph, span)) return glyph;
    const spans = glyph.spans.map((each) => (each.id === span.id ? { ...each, part: partOf(each) + step } : each));
    return { ...glyph, spans };
  });
  rewrite(editor, [{ ...line, glyphs }]);
  editor.place(collapsed({ ...caret, spans: inPart(caret.spans, span, partOf(span) + step) }), undefined, {
    erased: [],
    opened: run?.opened,
  });
}
