import { useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../../shared/language";
import { enter } from "../commands";
import type { Editor } from "../editor";
import { focusInput, keepFocus, sendKeysTo } from "../focus";
import { ProsePane } from "../prose/pane";
import { isRuby } from "../spans";
import { CommandButton, type Props } from "./controls";
import { RunnersUp } from "./RunnersUp";
import { useSight } from "./sighted";

/** What a village document is full of, and an IME is slow to give. */
const AT_HAND = ["ゟ", "〆", "〳〵", "而", "者", "江", "之", "候"];

export function TextPane({ editor }: Props) {
  const [scroller, text, frame] = [
    useRef<HTMLDivElement>(null),
    useRef<HTMLDivElement>(null),
    useRef<HTMLDivElement>(null),
  ];
  const pane = useRef<ProsePane>(null);
  useLayoutEffect(() => {
    const made = new ProsePane(text.current as HTMLElement, frame.current as HTMLElement, editor);
    const sizes = new ResizeObserver(() => made.frameGlyph());
    pane.current = made;
    sizes.observe(made.view.dom);
    sendKeysTo({ focus: () => made.view.focus(), settle: () => made.settle() });
    focusInput();
    return () => {
      sizes.disconnect();
      made.view.destroy();
    };
  }, []);
  useLayoutEffect(() => pane.current?.draw());
  useSight(editor, scroller);
  const { sheet, config } = editor;
  return (
    <section class="pane text-pane" aria-label={say("Text", "本文")}>
      <div class="text-frame">
        <div
          ref={scroller}
          class={sheet.isHorizontal ? "text-scroller" : "text-scroller columns"}
          style={{ "--longest": longestLine(editor) }}
          onWheel={scrollAcross}
        >
          <div class="text-sheet">
            <div class="in-hand" ref={frame} />
            <div class="prose" ref={text} />
            <RunnersUp editor={editor} text={text} />
          </div>
        </div>
        {!sheet.glyphs.length && <NoText editor={editor} />}
      </div>
      <div class="at-hand" data-after-text tabIndex={-1}>
        {config.can_edit &&
          AT_HAND.map((each) => (
            <button
              key={each}
              type="button"
              class="quiet sign"
              lang="ja"
              onMouseDown={keepFocus}
              onClick={() => enter(editor, each)}
            >
              {each}
            </button>
          ))}
        {config.can_edit && <CommandButton editor={editor} name="latin" label="ABC" class="quiet small" />}
        <CommandButton editor={editor} name="compare" class="quiet small compare" />
      </div>
    </section>
  );
}

/** In steps, so that typing seldom changes the size of the whole text. */
function longestLine({ sheet }: Editor): number {
  const lengths = sheet.lines.map(({ glyphs, indent }) => indent + glyphs.filter((glyph) => !isRuby(glyph)).length);
  return Math.ceil((Math.max(...lengths) + 1) / 4) * 4;
}

/** A plain wheel has no sideways turn. */
function scrollAcross(event: WheelEvent & { currentTarget: HTMLElement }): void {
  const { currentTarget: pane, deltaX, deltaY, ctrlKey } = event;
  if (!deltaX && !ctrlKey && pane.matches(".columns")) pane.scrollBy({ left: -deltaY });
}

export function NoText({ editor }: Props) {
  const { blank, facts } = editor.sheet;
  const state = blank
    ? say("This page is marked as having no text.", "このページは「文字なし」とされています。")
    : facts.status === "unread"
      ? say("The machine has not read this page yet.", "機械がまだこのページを読んでいません。")
      : say("There is no text here yet.", "本文はまだありません。");
  const invitation = say("You can start typing under “Text”.", "「本文」にそのまま入力できます。");
  return (
    <p class="no-text muted">
      {state}{" "}
      {editor.config.can_edit &&
        !blank &&
        (editor.screen.view === "text" ? say("You can start typing.", "そのまま入力できます。") : invitation)}
    </p>
  );
}
