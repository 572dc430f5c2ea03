import { useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../../shared/language";
import { setReadings } from "../edits/readings";
import { focusInput, keepFocus, sendKeysTo } from "../focus";
import { READING_FIELD, takeTyping } from "../keyboard";
import { meanings, needsAsking } from "../text/typing";
import type { Props } from "./controls";

export function ReadingField({ editor }: Props) {
  const field = useRef<HTMLInputElement>(null);
  const isComposing = useRef(false);
  // Writing to the field during a composition would end it.
  useLayoutEffect(() => {
    const { typed } = editor.screen;
    if (field.current && !isComposing.current && field.current.value !== typed) field.current.value = typed;
  });
  useLayoutEffect(() => {
    sendKeysTo({ focus: () => field.current?.focus({ preventScroll: true }) });
    focusInput();
  }, []);
  const take = () => {
    const typed = field.current?.value ?? "";
    // A word that is being cut down to one of its characters is taken by Enter, not by the last Backspace.
    if (typed.length < editor.screen.typed.length) editor.show({ typed });
    else takeTyping(editor, typed);
  };
  return (
    <input
      ref={field}
      id={READING_FIELD}
      lang="ja"
      aria-label={say("Reading", "読み")}
      placeholder={say("Type a reading, or pick a number", "読みを入力、または番号で選択")}
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      enterkeyhint="done"
      onCompositionStart={() => {
        isComposing.current = true;
      }}
      onCompositionEnd={() => {
        isComposing.current = false;
        take();
      }}
      onInput={(event) => isComposing.current || event.isComposing || take()}
    />
  );
}

export function Meanings({ editor }: Props) {
  return (
    <ol class="choices" aria-label={say("Ways to take what you typed", "入力の使い方")}>
      {meanings(editor.screen.typed).map((texts, index) => (
        <li key={texts.join(" ")}>
          <button type="button" class="choice" onMouseDown={keepFocus} onClick={() => setReadings(editor, texts)}>
            <kbd>{index || needsAsking(editor.screen.typed, texts) ? index + 1 : "Enter"}</kbd>
            <span class="choice-text" lang="ja">
              {texts.join("")}
            </span>
            <span class="small-print">
              {texts.length > 1
                ? say(`over ${texts.length} glyphs`, `${texts.length}字に順に`)
                : say("as this glyph", "この一字に")}
            </span>
          </button>
        </li>
      ))}
    </ol>
  );
}
