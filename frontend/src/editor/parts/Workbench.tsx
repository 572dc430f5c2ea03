import { say } from "../../shared/language";
import type { Tab } from "../editor";
import { Comments, useComments } from "./Comments";
import { ConflictDialog } from "./ConflictDialog";
import { keepFocus, type Props } from "./controls";
import { Guide } from "./Guide";
import { Guidelines } from "./Guidelines";
import { HelpDialog } from "./HelpDialog";
import { History } from "./History";
import { Inspector } from "./Inspector";
import { Notices } from "./Notices";
import { ReasonDialog } from "./ReasonDialog";
import { RetypeDialog } from "./RetypeDialog";
import { Scan } from "./Scan";
import { TextPane } from "./TextPane";

const TABS = {
  text: { label: say("Text", "本文"), Panel: TextPane },
  guidelines: { label: say("Guidelines", "凡例"), Panel: Guidelines },
  comments: { label: say("Comments", "コメント"), Panel: Comments },
  history: { label: say("History", "履歴"), Panel: History },
};
const DIALOGS = { help: HelpDialog, retype: RetypeDialog, send_back: ReasonDialog, dispute: ReasonDialog };

export function Workbench({ editor }: Props) {
  const { tab, dialog, conflictsPutOff } = editor.screen;
  const { Panel } = TABS[tab];
  const conflict = editor.outbox.conflicts.all.find(({ page }) => page === editor.config.page);
  const comments = useComments(editor);
  const commentCount = comments.data?.comments.length ?? 0;
  const OpenDialog = dialog && DIALOGS[dialog];
  return (
    <>
      <Notices editor={editor} />
      <div class="workbench" data-tab={tab}>
        <Scan editor={editor} />
        <nav class="pane-tabs" aria-label={say("Panels", "パネル")}>
          {Object.entries(TABS).map(([name, { label }]) => (
            <button
              key={name}
              type="button"
              aria-pressed={name === tab}
              onMouseDown={keepFocus}
              onClick={() => editor.show({ tab: name as Tab })}
            >
              {label}
              {name === "comments" && commentCount > 0 && <span class="badge info">{commentCount}</span>}
            </button>
          ))}
        </nav>
        <Panel editor={editor} comments={comments} />
        <Inspector editor={editor} />
        <Guide editor={editor} />
      </div>
      {OpenDialog && <OpenDialog editor={editor} />}
      {conflict && !dialog && !conflictsPutOff && (
        <ConflictDialog key={conflict.id} editor={editor} conflict={conflict} />
      )}
    </>
  );
}
