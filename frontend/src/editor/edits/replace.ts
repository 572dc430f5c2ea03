// Every change that typing makes is one of these: a range of the text gives way to other lines of characters.

import { caretIn, collapsed, glyphsIn, isCollapsed, type Range, stretchesOf } from "../caret";
import type { Editor } from "../editor";
import { type Content, newId, type Span } from "../protocol";
import { newGlyph } from "../saving/decisions";
import { type Line, NEW_LINE, positionsBetween, type Sheet, type Shown } from "../sheet";
import { isRuby, sharedSpans } from "../spans";
import { align } from "../text/align";
import { withText } from "../text/characters";
import { rewrite, withoutEmptyRuby } from "./rewrite";

const PAUSE_MILLISECONDS = 700;
/** Deleting another's glyph needs a second person, but retyping it does not, so the new text gets time to arrive. */
const PAUSE_AFTER_ERASING_MILLISECONDS = 10_000;

/** The signs of Koji markup. They only tell when to ask the server, and that a character is no ink. */
export const KOJI_SIGNS = /[《》（）()｜＿￣【】｛｝〔〕＜＞［］％]/;

/** A character to put in. With `glyph`, it is that very glyph, which was cut from elsewhere. */
export type Piece = Pick<Content, "text" | "spans"> & { glyph?: Shown };

type Old = Shown | Line;
/** The start of a line, known by its first character. */
type Break = { before: string | undefined };
type New = Piece | Break;

/** The spans that text typed over the range lies in. */
export function spansAt(range: Range, sheet: Sheet): Span[] {
  const glyphs = glyphsIn(range, sheet);
  return glyphs.length ? glyphs.map(({ spans }) => spans).reduce(sharedSpans) : range[0].spans;
}

/** `spans` are those of the caret afterwards. Returns the ids of the lines that it wrote. */
export function replace(editor: Editor, range: Range, typed: Piece[][], spans: Span[]): string[] {
  const { sheet, run } = editor;
  const stretches = stretchesOf(range, sheet);
  const [first, last] = [stretches[0], stretches.at(-1)];
  if (!first || !last) return [];
  const tail = last.line.glyphs.slice(last.end);
  const selected = stretches.flatMap(({ line, start, end }, n) => [
    ...(n ? [line] : []),
    ...line.glyphs.slice(start, end),
  ]);
  const erased = run?.erased.filter(({ id }) => !sheet.glyph(id)) ?? [];
  const news = typed.flatMap((pieces, n): New[] => (n ? [{ before: pieces[0]?.text }, ...pieces] : pieces));
  const pairings = align<Old, New>([...selected, ...erased], news, cost);

  let line: Line = { ...first.line, glyphs: first.line.glyphs.slice(0, first.start) };
  const [lines, gone] = [[line], [] as Line[]];
  let unused: Shown[] = [];
  for (const { old, now } of pairings) {
    if (now && "before" in now) {
      line = old ? { ...(old as Line), glyphs: [] } : lineAfter(line);
      lines.push(line);
    } else if (now) {
      line.glyphs.push({ ...(now.glyph ?? (old as Shown) ?? newGlyph({})), ...withText(now.text), spans: now.spans });
      if (old) unused = [];
    } else if (old && "glyphs" in old) gone.push({ ...old, glyphs: [], deleted: true });
    else if (old) unused.push(old);
  }
  const index = line.glyphs.length;
  line.glyphs.push(...tail);
  // A break at the very start moves the line down, with its outline, and leaves a new one before it.
  if (isCollapsed(range) && first.start === 0 && tail.length && lines.length > 1 && !lines[0]?.glyphs.length) {
    const [moved, made] = [lines[0] as Line, lines.pop() as Line];
    line = { ...moved, glyphs: made.glyphs };
    lines.splice(0, 1, { ...made, glyphs: [] });
    lines.push(line);
  }
  const written = placed(lines, sheet).map((each) => ({ ...each, glyphs: withoutEmptyRuby(each.glyphs, spans) }));
  const isErasing = unused.some(({ state, author }) => state !== "suggested" && author !== editor.config.user);
  rewrite(editor, [...written, ...gone], { pause: isErasing ? PAUSE_AFTER_ERASING_MILLISECONDS : PAUSE_MILLISECONDS });
  editor.place(collapsed(caretIn(line, index, spans)), line.glyphs[index - 1], { erased: unused, opened: run?.opened });
  return lines.map(({ id }) => id);
}

/** While an IME composes, the typing goes on although the text stays the same. */
export function keepTyping(editor: Editor): void {
  editor.journal.prolongBurst(PAUSE_AFTER_ERASING_MILLISECONDS);
}

function cost(old: Old, now: New): number {
  if ("before" in now) return "glyphs" in old ? 0.2 * Number(old.glyphs[0]?.text !== now.before) : Infinity;
  if ("glyphs" in old) return Infinity;
  if (now.glyph) return now.glyph.id === old.id ? 0 : Infinity;
  if (old.text === now.text) return 0;
  if (KOJI_SIGNS.test(now.text) || /\s/.test(now.text) || isRuby(old) !== isRuby(now)) return Infinity;
  return old.candidates.some(([text]) => text === now.text) ? 0.3 : 0.9;
}

/** In a table it stays in the cell. Its position is found later. */
function lineAfter({ region, cell }: Line): Line {
  return { ...NEW_LINE, id: newId(), region, cell, position: Number.NaN, glyphs: [] };
}

function placed(lines: Line[], sheet: Sheet): Line[] {
  const isNew = ({ position }: Line) => Number.isNaN(position);
  return lines.map((line, index) => {
    if (!isNew(line)) return lines.slice(index + 1).some(({ region }) => region === line.region) ? used(line) : line;
    const [start, following] = [lines.findLastIndex((each, n) => n < index && !isNew(each)), lines.slice(index)];
    const count =
      index - start - 1 + (following.every(isNew) ? following.length : following.findIndex((l) => !isNew(l)));
    const siblings = sheet.regionOf(line).lines.filter(({ isSpare }) => !isSpare);
    const known = lines[start] ?? siblings.findLast(({ position }) => position < (lines.at(-1) as Line).position);
    const next = siblings.find(({ position }) => position > (known?.position ?? -Infinity));
    return { ...line, position: positionsBetween(known, next, count)[index - start - 1] ?? 1 };
  });
}

function used(line: Line): Line {
  return { ...line, isSpare: undefined };
}
