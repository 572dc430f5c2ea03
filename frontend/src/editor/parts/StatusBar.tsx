import { say } from "../../shared/language";
import { keepFocus } from "../focus";
import { CommandButton, type Props } from "./controls";

export function StatusBar({ editor }: Props) {
  const { sheet, screen, config } = editor;
  if (!config.can_edit) return <span class="badge">{say("Read only", "閲覧のみ")}</span>;
  const done = sheet.glyphs.filter((glyph) => !editor.isOpen(glyph)).length;
  return (
    <>
      {(screen.reviewing || sheet.glyphs.some(editor.isOthersWork)) && (
        <button
          type="button"
          class="small"
          aria-pressed={screen.reviewing}
          title={say("Also check what others have confirmed", "他の人が確定した文字も点検します")}
          onMouseDown={keepFocus}
          onClick={() => editor.show({ reviewing: !screen.reviewing, comparing: !screen.reviewing })}
        >
          {say("Review", "点検")}
        </button>
      )}
      <span class="tally">
        <progress value={done} max={sheet.glyphs.length || 1} aria-label={say("Glyphs done", "済んだ文字")} />
        {done} / {sheet.glyphs.length}
      </span>
      <SaveState editor={editor} />
      <CommandButton editor={editor} name="undo" icon="undo" class="quiet" />
      <CommandButton editor={editor} name="redo" icon="redo" class="quiet" />
      <CommandButton editor={editor} name="help" icon="help" class="quiet" />
      <CommandButton editor={editor} name="nextPage" label={say("Another page", "別のページ")} class="small another" />
    </>
  );
}

function SaveState({ editor }: Props) {
  const { outbox, sync, screen } = editor;
  const count = outbox.waiting.length;
  const settled = outbox.needsAttention ? "unsettled" : "saved";
  const state =
    count && sync.trouble ? "waiting" : count || screen.isWriting || sync.pending.length ? "saving" : settled;
  const labels = {
    saved: say("✓ Saved", "✓ 保存済み"),
    unsettled: say("Not all saved", "未保存あり"),
    saving: say("Saving…", "保存中…"),
    waiting: say(`${count} unsent`, `未送信 ${count}件`),
  };
  return (
    <span class="save-state" data-state={state}>
      {labels[state]}
    </span>
  );
}
