import { say } from "../shared/language";
import { postJson } from "../shared/requests";
import type { Editor } from "./editor";

export interface Step {
  title: string;
  text: string;
  /** The part of the screen that is lit. */
  about: string;
  /** Doing what the step asks changes this, and the guide moves on. */
  watch?(editor: Editor): unknown;
}

export const STEPS: Step[] = [
  {
    title: say("Welcome", "ようこそ"),
    text: say(
      "Beside the scan is the page's text, filled with the machine's guess. Make it say what the scan says, as in any text editor. Everything saves by itself and can be undone.",
      "画像の隣がこのページの本文です。機械の下読みが入っていますので、ふつうの文書と同じように、画像のとおりに直してください。作業は自動で保存され、いつでも元に戻せます。",
    ),
    about: "text",
  },
  {
    title: say("Go to a doubtful character", "要確認の文字へ進む"),
    text: say(
      "Red marks a character that the machine doubts. Press Tab, or “Next doubt”, to select one. It lights up on the scan too.",
      "赤い文字は、機械が迷った文字です。Tab キーか「次の要確認」を押して選んでみましょう。画像の上でも同じ文字が示されます。",
    ),
    about: "next",
    watch: (editor) => editor.selected?.id,
  },
  {
    title: say("Pick or type", "選ぶか、入力する"),
    text: say(
      "Press the right candidate's number, or type over the character. Where much is wrong, select the whole stretch and type it afresh. Without an IME, roman letters become kana.",
      "正しい候補の番号を押すか、そのまま入力します。誤りが多いところは、まとめて選択して打ち直してください。日本語入力がオフのときは、ローマ字が仮名になります。",
    ),
    about: "choices",
    watch: (editor) => editor.journal.last?.decision.id,
  },
  {
    title: say("Confirm the line", "行を確定する"),
    text: say(
      "When the line is right, press Enter, or “Confirm line”. Shift+Enter breaks a line in two. The machine finds the boxes of what you typed by itself.",
      "行が正しければ、Enter キーか「行を確定」を押します。改行は Shift+Enter です。入力した文字の枠は、機械が後から探します。",
    ),
    about: "confirm",
    watch: (editor) => editor.line.id,
  },
  {
    title: say("Marks and layout", "注記と配置"),
    text: say(
      "Ruby, half-lines, seals and the rest are here. Under “Layout” you can draw a missing line or turn a part of the page. The collection's rules are under “Guidelines”. Enjoy the page!",
      "振り仮名・割書・印などはここにあります。「配置」では、足りない行を描いたり、ページの一部を回転したりできます。翻刻の決まりは「凡例」をご覧ください。",
    ),
    about: "tools",
  },
];

export function finishGuide(editor: Editor): void {
  editor.show({ guideStep: null });
  postJson(editor.config.urls.guide_seen).catch(() => {}); // At worst, the guide opens once more.
}

export function advanceGuide(editor: Editor): void {
  const next = (editor.screen.guideStep ?? 0) + 1;
  if (STEPS[next]) editor.show({ guideStep: next });
  else finishGuide(editor);
}

/** Enter means “Next” to someone who reads a card, except on the card that asks them to confirm a line with it. */
export function guideTakesEnter(editor: Editor, isRepeat: boolean): boolean {
  const step = STEPS[editor.screen.guideStep ?? -1];
  if (!step || step.about === "confirm") return false;
  if (!isRepeat) advanceGuide(editor);
  return true;
}
