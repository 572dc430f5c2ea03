// Koji that a person types or pastes is stored as it was typed. The server then reads it, and its marks take its place.

import { postJson, RequestError } from "../../shared/requests";
import { caretIn, collapsed } from "../caret";
import type { Editor } from "../editor";
import type { KojiLine } from "../protocol";
import { newGlyph } from "../saving/decisions";
import { Shelf } from "../saving/shelf";
import type { Line, Shown } from "../sheet";
import { haveSameSpans, renamed, spanOf, wordingOf } from "../spans";
import { align } from "../text/align";
import { withText } from "../text/characters";
import { KOJI_SIGNS } from "./replace";
import { rewrite } from "./rewrite";

const CLOSING_SIGN = /[》）)】｝〕＞］]/;
const RETRY_MILLISECONDS = 3000;

interface Unread {
  line: string;
  page: number;
  /** Worth asking about although the caret is still in the line. */
  isDue: boolean;
}

/** Neighbours in the same spans, with a sign among them. */
interface Passage {
  line: Line;
  start: number;
  glyphs: Shown[];
}

const readers = new WeakMap<Editor, KojiReader>();

export function watchKoji(editor: Editor): void {
  const reader = new KojiReader(editor);
  readers.set(editor, reader);
  editor.subscribe(() => reader.read());
}

/** Tells of text that was put into these lines. */
export function noteKoji(editor: Editor, text: string, lines: string[]): void {
  const isPasted = text.length > 1 && /^\u3000|\n\u3000/.test(text);
  if (!KOJI_SIGNS.test(text) && !isPasted) return;
  const isDue = CLOSING_SIGN.test(text) || text.length > 1;
  for (const line of lines) readers.get(editor)?.unread.put(line, { line, page: editor.config.page, isDue });
}

/** The caret's line is complete, so what still makes no sense in it is broken markup. */
export function finishKoji(editor: Editor): void {
  const reader = readers.get(editor);
  if (reader?.unread.get(editor.line.id)) reader.finished.add(editor.line.id);
}

class KojiReader {
  readonly unread: Shelf<Unread>;
  readonly finished = new Set<string>();
  private isBusy = false;

  constructor(private readonly editor: Editor) {
    this.unread = new Shelf("koji", editor.config.user);
  }

  async read(): Promise<void> {
    const { editor } = this;
    const due = this.unread.all.filter(
      (each) => each.page === editor.config.page && (each.isDue || this.isLeft(each.line)),
    );
    if (this.isBusy || !due.length) return;
    const passages = due.flatMap(({ line }) => passagesIn(editor.sheet.line(line)));
    const text = passages.map(({ glyphs }) => glyphs.map((glyph) => glyph.text).join("")).join("\n");
    this.isBusy = true;
    try {
      const answer = passages.length ? await postJson<{ lines: KojiLine[] }>(editor.config.urls.koji, { text }) : null;
      this.apply(due, passages, answer?.lines ?? []);
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      if (error.status === 400) {
        for (const { line } of due) this.unread.remove(line);
        editor.show({ message: error.message });
      } else await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
    this.isBusy = false;
    this.read();
  }

  private isLeft(line: string): boolean {
    return line !== this.editor.caret.line || this.finished.has(line);
  }

  private apply(due: Unread[], passages: Passage[], answers: KojiLine[]): void {
    const { editor } = this;
    const [lines, confirmed] = [[] as Line[], new Set<string>()];
    let caret: ReturnType<typeof caretIn> | undefined;
    for (const record of due) {
      const old = editor.sheet.line(record.line);
      const asked = passages.filter(({ line }) => line.id === record.line);
      // The line was typed in meanwhile, and is asked about again.
      if (old && asked[0] && wordingOf(old.glyphs) !== wordingOf(asked[0].line.glyphs)) continue;
      const isLeft = this.isLeft(record.line);
      let line = old;
      for (const passage of asked.toReversed()) {
        const answer = answers[passages.indexOf(passage)];
        if (!line || !answer || (!isLeft && isUnfinished(answer))) continue;
        const typed = line.glyphs.slice(passage.start, passage.start + passage.glyphs.length);
        const glyphs = marked(typed, answer);
        if (!typed.some(editor.isOpen)) for (const { id } of glyphs) confirmed.add(id);
        const indent = line.indent + (passage.start === 0 ? answer.indent : 0);
        line = { ...line, indent, glyphs: line.glyphs.toSpliced(passage.start, typed.length, ...glyphs) };
      }
      if (old && line && line !== old) {
        lines.push(line);
        if (old.id === editor.caret.line) caret = caretAfter(editor, old, line);
      }
      if (isLeft || !passagesIn(line).length) this.unread.remove(record.line);
      else this.unread.put(record.line, { ...record, isDue: false });
      this.finished.delete(record.line);
    }
    const isNew = (glyph: Shown) => wordingOf([glyph]) !== wordingOf([editor.sheet.glyph(glyph.id) ?? newGlyph({})]);
    rewrite(editor, lines, { confirm: (glyph) => confirmed.has(glyph.id) && isNew(glyph) });
    if (caret) editor.selection = collapsed(caret);
  }
}

function passagesIn(line: Line | undefined): Passage[] {
  const passages: Passage[] = [];
  line?.glyphs.forEach((glyph, start) => {
    const last = passages.at(-1);
    if (last?.glyphs[0] && haveSameSpans(last.glyphs[0].spans, glyph.spans)) last.glyphs.push(glyph);
    else passages.push({ line, start, glyphs: [glyph] });
  });
  const isMarkup = (glyph: Shown) => KOJI_SIGNS.test(glyph.text) && !spanOf(glyph, "broken") && !spanOf(glyph, "note");
  return passages.filter(({ start, glyphs }) => glyphs.some(isMarkup) || (!start && glyphs[0]?.text === "\u3000"));
}

function isUnfinished({ glyphs }: KojiLine): boolean {
  return glyphs.some((glyph) => spanOf(glyph, "broken"));
}

/** The characters keep their ids. The signs drop out. */
function marked(typed: Shown[], answer: KojiLine): Shown[] {
  const context = typed[0]?.spans ?? [];
  const pairings = align(typed.toReversed(), renamed(answer.glyphs).reverse(), (old, now) =>
    old.text === now.text ? 0 : Infinity,
  );
  return pairings
    .reverse()
    .flatMap(({ old, now }) =>
      now ? [{ ...(old ?? newGlyph({})), ...withText(now.text), spans: [...context, ...now.spans] }] : [],
    );
}

/** Before the same glyph as it was, and outside the new marks. */
function caretAfter({ caret }: Editor, old: Line, line: Line) {
  const kept = new Set(line.glyphs.map(({ id }) => id));
  const next = old.glyphs.slice(caret.index).find(({ id }) => kept.has(id));
  const index = next ? line.glyphs.findIndex(({ id }) => id === next.id) : line.glyphs.length;
  const between = caretIn(line, index);
  return between.spans.length > caret.spans.length ? between : caretIn(line, index, caret.spans);
}
