import { useState } from "preact/hooks";
import { belongsToIme } from "../../shared/dom";
import { say } from "../../shared/language";
import { retypeLine } from "../edits/retype";
import { align } from "../text/align";
import { characters } from "../text/characters";
import { Crop } from "./Crop";
import { Dialog, type Props } from "./controls";

export function RetypeDialog({ editor }: Props) {
  const { line } = editor;
  const [typed, setTyped] = useState(() => line?.glyphs.map((glyph) => glyph.text).join("") ?? "");
  if (!line) return null;
  const close = () => editor.show({ dialog: null });
  const pairings = align(line.glyphs, characters(typed));
  const [added, dropped] = [pairings.filter(({ glyph }) => !glyph).length, pairings.filter(({ text }) => !text).length];
  const submit = (event: Event) => {
    event.preventDefault();
    retypeLine(editor, line, typed);
    close();
  };
  return (
    <Dialog title={say("Retype line", "行を打ち直す")} onClose={close}>
      <form class="stack-tight" onSubmit={submit}>
        <ol class="pairings" lang="ja">
          {pairings.map(({ glyph, text }, index) => (
            <li key={glyph?.id ?? index} class={glyph?.text === text ? undefined : "changed"}>
              {glyph ? <Crop shape={glyph} editor={editor} /> : <span class="crop">＋</span>}
              {text ?? "✕"}
            </li>
          ))}
        </ol>
        <input
          class="line-field"
          lang="ja"
          required
          data-focus
          autocomplete="off"
          aria-label={say("The line's text", "行の本文")}
          value={typed}
          onFocus={(event) => event.currentTarget.select()}
          onInput={(event) => setTyped(event.currentTarget.value)}
          onKeyDown={(event) =>
            event.key === "Enter" && belongsToIme(event) && !event.isComposing && event.preventDefault()
          }
        />
        <p class="small-print" role="status">
          {added || dropped
            ? say(
                `Boxes to add: ${added}. Boxes to delete: ${dropped}.`,
                `追加する枠：${added}個、削除する枠：${dropped}個`,
              )
            : say("Each character has its box.", "文字と枠の数が合っています。")}
        </p>
        <button type="submit" class="primary">
          {say("Lay onto the boxes", "枠に割り当てて確定")}
        </button>
      </form>
    </Dialog>
  );
}
