import { useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../../shared/language";
import { setLayer } from "../edits/layers";
import type { Layer } from "../protocol";
import type { Props } from "./controls";
import { LAYERS } from "./labels";

const PAUSE_MILLISECONDS = 2000;

export function Layers({ editor }: Props) {
  return (
    <section class="side padded layers" aria-label={say("Layers", "読み下し・訳")}>
      <LayerField editor={editor} layer="reading" />
      <LayerField editor={editor} layer="translation" />
    </section>
  );
}

function LayerField({ editor, layer }: Props & { layer: Layer }) {
  const field = useRef<HTMLTextAreaElement>(null);
  /** Text that is not yet a decision, and what it was written over. */
  const unsaved = useRef<{ was: string; now: string; timer: ReturnType<typeof setTimeout> } | null>(null);
  const save = () => {
    const draft = unsaved.current;
    unsaved.current = null;
    clearTimeout(draft?.timer);
    if (!draft) return;
    setLayer(editor, layer, draft.now, draft.was);
    editor.show({ isWriting: false });
  };
  const text = editor.sheet.layers[layer];
  useLayoutEffect(() => {
    if (field.current && !unsaved.current && field.current.value !== text) field.current.value = text;
  });
  useLayoutEffect(() => {
    addEventListener("pagehide", save);
    return () => {
      removeEventListener("pagehide", save);
      save();
    };
  }, []);
  return (
    <label>
      {LAYERS[layer]}
      <textarea
        ref={field}
        lang={layer === "reading" ? "ja" : undefined}
        readOnly={!editor.config.can_edit}
        onBlur={save}
        onInput={(event) => {
          const was = unsaved.current?.was ?? editor.sheet.layers[layer];
          clearTimeout(unsaved.current?.timer);
          unsaved.current = { was, now: event.currentTarget.value, timer: setTimeout(save, PAUSE_MILLISECONDS) };
          editor.show({ isWriting: true });
        }}
      />
    </label>
  );
}
