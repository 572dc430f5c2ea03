// The sheet as a ProseMirror document. It is only ever derived: edits go to the sheet, and come back through here.

import { type Mark, type Node, Schema } from "prosemirror-model";
import { type Caret, isCollapsed, type Selection } from "../caret";
import type { Editor } from "../editor";
import { cellLabel, classesOf, regionLabel, SPANS } from "../parts/labels";
import type { Removed, Span } from "../protocol";
import { isTyped, type Line, type Shown } from "../sheet";
import { partOf } from "../spans";
import { caretAt, edgeOf, offsetOf, type Token, tokensOf } from "./tokens";

/** Each node and mark is one element with the attributes that it is given. */
const element = (tag: string) => ({
  attrs: { html: { default: {} }, key: { default: "" } },
  toDOM: ({ attrs }: Node | Mark) => [tag, attrs.html, 0] as const,
});

export const schema = new Schema({
  nodes: {
    doc: { content: "region+" },
    region: { content: "line+", ...element("div") },
    line: { content: "text*", whitespace: "pre", ...element("p") },
    text: {},
  },
  marks: { wrap: { excludes: "", ...element("span") } },
});

interface Drawn {
  line: Line;
  tokens: Token[];
  node: Node;
}

const drawn = new WeakMap<Line, Drawn & { key: string }>();

/** The document as it stood at one moment, and the way between its positions and carets. */
export class Layout {
  readonly doc: Node;
  readonly lines: (Drawn & { start: number })[] = [];

  constructor(editor: Editor) {
    const { sheet, screen } = editor;
    const removed = screen.comparing ? sheet.removed : [];
    let position = 0;
    const regions = sheet.regions.map((region, number) => {
      position++;
      const nodes = region.lines.map((line) => {
        const each = drawLine(
          editor,
          line,
          removed.filter((glyph) => glyph.line === line.id),
        );
        this.lines.push({ ...each, start: position + 1 });
        position += each.node.nodeSize;
        return each.node;
      });
      position++;
      const isPlain = sheet.regions.length === 1 && region.kind === "text" && !region.turn && !region.label;
      const html = { class: `region ${region.kind}`, "data-label": isPlain ? null : regionLabel(region, number) };
      return schema.node("region", { html }, nodes);
    });
    this.doc = schema.node("doc", null, regions);
  }

  positionsOf({ anchor, head }: Selection): [anchor: number, head: number] {
    const [a, b] = [anchor, head].map((caret) => this.lines.find(({ line }) => line.id === caret.line));
    if (!a || !b) return [2, 2];
    if (isCollapsed([anchor, head])) {
      const position = b.start + (offsetOf(b.tokens, head) ?? edgeOf(b.tokens, head.index, "end"));
      return [position, position];
    }
    const isForward = (b.start - a.start || head.index - anchor.index) > 0;
    return [
      a.start + edgeOf(a.tokens, anchor.index, isForward ? "start" : "end"),
      b.start + edgeOf(b.tokens, head.index, isForward ? "end" : "start"),
    ];
  }

  caretAt(position: number): Caret {
    const { line, tokens, start } = this.lines.findLast((each) => each.start <= position) ?? (this.lines[0] as never);
    return caretAt(line, tokens, position - start);
  }
}

/** Only a line that would look different is built again, which on a dense page spares all but one. */
function drawLine(editor: Editor, line: Line, removed: Removed[]): Drawn {
  const { caret, range, screen } = editor;
  const isOpening = caret.line === line.id && isCollapsed(range) && offsetOf(tokensOf(line), caret) === undefined;
  const key = JSON.stringify([screen.reviewing, screen.comparing, isOpening && caret, removed.map(({ id }) => id)]);
  const known = drawn.get(line);
  if (known?.key === key) return known;
  const tokens = tokensOf(line, isOpening ? caret : undefined);
  const text = tokens.map(({ text, glyph, spans }) => {
    const own = glyph ? [glyphMark(editor, glyph, removedBeside(glyph, line, removed))] : [];
    return schema.text(text, [...spans.flatMap(spanMarks), ...own]);
  });
  const isDone = line.glyphs.length > 0 && !line.glyphs.some(editor.isOpen);
  const html = {
    class: ["line", line.isSpare && "spare", !line.glyphs.length && "bare", isDone && "done"].filter(Boolean).join(" "),
    style: `--indent: ${line.indent}`,
    "data-line": line.id,
    "data-folio": line.folio || null,
    "data-cell": cellLabel(line.cell) || null,
    "data-removed": (!line.glyphs.length && removed.map((glyph) => glyph.text).join("")) || null,
  };
  const made = { key, line, tokens, node: schema.node("line", { html }, text) };
  drawn.set(line, made);
  return made;
}

function spanMarks(span: Span): Mark[] {
  const title = span.kind === "other" ? span.value : SPANS[span.kind];
  return [
    schema.mark("wrap", { key: span.id, html: { class: `mark mark-${span.kind}`, title } }),
    schema.mark("wrap", { key: span.id, html: { class: `part part-${partOf(span)}` } }),
  ];
}

function glyphMark(editor: Editor, glyph: Shown, removed: string): Mark {
  const isChanged = editor.screen.comparing && isTyped(glyph);
  const was = (isChanged ? (glyph.suggested ?? "") : "") + removed;
  const classes = classesOf(editor, glyph) + (isChanged ? " changed" : "");
  return schema.mark("wrap", { html: { class: classes, "data-glyph": glyph.id, "data-was": was || null } });
}

/** The deleted suggestions that stood after this glyph, or before the line's first. */
function removedBeside(glyph: Shown, { glyphs }: Line, removed: Removed[]): string {
  const holder = ({ position }: Removed) => glyphs.findLast((each) => each.position <= position) ?? glyphs[0];
  const own = removed.filter((each) => holder(each) === glyph).sort((a, b) => a.position - b.position);
  return own.map(({ text }) => text).join("");
}

export interface Difference {
  from: number;
  to: number;
  text: string;
}

/** What the browser did to a document by itself, as it does for an IME. `from` and `to` were selected beforehand. */
export function differenceOf(before: Node, after: Node, from: number, to: number): Difference {
  const [old, now] = [spelled(before), spelled(after)];
  const shortest = Math.min(old.length, now.length);
  let [head, tail] = [0, 0];
  while (head < Math.min(from, shortest) && old[head] === now[head]) head++;
  while (tail < Math.min(old.length - to, shortest - head) && old.at(-1 - tail) === now.at(-1 - tail)) tail++;
  const text = now
    .slice(head, now.length - tail)
    .replace(/\0*\n\0*/g, "\n")
    .replace(/\0/g, "");
  return { from: head, to: old.length - tail, text };
}

/** One UTF-16 unit for each position. */
function spelled(doc: Node): string {
  return doc.children
    .map((region) => `\0${region.children.map((line) => `\0${line.textContent}\n`).join("")}\0`)
    .join("");
}
