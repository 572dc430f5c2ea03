// For tests: an editor on a made-up page, with no browser and a server that never answers.

import { vi } from "vitest";
import { caretIn, collapsed } from "./caret";
import { Editor } from "./editor";
import type { Config, Glyph, Span } from "./protocol";
import { type Line, NEW_GLYPH, NEW_LINE, NEW_REGION } from "./sheet";
import { partOf } from "./spans";

/** Columns from the right, 50 pixels apart. Each glyph's id is its suggested text. */
export function editorOn(...texts: string[]): Editor {
  vi.useFakeTimers();
  vi.stubGlobal("document", { cookie: "" });
  vi.stubGlobal("location", { href: "http://127.0.0.1/" });
  vi.stubGlobal("fetch", () => new Promise(() => {}));
  const config = { page: 1, user: 1, width: 600, height: 900, can_edit: true, horizontal: false, urls: {} };
  const editor = new Editor(config as Config);
  const lines = texts.map((_, n) => ({ ...NEW_LINE, id: `line${n}`, region: "region", position: n + 1 }));
  const glyphs = texts.flatMap((line, n) =>
    [...line].map((text, row): Glyph => {
      const place = { line: `line${n}`, position: row + 1, box: [550 - 50 * n, 20 + 50 * row, 40, 40] as const };
      return {
        ...NEW_GLYPH,
        ...place,
        id: text,
        text,
        suggested: text,
        confidence: 0.9,
        candidates: [
          [text, 0.9],
          ["乃", 0.1],
        ],
      };
    }),
  );
  const regions = texts.length ? [{ ...NEW_REGION, id: "region" }] : [];
  editor.sheet.replace({ page: editor.sheet.facts, regions, lines, glyphs, layers: {}, people: {} });
  editor.recompose();
  return editor;
}

type Place = [line: number, index: number];

export function put(editor: Editor, anchor: Place, head?: Place): void {
  const caret = ([line, index]: Place) => caretIn(editor.sheet.lines[line] as Line, index);
  editor.place(head ? { anchor: caret(anchor), head: caret(head) } : collapsed(caret(anchor)));
}

/** Each stored line, with its spans written as `kind(part|part)`. */
export function written({ sheet }: Editor): string[] {
  const write = ({ glyphs }: Line) => {
    let [text, open] = ["", [] as Span[]];
    for (const glyph of [...glyphs, { text: "", spans: [] as Span[] }]) {
      const differs = (span: Span, n: number) =>
        span.id !== glyph.spans[n]?.id || partOf(span) !== partOf(glyph.spans[n]);
      const kept = open.some(differs) ? open.findIndex(differs) : open.length;
      const goesOn = Number(kept < open.length && open[kept]?.id === glyph.spans[kept]?.id);
      text += ")".repeat(open.length - kept - goesOn) + "|".repeat(goesOn);
      text +=
        glyph.spans
          .slice(kept + goesOn)
          .map(({ kind }) => `${kind}(`)
          .join("") + glyph.text;
      open = glyph.spans;
    }
    return text;
  };
  return sheet.lines.filter(({ isSpare }) => !isSpare).map(write);
}

/** What the machine had suggested for each glyph, or a dot for a new one. */
export function origins({ sheet }: Editor): string {
  return sheet.glyphs.map(({ suggested }) => suggested ?? ".").join("");
}
