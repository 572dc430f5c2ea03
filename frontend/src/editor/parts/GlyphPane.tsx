import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { say } from "../../shared/language";
import type { Editor } from "../editor";
import { runnersUp, setReadings } from "../edits/readings";
import { keepFocus } from "../focus";
import type { Line, Shown } from "../sheet";
import { isRuby, partOf, spanOf } from "../spans";
import type { Props } from "./controls";
import { classesOf, NO_READING } from "./labels";
import { useSight } from "./sighted";
import { NoText } from "./TextPane";

const MOST_ALTERNATIVES = 2;
const WORTH_OFFERING = 0.03;

export function GlyphPane({ editor }: Props) {
  const { sheet, selected, config } = editor;
  const pane = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    pane.current
      ?.querySelector("[aria-current]")
      ?.closest(".slot")
      ?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [selected?.id]);
  useSight(editor, pane);
  const lines = sheet.lines.filter(({ glyphs }) => glyphs.length);
  const longest = Math.max(1, ...sheet.passages.map((glyphs) => glyphs.length));
  const isOnRuby = selected && isRuby(selected);
  const classes = ["lines", config.can_edit && "editable", !sheet.isHorizontal && "columns", isOnRuby && "on-ruby"];
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to reach what scrolls
    <section class="pane glyph-pane" ref={pane} tabIndex={0} onMouseDown={keepFocus} aria-label={say("Glyphs", "文字")}>
      <ol class={classes.filter(Boolean).join(" ")} lang="ja" style={{ "--longest": longest }}>
        {lines.map((line) => (
          <LineOfGlyphs key={line.id} editor={editor} line={line} />
        ))}
      </ol>
      {!lines.length && <NoText editor={editor} />}
    </section>
  );
}

/** Drawn again only when it would look different, which on a dense page spares all but one or two. */
function LineOfGlyphs({ editor, line }: Props & { line: Line }) {
  const { selected, visited, screen } = editor;
  const isCurrent = selected?.line === line.id;
  const visits = line.glyphs.filter(({ id }) => visited.has(id)).length;
  return useMemo(() => drawnLine(editor, line, isCurrent), [isCurrent && selected, visits, screen.reviewing, line]);
}

function drawnLine(editor: Editor, line: Line, isCurrent: boolean) {
  const slots = slotsOf(line);
  const hasRuby = slots.some(({ ruby }) => ruby.length);
  const isOnBase = isCurrent && editor.selected && !isRuby(editor.selected);
  return (
    <li class={isCurrent ? "line current" : "line"} data-line={line.id} style={{ "--rows": hasRuby ? 1.55 : 1 }}>
      {slots.map(({ glyph, ruby }) => (
        <span key={glyph.id} class="slot">
          {hasRuby && <span class="ruby-run">{ruby.map((each) => glyphButton(editor, each))}</span>}
          {glyphButton(editor, glyph)}
          {isOnBase && editor.isOpen(glyph) && alternatives(editor, glyph)}
        </span>
      ))}
    </li>
  );
}

/** Each glyph of the main text, with its even share of the ruby on its base. Ruby without a base stands in the line. */
function slotsOf({ glyphs }: Line): { glyph: Shown; ruby: Shown[] }[] {
  const kin = (glyph: Shown, ruby: boolean) => {
    const id = spanOf(glyph, "ruby")?.id;
    return id ? glyphs.filter((each) => isRuby(each) === ruby && spanOf(each, "ruby")?.id === id) : [];
  };
  return glyphs.flatMap((glyph) => {
    const base = kin(glyph, false);
    if (isRuby(glyph)) return base.length ? [] : [{ glyph, ruby: [] }];
    const all = kin(glyph, true);
    const ruby = all.filter((_, index) => base[Math.floor((index * base.length) / all.length)] === glyph);
    return [{ glyph, ruby }];
  });
}

function glyphButton(editor: Editor, glyph: Shown) {
  return (
    <button
      key={glyph.id}
      type="button"
      tabIndex={-1}
      class={[classesOf(editor, glyph), ...shapesOf(editor, glyph)].filter(Boolean).join(" ")}
      data-glyph={glyph.id}
      aria-current={glyph === editor.selected || undefined}
      aria-label={glyph.text ? undefined : NO_READING}
      onClick={() => editor.select(glyph)}
    >
      {glyph.text}
    </button>
  );
}

/** The runners-up stand beside the current line, so that most fixes are one click. */
function alternatives(editor: Editor, glyph: Shown) {
  const take = (text: string) => {
    editor.select(glyph);
    setReadings(editor, [text]);
  };
  return runnersUp(glyph, WORTH_OFFERING)
    .slice(0, MOST_ALTERNATIVES)
    .map((text) => (
      <button
        key={text}
        type="button"
        tabIndex={-1}
        class="alternative"
        title={say(`Change to ${text}`, `「${text}」に直す`)}
        onClick={() => take(text)}
      >
        {text}
      </button>
    ));
}

function shapesOf(editor: Editor, glyph: Shown) {
  const marks = glyph.spans.map(
    (span) => `in-${span.kind}${span.kind === "struck" && partOf(span) ? "-replacement" : ""}`,
  );
  return [...marks, isRuby(glyph) && "ruby", !glyph.box && "boxless", editor.needsVisit(glyph) && "unvisited"];
}
