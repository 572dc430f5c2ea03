import { say } from "../../shared/language";
import { markBlank } from "../edits/readings";
import { CommandButton, type Props } from "./controls";

export function MainActions({ editor }: Props) {
  const { sheet, screen, config, line } = editor;
  if (sheet.blank?.state === "confirmed" && sheet.blank.author !== config.user) {
    return (
      <div class="main-actions">
        <button type="button" class="primary" onClick={() => markBlank(editor, true)}>
          {say("I agree: it is blank", "「文字なし」に同意")}
        </button>
      </div>
    );
  }
  // Someone who types a page from nothing has confirmed all of it after every line.
  const isTypingOn = screen.view === "text" && !line.glyphs.length && !sheet.blank;
  if (editor.isFinished && !isTypingOn) {
    return (
      <div class="main-actions finished" key="finished">
        <CommandButton editor={editor} name="nextPage" class="primary" />
        <p role="status">
          <span class="seal" lang="ja" aria-hidden="true">
            了
          </span>
          {say("Nothing here waits for you. Thank you!", "このページの作業は終わりです。お疲れさまでした。")}
        </p>
      </div>
    );
  }
  const [agreeLine, agreePage] = screen.reviewing
    ? [say("Agree with line", "行に同意"), say("Agree with page", "ページに同意")]
    : [];
  return (
    <div class="main-actions">
      {screen.reviewing && <CommandButton editor={editor} name="sendBack" />}
      {screen.reviewing && <CommandButton editor={editor} name="dispute" />}
      <CommandButton editor={editor} name="nextDoubt" />
      {screen.view === "text" && (
        <CommandButton editor={editor} name="confirmPage" label={agreePage} class="small no-hint" />
      )}
      <CommandButton editor={editor} name="confirmLine" class="primary" label={agreeLine} />
    </div>
  );
}
