import { h, render } from "preact";
import { byId, embeddedJson } from "../shared/dom";
import { Editor } from "./editor";
import { focusReading, listenToKeys } from "./keyboard";
import { suggestReadings } from "./machine";
import { StatusBar } from "./parts/StatusBar";
import { Workbench } from "./parts/Workbench";
import "./styles/layout.css";
import "./styles/text.css";
import "./styles/inspector.css";
import "./styles/panels.css";

const editor = new Editor(embeddedJson("editor-config"));
editor.subscribe(() => {
  render(h(StatusBar, { editor }), byId("editor-status"));
  render(h(Workbench, { editor }), byId("editor"));
});
editor.sync.start(embeddedJson("editor-page"));
listenToKeys(editor);
queueMicrotask(focusReading);

const unread = editor.sheet.glyphs.filter((glyph) => !glyph.text);
if (unread.length && editor.config.can_edit) suggestReadings(editor, unread);
