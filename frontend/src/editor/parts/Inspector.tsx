import { say } from "../../shared/language";
import { reasonsForDoubt } from "../doubt";
import { markBlank } from "../edits/readings";
import type { Shown } from "../sheet";
import { codePoints } from "../text/characters";
import { Candidates } from "./Candidates";
import { Crop } from "./Crop";
import { CommandButton, type Props } from "./controls";
import { useSettled } from "./fetched";
import { NO_READING, STATES } from "./labels";
import { Meanings, ReadingField } from "./ReadingField";
import { Toolbox } from "./Toolbox";

export function Inspector({ editor }: Props) {
  const { selected, config, screen } = editor;
  return (
    <section class="inspector" aria-label={say("Selected glyph", "選択中の文字")}>
      <div class="inspector-body">
        {selected && <CloseUp editor={editor} glyph={selected} />}
        {config.can_edit && <ReadingField editor={editor} />}
        {screen.typed ? <Meanings editor={editor} /> : selected && <Candidates editor={editor} glyph={selected} />}
        {config.can_edit && <Toolbox editor={editor} />}
      </div>
      <p class="message" role="status">
        {screen.message}
      </p>
      {config.can_edit && <MainActions editor={editor} />}
    </section>
  );
}

function CloseUp({ editor, glyph }: Props & { glyph: Shown }) {
  const isSettled = useSettled(String(glyph.box));
  const state = STATES[glyph.state];
  const names = [glyph.author, glyph.reviewer].flatMap((id) => editor.sheet.people[id ?? ""] ?? []);
  const reasons = editor.isOpen(glyph) || glyph.state === "disputed" ? reasonsForDoubt(glyph) : [];
  return (
    <div class="close-up">
      <Crop shape={glyph} editor={editor} sharp={isSettled} />
      <div aria-live="polite" aria-atomic="true">
        <div class="row">
          <span class="reading" lang="ja">
            {glyph.text || <span class="visually-hidden">{NO_READING}</span>}
          </span>
          <span class="facts">
            <span class={state.badge}>{state.label}</span>
            <span class="small-print" aria-hidden="true">
              {codePoints(glyph.text)}
            </span>
          </span>
        </div>
        <p class="why">
          <span class="doubt">{reasons.join(" ")}</span> {names.join(" · ")}
        </p>
      </div>
    </div>
  );
}

function MainActions({ editor }: Props) {
  const { sheet, screen, config } = editor;
  if (sheet.blank?.state === "confirmed" && sheet.blank.author !== config.user) {
    return (
      <div class="main-actions">
        <button type="button" class="primary" onClick={() => markBlank(editor, true)}>
          {say("I agree: it is blank", "「文字なし」に同意")}
        </button>
      </div>
    );
  }
  if (editor.isFinished) {
    return (
      <div class="main-actions finished">
        <p role="status">
          <span class="seal" lang="ja" aria-hidden="true">
            了
          </span>
          {say("Nothing here waits for you. Thank you!", "このページの作業は終わりです。お疲れさまでした。")}
        </p>
        <CommandButton editor={editor} name="nextPage" class="primary" />
      </div>
    );
  }
  const agree = screen.reviewing ? say("Agree with line", "行に同意") : undefined;
  return (
    <div class="main-actions">
      {screen.reviewing && <CommandButton editor={editor} name="sendBack" />}
      {screen.reviewing && <CommandButton editor={editor} name="dispute" />}
      <CommandButton editor={editor} name="nextDoubt" class="" />
      <CommandButton editor={editor} name="confirmLine" class="primary" label={agree} />
    </div>
  );
}
