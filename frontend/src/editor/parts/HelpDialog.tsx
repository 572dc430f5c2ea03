import { say } from "../../shared/language";
import { COMMANDS, type Command, keysOf } from "../commands";
import { Dialog, Key, type Props } from "./controls";

const OTHER_KEYS = [
  { label: say("Pick a candidate", "候補を選ぶ"), keys: ["1 … 9"] },
  { label: say("Select", "選択する"), keys: [say("text:Shift+arrows", "text:Shift+矢印")] },
  { label: say("Leave the text", "本文から出る"), keys: ["text:Esc"] },
  { label: say("Draw a line", "行を描く"), keys: [say("text:Shift+drag", "text:Shift+ドラッグ")] },
  { label: say("Move the box", "枠を動かす"), keys: [say("glyphs:Shift+arrows", "glyphs:Shift+矢印")] },
  {
    label: say("Resize the box", "枠の大きさを変える"),
    keys: [say("glyphs:Ctrl+Shift+arrows", "glyphs:Ctrl+Shift+矢印")],
  },
  { label: say("Draw a box", "枠を描く"), keys: [say("glyphs:Shift+drag", "glyphs:Shift+ドラッグ")] },
];

const ABOUT = {
  text: say(
    "Type as in any text editor. A double click selects a character, and a triple click a line. Without an IME, roman letters become kana (ka gives か, KA gives カ). Koji markup, such as 峰（みね） or 《割書：右｜左》, turns into marks.",
    "ふつうの文書と同じように入力できます。ダブルクリックで一字、トリプルクリックで一行を選択します。日本語入力がオフのときは、ローマ字が仮名になります（ka → か、KA → カ）。峰（みね）、《割書：右｜左》のような Koji 記法は注記に変わります。",
  ),
  glyphs: say(
    "Type a reading at any time, with an IME or in roman letters (ka gives か). U+1B002 gives that code point.",
    "読みはいつでも入力できます。日本語入力がオフでも、ローマ字で仮名を入力できます（ka → か）。U+1B002 のように文字コードでも入力できます。",
  ),
};

const LEGEND = [
  ["suggested open", say("Suggested", "候補")],
  ["suggested open doubtful", say("Doubtful", "要確認")],
  ["suggested open doubtful inferred", say("Inferred, not seen", "前後から推定")],
  ["suggested open typed", say("Typed, not confirmed", "入力済み・未確定")],
  ["confirmed", say("Confirmed", "確定")],
  ["verified", say("Verified", "検証済み")],
  ["disputed", say("Disputed", "要裁定")],
];

export function HelpDialog({ editor }: Props) {
  const commands: Command[] = Object.values(COMMANDS);
  const rows = [...OTHER_KEYS, ...commands].filter((row) => keysOf(row, editor).length);
  return (
    <Dialog title={COMMANDS.help.label} onClose={() => editor.show({ dialog: null })}>
      <p>
        {ABOUT[editor.screen.view]}{" "}
        {say(
          "With an IME on, press Enter after a digit or a sign to use it as a key.",
          "日本語入力がオンのときは、数字や記号の後に Enter を押すとキー操作になります。",
        )}
      </p>
      <ul class={editor.screen.view === "text" ? "legend running" : "legend lines"}>
        {LEGEND.map(([classes, label]) => (
          <li key={label}>
            <span class={`glyph ${classes}`} lang="ja" aria-hidden="true">
              字
            </span>
            {label}
          </li>
        ))}
      </ul>
      <dl class="keys">
        {rows.map((row) => (
          <div key={row.label}>
            <dt>{row.label}</dt>
            <dd>
              <Key name={keysOf(row, editor)[0] ?? ""} />
            </dd>
          </div>
        ))}
      </dl>
      {editor.config.can_edit && (
        <button type="button" onClick={() => editor.show({ dialog: null, guideStep: 0, view: "text", tab: "tools" })}>
          {say("Show the guide again", "ガイドをもう一度見る")}
        </button>
      )}
    </Dialog>
  );
}
