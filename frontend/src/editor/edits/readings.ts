import { say } from "../../shared/language";
import type { Editor } from "../editor";
import { rereadLine } from "../machine";
import { toDoubtInLine, toOpenLine } from "../navigation";
import type { Content, Glyph, Role } from "../protocol";
import type { Edit } from "../saving/decisions";
import { LOST, UNREADABLE } from "../text/characters";

const MOST_CHOICES = 9;

export function readAs(glyph: Glyph, text: string): Edit {
  const legibility = text === LOST ? "lost" : text === UNREADABLE ? "unreadable" : "readable";
  return { glyph, to: { text, legibility }, confirm: true };
}

/** The readings on offer, in the order of their number keys. */
export function choicesFor(glyph: Glyph): [text: string, confidence: number | null][] {
  const isListed = !glyph.text || glyph.candidates.some(([text]) => text === glyph.text);
  const listed = glyph.candidates.slice(0, isListed ? MOST_CHOICES : MOST_CHOICES - 1);
  return isListed ? listed : [...listed, [glyph.text, null]];
}

/** Gives the texts to the selected box and those after it in its line. */
export function setReadings(editor: Editor, texts: string[]): void {
  const { selected, line } = editor;
  if (!selected || !line) return;
  const glyphs = line.glyphs.slice(line.glyphs.indexOf(selected)).slice(0, texts.length);
  if (glyphs.length < texts.length) {
    const message = say(
      `The line has only ${glyphs.length} boxes from here. Use “Retype line” to add some.`,
      `この行には、ここから枠が${glyphs.length}個しかありません。「行を打ち直す」をお使いください。`,
    );
    editor.show({ message });
    return;
  }
  editor.decide(glyphs.map((glyph, index) => readAs(glyph, texts[index] ?? "")));
  if (glyphs.some((glyph, index) => glyph.text !== texts[index])) rereadLine(editor, selected);
  editor.select(glyphs.at(-1));
  toDoubtInLine(editor);
}

/** Confirms what the person can have seen: doubtful glyphs stay open until they were visited. */
export function confirmLine(editor: Editor): void {
  const open = editor.passage.filter(editor.isOpen);
  const left = open.filter(editor.needsVisit);
  editor.decide(open.filter((glyph) => !left.includes(glyph)).map((glyph) => ({ glyph, to: {}, confirm: true })));
  if (!left.length) {
    toOpenLine(editor);
    return;
  }
  editor.select(left[0]);
  const message = say(
    `Still to look at in this line: ${left.length}.`,
    `この行には、確認が必要な文字があと${left.length}字あります。`,
  );
  editor.show({ message });
}

export function mark(editor: Editor, to: Partial<Content>): void {
  if (editor.selected) editor.decide([{ glyph: editor.selected, to }]);
}

export function giveLineRole(editor: Editor, role: Role): void {
  const glyphs = editor.line?.glyphs.filter((glyph) => glyph.role !== role) ?? [];
  editor.decide(glyphs.map((glyph) => ({ glyph, to: { role } })));
}

export function markBlank(editor: Editor, blank: boolean): void {
  const dropped = blank ? editor.sheet.glyphs.filter((glyph) => glyph.state === "suggested") : [];
  editor.decide(
    dropped.map((glyph) => ({ glyph, to: null })),
    { kind: "blank", blank },
  );
}
