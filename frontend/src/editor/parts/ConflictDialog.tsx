import { say } from "../../shared/language";
import { keepMine, keepTheirs } from "../edits/conflicts";
import type { Conflict, Content } from "../protocol";
import { Crop } from "./Crop";
import { Dialog, type Props } from "./controls";
import { NO_READING, ROLES } from "./labels";

export function ConflictDialog({ editor, conflict }: Props & { conflict: Conflict }) {
  const { mine, theirs, by } = conflict;
  const version = (name: string, content: Content | null, label: string, keep: typeof keepMine) => (
    <section class="card">
      <h3>{name}</h3>
      <Crop shape={content ?? theirs} editor={editor} sharp />
      {content?.text ? (
        <p class="reading" lang="ja">
          {content.text}
        </p>
      ) : (
        <p class="muted">{content ? NO_READING : say("Deleted", "削除")}</p>
      )}
      <p class="small-print">
        {content && ROLES[content.role]} {content?.unsure && say("· Unsure", "・自信なし")}
      </p>
      <button type="button" onClick={() => keep(editor, conflict)}>
        {label}
      </button>
    </section>
  );
  return (
    <Dialog
      title={say("Two versions of one glyph", "同じ文字への変更が重なりました")}
      onClose={() => editor.show({ conflictsPutOff: true })}
    >
      {/* The focus starts here, so that an Enter meant for the page chooses neither. */}
      <p tabIndex={-1} data-focus>
        {say(
          "Someone else changed this glyph while you worked. Everything else is saved.",
          "作業中に、他の人がこの文字を変更しました。それ以外の変更は保存されています。",
        )}
      </p>
      <div class="versions">
        {version(say("Yours", "あなた"), mine, say("Keep mine", "自分のものを残す"), keepMine)}
        {version(
          by || say("The machine", "機械"),
          theirs.deleted ? null : theirs,
          say("Keep theirs", "相手のものを残す"),
          keepTheirs,
        )}
      </div>
    </Dialog>
  );
}
