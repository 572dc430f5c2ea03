import { say } from "../../shared/language";
import { COMMANDS, type Command, keyAsPressed } from "../commands";
import { Dialog, Key, type Props } from "./controls";

const OTHER_KEYS = [
  { label: say("Pick a candidate", "候補を選ぶ"), keys: ["1 … 9"] },
  { label: say("Move the box", "枠を動かす"), keys: [say("Shift+arrows", "Shift+矢印")] },
  { label: say("Resize the box", "枠の大きさを変える"), keys: [say("Ctrl+Shift+arrows", "Ctrl+Shift+矢印")] },
  { label: say("Draw a box", "枠を描く"), keys: [say("Shift+drag", "Shift+ドラッグ")] },
];

const LEGEND = [
  ["suggested open", say("Suggested", "候補")],
  ["suggested open doubtful unvisited", say("Doubtful", "要確認")],
  ["suggested open doubtful inferred", say("Inferred, not seen", "前後から推定")],
  ["suggested open doubtful doubtful-cut", say("Doubtful cut", "切れ目が不確か")],
  ["confirmed", say("Confirmed", "確定")],
  ["verified", say("Verified", "検証済み")],
  ["confirmed unsure", say("Unsure", "自信なし")],
  ["disputed", say("Disputed", "要裁定")],
];

export function HelpDialog({ editor }: Props) {
  const commands: Command[] = Object.values(COMMANDS);
  const rows = [...OTHER_KEYS, ...commands].filter(({ keys }) => keys?.length);
  return (
    <Dialog title={COMMANDS.help.label} onClose={() => editor.show({ dialog: null })}>
      <p>
        {say(
          "Type a reading at any time, with an IME or in roman letters (ka gives か). U+1B002 gives that code point.",
          "読みはいつでも入力できます。日本語入力がオフでも、ローマ字で仮名を入力できます（ka → か）。U+1B002 のように文字コードでも入力できます。",
        )}{" "}
        {say(
          "With an IME on, press Enter after a digit or a sign to use it as a key.",
          "日本語入力がオンのときは、数字や記号の後に Enter を押すとキー操作になります。",
        )}
      </p>
      <ul class="legend">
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
        {rows.map(({ label, keys = [] }) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>
              <Key name={keyAsPressed(keys[0] ?? "", editor)} />
            </dd>
          </div>
        ))}
      </dl>
      {editor.config.can_edit && (
        <button type="button" onClick={() => editor.show({ dialog: null, guideStep: 0 })}>
          {say("Show the guide again", "ガイドをもう一度見る")}
        </button>
      )}
    </Dialog>
  );
}
