// Tags are spans. The server suggests them, and these put a suggestion on the text or take a tag off it.

import { covering, stretchesOf } from "../caret";
import type { Editor } from "../editor";
import type { Span, SpanKind } from "../protocol";
import type { Shown } from "../sheet";
import { withoutSpan } from "../spans";
import { wrapStretch } from "./marks";
import { rewrite } from "./rewrite";

export const TAG_KINDS = ["person", "place", "date", "amount"] as const satisfies SpanKind[];
export type TagKind = (typeof TAG_KINDS)[number];

const isTag = ({ kind }: Span) => (TAG_KINDS as readonly SpanKind[]).includes(kind);

/** Returns false where the glyphs are no longer there. */
export function selectGlyphs(editor: Editor, ids: string[]): boolean {
  const stretch = stretchOf(editor, ids);
  if (stretch) editor.place(covering(stretch.line, stretch.start, stretch.end), stretch.line.glyphs[stretch.start]);
  return Boolean(stretch);
}

/** Any tag that they had gives way, so this also changes a tag's kind or extent. With no kind, they have none. */
export function setTag(editor: Editor, ids: string[], kind: TagKind | null, value = ""): void {
  const stretch = stretchOf(editor, ids);
  if (!stretch) return;
  const { line, start, end } = stretch;
  const old = line.glyphs.slice(start, end).flatMap(({ spans }) => spans.filter(isTag));
  const bare = { ...line, glyphs: line.glyphs.map((glyph) => old.reduce(withoutSpan, glyph)) };
  // Whoever says that these characters are a name has read them.
  const confirm = ({ id, state }: Shown) => Boolean(kind) && state === "suggested" && ids.includes(id);
  rewrite(editor, [kind ? wrapStretch({ line: bare, start, end }, kind, value).line : bare], { confirm });
}

export function tagSelection(editor: Editor, kind: TagKind): void {
  for (const { line, start, end } of stretchesOf(editor.range, editor.sheet)) {
    const ids = line.glyphs.slice(start, end).map(({ id }) => id);
    setTag(editor, ids, kind);
  }
}

function stretchOf({ sheet }: Editor, ids: string[]) {
  const [first, last] = [sheet.glyph(ids[0]), sheet.glyph(ids.at(-1))];
  if (!first || !last) return undefined;
  const line = sheet.lineOf(first);
  const [start, end] = [line.glyphs.indexOf(first), line.glyphs.indexOf(last) + 1];
  return start < end ? { line, start, end } : undefined;
}
