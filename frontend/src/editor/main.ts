import { h, render } from "preact";
import { byId, embeddedJson } from "../shared/dom";
import { Editor } from "./editor";
import { dropFalseConflicts } from "./edits/conflicts";
import { explainHeldDeletions } from "./edits/deleting";
import { watchKoji } from "./edits/koji";
import { focusInput } from "./focus";
import { listenToKeys } from "./keyboard";
import { suggestReadings } from "./machine";
import { StatusBar } from "./parts/StatusBar";
import { Workbench } from "./parts/Workbench";
import { hasBox } from "./sheet";
import "prosemirror-view/style/prosemirror.css";
import "./styles/layout.css";
import "./styles/prose.css";
import "./styles/glyphs.css";
import "./styles/inspector.css";
import "./styles/panels.css";

const editor = new Editor(embeddedJson("editor-config"));
if (new URLSearchParams(location.search).get("view") === "glyphs") editor.screen.view = "glyphs";
editor.subscribe(() => {
  dropFalseConflicts(editor);
  explainHeldDeletions(editor);
  render(h(StatusBar, { editor }), byId("editor-status"));
  render(h(Workbench, { editor }), byId("editor"));
});
editor.sync.start(embeddedJson("editor-page"));
watchKoji(editor);
listenToKeys(editor);
queueMicrotask(focusInput);
for (const leaving of ["blur", "pagehide"]) addEventListener(leaving, () => editor.journal.endBurst());

const unread = editor.sheet.glyphs.filter(hasBox).filter((glyph) => !glyph.text);
if (unread.length && editor.config.can_edit) suggestReadings(editor, unread);
