// Every command once: the buttons, the keys and the help are all made from this table.

import { say } from "../shared/language";
import type { DialogName, Editor, Tool, View } from "./editor";
import { addBox, mergeWithNext, pairToMerge, splitBox } from "./edits/boxes";
import { confirmPage, pressEnter } from "./edits/confirm";
import { deleteGlyph, deleteLine, deleteRegion, deleteSuggestedRuby, suggestedRuby } from "./edits/deleting";
import { indentBy, moveLine, moveRegion, placeInTable, setApart, setRegion } from "./edits/layout";
import { addRuby, clearMarks, insertSign, spanHere, toggleMark, turnIntoRuby } from "./edits/marks";
import { joinNextLine, lineBeside, moveGlyph, moveGlyphToLine } from "./edits/order";
import { markBlank, setReadings } from "./edits/readings";
import { breakLine, insertText } from "./edits/typing";
import { readAgain } from "./machine";
import { stepDoubt, stepGlyph, stepLine, toNextPage } from "./navigation";
import { REGIONS, SPANS } from "./parts/labels";
import type { RegionKind, SpanKind } from "./protocol";
import { boundsOf, isTyped } from "./sheet";
import { LOST, UNREADABLE } from "./text/characters";

export interface Command {
  label: string;
  /**
   * Arrows are named for vertical writing; `keysOf` turns them for horizontal. The first key is shown. After `text:` or
   * `glyphs:`, a key works in that view alone.
   */
  keys?: string[];
  run(editor: Editor): void;
  isPossible?(editor: Editor): unknown;
  isOn?(editor: Editor): unknown;
  /** Changes nothing: open to visitors, and its key may be held down. */
  onlyLooks?: boolean;
}

type Run = Command["run"];

const hasGlyph = (editor: Editor) => editor.selected;
const isStored = (editor: Editor) => !editor.line.isSpare;
const opens = (dialog: DialogName) => (editor: Editor) => editor.show({ dialog });
const moves = (label: string, keys: string[], run: Run): Command => ({ label, keys, run, onlyLooks: true });
const edits = (label: string, keys: string[], run: Run, isPossible?: Command["isPossible"]): Command => ({
  label,
  keys,
  run,
  isPossible,
});
const marks = (kind: SpanKind, ...keys: string[]): Command => ({
  ...edits(SPANS[kind], keys, (e) => toggleMark(e, kind)),
  isOn: (e) => spanHere(e, kind),
});
const setsApart = (kind: RegionKind, key: string): Command => ({
  ...edits(REGIONS[kind], [key], (e) => setApart(e, kind)),
  isOn: (e) => e.region.kind === kind,
});
const draws = (label: string, tool: Tool, ...keys: string[]): Command => ({
  ...edits(label, keys, (e) => e.show({ tool: e.screen.tool === tool ? null : tool, boxesHidden: false })),
  isOn: (e) => e.screen.tool === tool,
});
const reads = (label: string, what: "line" | "region") =>
  edits(
    label,
    [],
    (e) => readAgain(e, what),
    (e) => !e.screen.isReading && !e[what].isSpare && boundsOf(e[what]),
  );

export function enter(editor: Editor, text: string): void {
  if (editor.screen.view === "text") insertText(editor, text);
  else setReadings(editor, [text]);
}

export function switchView(editor: Editor, view: View): void {
  editor.show({ view, typed: "", tool: null });
  if (view === "glyphs") editor.select(editor.selected ?? editor.sheet.glyphs[0]);
  editor.moves++;
}

export const COMMANDS = {
  nextDoubt: moves(say("Next doubt", "次の要確認"), ["text:Tab", "glyphs:Space", "PageDown"], (e) => stepDoubt(e, 1)),
  previousDoubt: moves(say("Previous doubt", "前の要確認"), ["text:Shift+Tab", "glyphs:Shift+Space", "PageUp"], (e) =>
    stepDoubt(e, -1),
  ),
  nextGlyph: moves(say("Next glyph", "次の文字"), ["glyphs:↓"], (e) => stepGlyph(e, 1)),
  previousGlyph: moves(say("Previous glyph", "前の文字"), ["glyphs:↑"], (e) => stepGlyph(e, -1)),
  nextLine: moves(say("Next line", "次の行"), ["glyphs:←"], (e) => stepLine(e, 1)),
  previousLine: moves(say("Previous line", "前の行"), ["glyphs:→"], (e) => stepLine(e, -1)),
  help: moves(say("Help and keys", "使い方とキー"), ["F1"], opens("help")),
  otherView: moves(say("Text or glyph view", "本文と文字の切り替え"), ["F2"], (e) =>
    switchView(e, e.screen.view === "text" ? "glyphs" : "text"),
  ),
  hideBoxes: {
    ...moves(say("Hide boxes", "枠を隠す"), ["glyphs:0", "Alt+0"], (e) =>
      e.show({ boxesHidden: !e.screen.boxesHidden }),
    ),
    isOn: (e) => e.screen.boxesHidden,
  },
  compare: {
    ...moves(say("Show changes", "変更を表示"), [], (e) => e.show({ comparing: !e.screen.comparing })),
    isOn: (e) => e.screen.comparing,
  },
  latin: {
    ...edits(say("Keep roman letters and digits as they are", "英数字をそのまま入力"), [], (e) =>
      e.show({ latin: !e.screen.latin }),
    ),
    isOn: (e) => e.screen.latin,
  },

  confirmLine: edits(say("Confirm line", "行を確定"), ["Enter"], pressEnter),
  confirmPage: edits(
    say("Confirm page", "ページを確定"),
    ["Ctrl+Shift+Enter"],
    confirmPage,
    (e) => e.sheet.glyphs.length,
  ),
  breakLine: edits(say("Start a line here", "ここで改行"), ["Shift+Enter"], breakLine),
  undo: edits(
    say("Undo", "元に戻す"),
    ["Ctrl+Z"],
    (e) => e.reverse("undo"),
    (e) => e.journal.last,
  ),
  redo: edits(
    say("Redo", "やり直す"),
    ["Ctrl+Y", "Ctrl+Shift+Z"],
    (e) => e.reverse("redo"),
    (e) => e.journal.canRedo,
  ),

  ruby: edits(SPANS.ruby, ["Alt+R"], (e) => addRuby(e, 1), hasGlyph),
  leftRuby: edits(say("Left ruby", "左ルビ"), ["Alt+L"], (e) => addRuby(e, 2), hasGlyph),
  halfLines: marks("half_lines", "Alt+W"),
  returnMark: marks("return_mark", "Alt+K"),
  okurigana: marks("okurigana", "Alt+O"),
  struck: marks("struck", "Alt+X"),
  inserted: marks("inserted", "Alt+H"),
  sic: marks("sic", "Alt+M"),
  unsure: marks("unsure", "glyphs:?", "Alt+Q"),
  note: marks("note", "Alt+C"),
  lost: edits(say("□ Lost", "□ 欠損"), ["glyphs:#", "Alt+G"], (e) => enter(e, LOST)),
  unreadable: edits(say("■ Illegible", "■ 判読不能"), ["glyphs:*", "Alt+Z"], (e) => enter(e, UNREADABLE)),
  lostStretch: edits(say("□… Run", "□… 字数不明"), ["Alt+Shift+G"], (e) => insertSign(e, "gap", LOST)),
  unreadableStretch: edits(say("■… Run", "■… 字数不明"), ["Alt+Shift+Z"], (e) => insertSign(e, "gap", UNREADABLE)),
  comma: edits(say("Editor's 、", "読点を補う"), ["Alt+,"], (e) => insertSign(e, "punctuation", "、")),
  fullStop: edits(say("Editor's 。", "句点を補う"), ["Alt+."], (e) => insertSign(e, "punctuation", "。")),
  seal: { ...edits(SPANS.seal, ["Alt+S"], (e) => insertSign(e, "seal", "印")), isOn: (e) => spanHere(e, "seal") },
  kao: edits(SPANS.kao, ["Alt+A"], (e) => insertSign(e, "kao", "花押")),
  indent: edits(say("Indent", "字下げ"), ["Alt+J"], (e) => indentBy(e, 1)),
  outdent: edits(
    say("Indent less", "字上げ"),
    ["Alt+Shift+J"],
    (e) => indentBy(e, -1),
    (e) => e.line.indent,
  ),
  slip: setsApart("slip", "Alt+P"),
  endorsement: setsApart("endorsement", "Alt+B"),
  intoRuby: edits(
    say("Make it ruby", "振り仮名にする"),
    ["Alt+Shift+R"],
    turnIntoRuby,
    (e) => e.range[0].index && e.range[0].index < e.range[1].index,
  ),
  clearMarks: edits(say("Remove mark", "注記を外す"), ["Alt+Shift+X"], clearMarks),
  deleteRuby: edits(
    say("Delete suggested ruby", "振り仮名の候補を削除"),
    [],
    deleteSuggestedRuby,
    (e) => suggestedRuby(e).length,
  ),

  draw: draws(say("Draw boxes", "枠を描く"), "box"),
  split: edits(say("Split", "分割"), ["glyphs:/"], splitBox, (e) => e.selected?.box),
  merge: edits(say("Merge with next", "次と結合"), ["glyphs:="], mergeWithNext, pairToMerge),
  addBox: edits(say("Add a box", "枠を追加"), ["glyphs:+", "glyphs:Insert"], addBox, (e) => !e.sheet.blank),
  deleteBox: edits(say("Delete", "削除"), ["glyphs:Delete", "glyphs:Shift+Backspace"], deleteGlyph, hasGlyph),
  glyphEarlier: edits(say("Glyph earlier", "文字を前へ"), ["glyphs:Alt+↑"], (e) => moveGlyph(e, -1), hasGlyph),
  glyphLater: edits(say("Glyph later", "文字を後へ"), ["glyphs:Alt+↓"], (e) => moveGlyph(e, 1), hasGlyph),
  toPreviousLine: edits(say("Into previous line", "前の行へ移す"), [], (e) => moveGlyphToLine(e, -1), hasGlyph),
  toNextLine: edits(say("Into next line", "次の行へ移す"), [], (e) => moveGlyphToLine(e, 1), hasGlyph),

  drawLine: draws(say("Draw lines", "行を描く"), "line"),
  redrawLine: draws(say("Redraw its outline", "行の範囲を描き直す"), "lineOutline"),
  readLine: reads(say("Read this line", "この行を機械で読む"), "line"),
  lineEarlier: edits(say("Line earlier", "行を前へ"), ["Alt+→"], (e) => moveLine(e, -1), isStored),
  lineLater: edits(say("Line later", "行を後へ"), ["Alt+←"], (e) => moveLine(e, 1), isStored),
  joinLines: edits(say("Join next line", "次の行とつなぐ"), [], joinNextLine, (e) => lineBeside(e, 1)),
  deleteLine: edits(
    say("Delete line", "行を削除"),
    ["glyphs:Shift+Delete", "text:Ctrl+Shift+Backspace"],
    deleteLine,
    isStored,
  ),
  sameCell: edits(say("Same cell", "前と同じセル"), [], (e) => placeInTable(e, "sameCell")),
  nextCell: edits(say("Next cell", "次のセル"), [], (e) => placeInTable(e, "nextCell")),
  nextRow: edits(say("Start a row", "新しい段"), [], (e) => placeInTable(e, "nextRow")),

  drawRegion: draws(say("Draw a region", "領域を描く"), "region"),
  redrawRegion: draws(say("Redraw the region", "領域を描き直す"), "regionOutline"),
  readRegion: reads(say("Read this region", "この領域を機械で読む"), "region"),
  turnRegion: edits(say("Turn the region", "領域を回転"), ["Alt+T"], (e) =>
    setRegion(e, { turn: (e.region.turn + 90) % 360 }),
  ),
  regionEarlier: edits(
    say("Region earlier", "領域を前へ"),
    ["Alt+Shift+→"],
    (e) => moveRegion(e, -1),
    (e) => e.sheet.regions[1],
  ),
  regionLater: edits(
    say("Region later", "領域を後へ"),
    ["Alt+Shift+←"],
    (e) => moveRegion(e, 1),
    (e) => e.sheet.regions[1],
  ),
  deleteRegion: edits(say("Delete region", "領域を削除"), [], deleteRegion, (e) => !e.region.isSpare),

  nextPage: edits(say("Next page", "次のページへ"), ["Ctrl+Enter"], toNextPage),
  sendBack: edits(say("Send back", "差し戻す"), [], opens("send_back"), (e) => e.sheet.glyphs.some(e.isOthersWork)),
  dispute: edits(say("Ask a curator", "裁定を依頼"), [], opens("dispute"), (e) =>
    ["confirmed", "verified"].includes(e.selected?.state ?? ""),
  ),
  blank: {
    label: say("This page is blank", "文字のないページ"),
    run: (e) => markBlank(e, !e.sheet.blank),
    isPossible: (e) =>
      e.sheet.glyphs.every((glyph) => glyph.state === "suggested" && !glyph.pending && !isTyped(glyph)),
    isOn: (e) => e.sheet.blank,
  },
} satisfies Record<string, Command>;

export type CommandName = keyof typeof COMMANDS;

export function isPossible(editor: Editor, command: Command): boolean {
  const isAllowed = command.onlyLooks || editor.config.can_edit;
  return isAllowed && (!command.isPossible || Boolean(command.isPossible(editor)));
}

const TURNED: Record<string, string> = { "↓": "→", "↑": "←", "←": "↓", "→": "↑" };

export function keyAsPressed(key: string, isHorizontal: boolean): string {
  return isHorizontal ? key.replace(/[↓↑←→]/, (arrow) => TURNED[arrow] ?? arrow) : key;
}

/** In the view that is open, as they are pressed. */
export function keysOf({ keys = [] }: Pick<Command, "keys">, { screen, sheet }: Editor): string[] {
  const own = keys.filter((key) => !/^\w+:/.test(key) || key.startsWith(`${screen.view}:`));
  return own.map((key) => keyAsPressed(key.replace(/^\w+:/, ""), sheet.isHorizontal));
}
