import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { say } from "../../shared/language";
import { type Column, rubyByBase } from "../columns";
import type { Editor } from "../editor";
import { setReadings } from "../edits/readings";
import type { Shown } from "../sheet";
import { CommandButton, keepFocus, type Props } from "./controls";
import { NO_READING } from "./labels";

const MOST_ALTERNATIVES = 2;
const WORTH_OFFERING = 0.03;

export function TextPane({ editor }: Props) {
  const { sheet, selected, config } = editor;
  const pane = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    pane.current
      ?.querySelector("[aria-current]")
      ?.closest(".slot")
      ?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [selected?.id]);
  if (!sheet.lines.length) return <NoText editor={editor} />;
  const longest = Math.max(...sheet.columns.map(({ base }) => base.glyphs.length));
  const isOnRuby = selected?.role === "ruby";
  const classes = ["lines", config.can_edit && "editable", !config.horizontal && "columns", isOnRuby && "on-ruby"];
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to reach what scrolls
    <section class="pane text-pane" ref={pane} tabIndex={0} onMouseDown={keepFocus} aria-label={say("Text", "本文")}>
      <ol class={classes.filter(Boolean).join(" ")} lang="ja" style={{ "--longest": longest }}>
        {sheet.columns.map((column) => (
          <ColumnOfText key={column.base.id} editor={editor} column={column} />
        ))}
      </ol>
    </section>
  );
}

/** Drawn again only when it would look different, which on a dense page spares all but one or two. */
function ColumnOfText({ editor, column }: Props & { column: Column }) {
  const glyphs = [...column.base.glyphs, ...column.ruby];
  const { selected, visited, screen } = editor;
  const isCurrent = glyphs.some((glyph) => glyph === selected);
  const visits = glyphs.filter(({ id }) => visited.has(id)).length;
  return useMemo(
    () => drawnColumn(editor, column, isCurrent),
    [isCurrent && selected, visits, screen.reviewing, ...glyphs],
  );
}

function drawnColumn(editor: Editor, column: Column, isCurrent: boolean) {
  const { selected, config } = editor;
  const isOnBase = column.base.id === selected?.line;
  const ruby = rubyByBase(column, config.horizontal);
  return (
    <li class={isCurrent ? "line current" : "line"} style={{ "--rows": ruby.size ? 1.55 : 1 }}>
      {column.base.glyphs.map((glyph) => (
        <span key={glyph.id} class="slot">
          {ruby.size > 0 && (
            <span class="ruby-run">{ruby.get(glyph.id)?.map((each) => glyphButton(editor, each))}</span>
          )}
          {glyphButton(editor, glyph)}
          {isOnBase && editor.isOpen(glyph) && alternatives(editor, glyph)}
        </span>
      ))}
    </li>
  );
}

function glyphButton(editor: Editor, glyph: Shown) {
  return (
    <button
      key={glyph.id}
      type="button"
      tabIndex={-1}
      class={classesOf(editor, glyph)}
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
  const offered = glyph.candidates.filter(([text, confidence]) => text !== glyph.text && confidence >= WORTH_OFFERING);
  const take = (text: string) => {
    editor.select(glyph);
    setReadings(editor, [text]);
  };
  return offered.slice(0, MOST_ALTERNATIVES).map(([text]) => (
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

function classesOf(editor: Editor, glyph: Shown): string {
  const marks = [
    editor.isOpen(glyph) && "open",
    editor.isDoubtful(glyph) && "doubtful",
    editor.needsVisit(glyph) && "unvisited",
    glyph.inferred && glyph.state === "suggested" && "inferred",
    glyph.doubtful_cut && glyph.state === "suggested" && "doubtful-cut",
    glyph.unsure && "unsure",
  ];
  return `glyph ${glyph.state} ${glyph.role} ${marks.filter(Boolean).join(" ")}`;
}

function NoText({ editor }: Props) {
  const { blank, facts } = editor.sheet;
  const text = blank
    ? say("This page is marked as having no text.", "このページは「文字なし」とされています。")
    : facts.status === "unread"
      ? say(
          "The machine has not read this page yet. Its suggestions will appear here.",
          "機械がまだこのページを読んでいません。候補ができしだい、ここに表示されます。",
        )
      : say("No glyphs were found on this page.", "このページに文字は見つかりませんでした。");
  return (
    <section class="pane padded" aria-label={say("Text", "本文")}>
      <div class="empty">
        <p>{text}</p>
        {editor.config.can_edit && !blank && <CommandButton editor={editor} name="draw" />}
      </div>
    </section>
  );
}
