import { say } from "../../shared/language";
import { switchView } from "../commands";
import type { Tab, View } from "../editor";
import { conflictsHere } from "../edits/conflicts";
import { keepFocus } from "../focus";
import { Comments, useComments } from "./Comments";
import { ConflictDialog } from "./ConflictDialog";
import type { Props } from "./controls";
import { GlyphPane } from "./GlyphPane";
import { Guide } from "./Guide";
import { Guidelines } from "./Guidelines";
import { HelpDialog } from "./HelpDialog";
import { History } from "./History";
import { Inspector } from "./Inspector";
import { Layers } from "./Layers";
import { LayoutPanel } from "./LayoutPanel";
import { MainActions } from "./MainActions";
import { Notices } from "./Notices";
import { ReasonDialog } from "./ReasonDialog";
import { Scan } from "./Scan";
import { Tags } from "./Tags";
import { TextPane } from "./TextPane";

const VIEWS = {
  text: { label: say("Text", "本文"), Pane: TextPane },
  glyphs: { label: say("Glyphs", "文字"), Pane: GlyphPane },
};
const TABS = {
  tools: { label: say("Tools", "道具"), Panel: Inspector },
  tags: { label: say("Tags", "タグ"), Panel: Tags },
  layout: { label: say("Layout", "配置"), Panel: LayoutPanel },
  layers: { label: say("Layers", "読み下し・訳"), Panel: Layers },
  guidelines: { label: say("Guidelines", "凡例"), Panel: Guidelines },
  comments: { label: say("Comments", "コメント"), Panel: Comments },
  history: { label: say("History", "履歴"), Panel: History },
};
const DIALOGS = { help: HelpDialog, send_back: ReasonDialog, dispute: ReasonDialog };

export function Workbench({ editor }: Props) {
  const { view, tab, dialog, conflictsPutOff, message } = editor.screen;
  const [{ Pane }, { Panel }] = [VIEWS[view], TABS[tab]];
  const [conflict] = conflictsHere(editor);
  const comments = useComments(editor);
  const commentCount = comments.data?.comments.length ?? 0;
  const OpenDialog = dialog && DIALOGS[dialog];
  return (
    <>
      <Notices editor={editor} />
      <div class="workbench" data-view={view} data-tab={tab}>
        <Scan editor={editor} />
        <nav class="pane-tabs" aria-label={say("Views and panels", "表示とパネル")}>
          <span class="views">
            {Object.entries(VIEWS).map(([name, { label }]) => (
              <button
                key={name}
                type="button"
                aria-pressed={name === view}
                onMouseDown={keepFocus}
                onClick={() => switchView(editor, name as View)}
              >
                {label}
              </button>
            ))}
          </span>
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
        <Pane editor={editor} />
        <div class="sidebar">
          <Panel editor={editor} comments={comments} />
          <p class="message" role="status">
            {message || hintFor(editor)}
          </p>
          {editor.config.can_edit && <MainActions editor={editor} />}
        </div>
        <Guide editor={editor} />
      </div>
      {OpenDialog && <OpenDialog editor={editor} />}
      {conflict && !dialog && !conflictsPutOff && (
        <ConflictDialog key={conflict.id} editor={editor} conflict={conflict} />
      )}
    </>
  );
}

function hintFor({ screen, run, caret }: Props["editor"]): string {
  if (screen.tool)
    return say("Drag on the scan to draw. Esc stops.", "画像の上をドラッグして描きます。Esc でやめます。");
  const isInOpenedSpan = caret.spans.some(({ id }) => id === run?.opened);
  return isInOpenedSpan ? say("Type its text, then press Enter.", "内容を入力して、Enter を押してください。") : "";
}
