import { say } from "../../shared/language";
import { glyphsIn } from "../caret";
import type { Glyph } from "../protocol";
import { Dialog, type Props } from "./controls";

const WORDING = {
  send_back: {
    title: say("Send back", "差し戻す"),
    prompt: say("What should be looked at again?", "見直してほしい点"),
  },
  dispute: {
    title: say("Ask a curator", "裁定を依頼"),
    prompt: say("What should the curator decide?", "判断してほしい点"),
  },
};

export function ReasonDialog({ editor }: Props) {
  const kind = editor.screen.dialog === "dispute" ? "dispute" : "send_back";
  const { title, prompt } = WORDING[kind];
  const applies =
    kind === "dispute" ? ({ state }: Glyph) => ["confirmed", "verified"].includes(state) : editor.isOthersWork;
  const selection = glyphsIn(editor.range, editor.sheet);
  const reaches = [
    selection.length > 1
      ? { label: say("The selection", "選択範囲"), glyphs: selection }
      : { label: say("This glyph", "この文字"), glyphs: editor.selected ? [editor.selected] : [] },
    { label: say("This line", "この行"), glyphs: editor.line.glyphs },
    { label: say("The whole page", "ページ全体"), glyphs: editor.sheet.glyphs },
  ]
    .map(({ label, glyphs }) => ({ label, glyphs: glyphs.filter(applies) }))
    .filter(({ glyphs }) => glyphs.length);
  const close = () => editor.show({ dialog: null });
  const submit = (form: FormData) => {
    const edits = reaches[Number(form.get("reach"))]?.glyphs.map((glyph) => ({ glyph, to: {} })) ?? [];
    editor.decide(edits, { kind, reason: String(form.get("reason")) });
    close();
  };
  return (
    <Dialog title={title} onClose={close}>
      <form
        class="stack-tight"
        onSubmit={(event) => {
          event.preventDefault();
          submit(new FormData(event.currentTarget));
        }}
      >
        <div class="row">
          {reaches.map(({ label, glyphs }, index) => (
            <label key={label}>
              <input type="radio" name="reach" value={index} defaultChecked={index === 0} /> {label} ({glyphs.length})
            </label>
          ))}
        </div>
        <label>
          {prompt}
          <textarea name="reason" rows={3} required data-focus />
        </label>
        <button type="submit" class="primary">
          {title}
        </button>
      </form>
    </Dialog>
  );
}
