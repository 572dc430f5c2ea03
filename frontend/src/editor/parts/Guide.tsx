import { useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../../shared/language";
import { postJson } from "../../shared/requests";
import type { Editor } from "../editor";
import { keepFocus, type Props } from "./controls";

interface Step {
  title: string;
  text: string;
  /** The part of the screen that is lit. */
  about: string;
  /** Doing what the step asks changes this, and the guide moves on. */
  watch?(editor: Editor): unknown;
}

const decisions = (editor: Editor) => editor.done.length;

const STEPS: Step[] = [
  {
    title: say("Welcome", "ようこそ"),
    text: say(
      "The machine has read this page, with some mistakes. You check it against the scan. Everything saves by itself and can be undone. This guide takes two minutes.",
      "このページは機械が下読みしていますが、誤りもあります。画像と見比べて確かめてください。作業は自動で保存され、いつでも元に戻せます。ガイドは2分ほどです。",
    ),
    about: "text",
  },
  {
    title: say("Go to a doubtful glyph", "要確認の文字へ進む"),
    text: say(
      "A dashed frame marks a glyph that the machine doubts. Press Space, or “Next doubt”, to go to one.",
      "破線の枠は、機械が迷った文字です。Space キーか「次の要確認」を押して移動してみましょう。",
    ),
    about: "next",
    watch: (editor) => editor.selected?.id,
  },
  {
    title: say("Choose its reading", "読みを選ぶ"),
    text: say(
      "Compare the close-up with the candidates, and press the right one's number. If it is not there, just type it. If you can't read it, move on.",
      "拡大画像と候補を見比べて、正しいものの番号を押します。候補になければ、そのまま入力してください。読めなければ飛ばしてかまいません。",
    ),
    about: "choices",
    watch: decisions,
  },
  {
    title: say("Confirm the line", "行を確定する"),
    text: say(
      "Read down the line, and click any glyph that is wrong. When it is right, press Enter, or “Confirm line”. Doubtful glyphs stay open until you have seen them.",
      "行を通して読み、違う文字があればクリックして直します。よければ Enter キーか「行を確定」を押します。まだ見ていない要確認の文字は、未確定のまま残ります。",
    ),
    about: "confirm",
    watch: (editor) => editor.line?.id,
  },
  {
    title: say("When a box is wrong", "枠が違うとき"),
    text: say(
      "Split, merge or delete it here, or drag its edges on the scan. “Draw boxes” adds a missing one. The collection's rules are under “Guidelines”. Enjoy the page!",
      "ここで分割・結合・削除ができます。画像の上で枠の辺を動かすことも、「枠を描く」で足すこともできます。翻刻の決まりは「凡例」をご覧ください。",
    ),
    about: "tools",
  },
];

export function Guide({ editor }: Props) {
  const index = editor.screen.guideStep ?? -1;
  const step = editor.sheet.glyphs.length ? STEPS[index] : undefined;
  const watched = step?.watch?.(editor);
  const atStart = useRef({ index, watched });
  useLayoutEffect(() => {
    if (atStart.current.index !== index) atStart.current = { index, watched };
    else if (atStart.current.watched !== watched) editor.show({ guideStep: index + 1 });
  }, [editor, index, watched]);
  if (!step) return null;
  const finish = () => {
    editor.show({ guideStep: null });
    postJson(editor.config.urls.guide_seen).catch(() => {}); // At worst, the guide opens once more.
  };
  const isLast = index === STEPS.length - 1;
  return (
    <aside class="guide card" data-about={step.about} aria-label={say("Guide", "ガイド")} aria-live="polite">
      <h2>{step.title}</h2>
      <p>{step.text}</p>
      <div class="row spread">
        <span class="small-print">
          {index + 1} / {STEPS.length}
        </span>
        <span class="row">
          <button type="button" class="quiet small" hidden={isLast} onMouseDown={keepFocus} onClick={finish}>
            {say("Skip the guide", "ガイドを閉じる")}
          </button>
          <button
            type="button"
            class="primary small"
            onMouseDown={keepFocus}
            onClick={isLast ? finish : () => editor.show({ guideStep: index + 1 })}
          >
            {isLast ? say("Start", "始める") : say("Next", "次へ")}
          </button>
        </span>
      </div>
    </aside>
  );
}
