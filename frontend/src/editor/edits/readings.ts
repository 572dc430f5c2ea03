import { say } from "../../shared/language";
import { caretIn, collapsed, glyphsIn } from "../caret";
import type { Editor } from "../editor";
import { rereadLine } from "../machine";
import { toDoubtInLine } from "../navigation";
import type { Glyph } from "../protocol";
import { spanOf } from "../spans";
import { withText } from "../text/characters";
import { rewrite } from "./rewrite";

const MOST_CHOICES = 9;

/** The readings on offer, in the order of their number keys. */
export function choicesFor(glyph: Glyph): [text: string, confidence: number | null][] {
  const isListed = !glyph.text || glyph.candidates.some(([text]) => text === glyph.text);
  const listed = glyph.candidates.slice(0, isListed ? MOST_CHOICES : MOST_CHOICES - 1);
  return isListed ? listed : [...listed, [glyph.text, null]];
}

export function runnersUp({ candidates, text }: Glyph, leastConfidence: number): string[] {
  return candidates
    .filter(([other, confidence]) => other !== text && confidence >= leastConfidence)
    .map(([other]) => other);
}

/** In the text view a digit is typed as a digit in the middle of typing, over a longer selection, and in a note. */
export function digitsPick({ screen, run, selected, range, sheet, caret }: Editor): boolean {
  if (screen.view === "glyphs") return true;
  const isTyping = run || screen.latin || spanOf(caret, "note");
  return !isTyping && Boolean(selected?.candidates.length) && glyphsIn(range, sheet).length <= 1;
}

/** The candidate that a digit stands for, of either width. */
export function numberedChoice(editor: Editor, digit: string): string | undefined {
  if (!/^[1-9１-９]$/.test(digit) || !editor.selected || !digitsPick(editor)) return undefined;
  return (choicesFor(editor.selected)[Number(digit.normalize("NFKC")) - 1] ?? [editor.selected.text])[0];
}

/** Gives the glyph in hand this reading, and goes on to the next doubt in its line. */
export function pick(editor: Editor, text: string): void {
  const { selected, screen, sheet } = editor;
  if (screen.view === "glyphs") return setReadings(editor, [text]);
  if (!selected) return;
  const line = sheet.lineOf(selected);
  const index = line.glyphs.indexOf(selected);
  rewrite(editor, [{ ...line, glyphs: line.glyphs.with(index, { ...selected, ...withText(text) }) }]);
  const next = line.glyphs.slice(index + 1).find(editor.needsVisit);
  if (next) editor.select(next);
  else editor.place(collapsed(caretIn(line, index + 1)), selected);
}

/** In the glyph view: gives the texts to the selected glyph and those after it, and confirms them. */
export function setReadings(editor: Editor, texts: string[]): void {
  const { selected, passage } = editor;
  if (!selected) return;
  const glyphs = passage.slice(passage.indexOf(selected)).slice(0, texts.length);
  if (glyphs.length < texts.length) {
    const message = say(
      `The line has only ${glyphs.length} glyphs from here. Type longer text under “Text”.`,
      `この行には、ここから${glyphs.length}字しかありません。長い文は「本文」で入力してください。`,
    );
    editor.show({ message });
    return;
  }
  editor.decide(glyphs.map((glyph, index) => ({ glyph, to: withText(texts[index] ?? ""), confirm: true })));
  if (glyphs.some((glyph, index) => glyph.text !== texts[index])) rereadLine(editor, selected);
  editor.select(glyphs.at(-1));
  toDoubtInLine(editor);
}

export function markBlank(editor: Editor, blank: boolean): void {
  const dropped = blank ? editor.sheet.glyphs.filter((glyph) => glyph.state === "suggested") : [];
  editor.decide(
    dropped.map((glyph) => ({ glyph, to: null })),
    { kind: "blank", blank },
  );
}
