// Every command once: the buttons, the keys and the help are all made from this table.

import { say } from "../shared/language";
import type { DialogName, Editor } from "./editor";
import {
  addBox,
  deleteBox,
  deleteLine,
  deleteSuggestedRuby,
  followerOf,
  mergeWithNext,
  splitBox,
  suggestedRuby,
} from "./edits/boxes";
import { breakLine, joinNextLine, lineBeside, moveGlyph, moveGlyphToLine, moveLine } from "./edits/order";
import { confirmLine, mark, markBlank, setReadings } from "./edits/readings";
import { stepDoubt, stepGlyph, stepLine, toNextPage } from "./navigation";
import { LOST, UNREADABLE } from "./text/characters";

export interface Command {
  label: string;
  /** Arrows are named for vertical writing; `keyAsPressed` turns them for horizontal. The first key is shown. */
  keys?: string[];
  run(editor: Editor): void;
  isPossible?(editor: Editor): unknown;
  isOn?(editor: Editor): boolean;
  /** Changes nothing: open to visitors, and its key may be held down. */
  onlyLooks?: boolean;
}

const hasGlyph = (editor: Editor) => editor.selected;
const opens = (dialog: DialogName) => (editor: Editor) => editor.show({ dialog });
const moves = (label: string, keys: string[], run: Command["run"]): Command => ({ label, keys, run, onlyLooks: true });
const edits = (label: string, keys: string[], run: Command["run"], isPossible: Command["isPossible"] = hasGlyph) =>
  ({ label, keys, run, isPossible }) as Command;

export const COMMANDS = {
  nextDoubt: moves(say("Next doubt", "次の要確認"), ["Space", "PageDown"], (e) => stepDoubt(e, 1)),
  previousDoubt: moves(say("Previous doubt", "前の要確認"), ["Shift+Space", "PageUp"], (e) => stepDoubt(e, -1)),
  nextGlyph: moves(say("Next glyph", "次の文字"), ["↓"], (e) => stepGlyph(e, 1)),
  previousGlyph: moves(say("Previous glyph", "前の文字"), ["↑"], (e) => stepGlyph(e, -1)),
  nextLine: moves(say("Next line", "次の行"), ["←"], (e) => stepLine(e, 1)),
  previousLine: moves(say("Previous line", "前の行"), ["→"], (e) => stepLine(e, -1)),
  help: moves(say("Help and keys", "使い方とキー"), ["F1"], opens("help")),
  hideBoxes: {
    ...moves(say("Hide boxes", "枠を隠す"), ["0"], (e) => e.show({ boxesHidden: !e.screen.boxesHidden })),
    isOn: (e) => e.screen.boxesHidden,
  },

  confirmLine: edits(say("Confirm line", "行を確定"), ["Enter"], confirmLine),
  retypeLine: edits(say("Retype line", "行を打ち直す"), ["F2"], opens("retype")),
  undo: edits(
    say("Undo", "元に戻す"),
    ["Ctrl+Z"],
    (e) => e.undo(),
    (e) => e.done.length,
  ),
  redo: edits(
    say("Redo", "やり直す"),
    ["Ctrl+Y", "Ctrl+Shift+Z"],
    (e) => e.redo(),
    (e) => e.undone.length,
  ),

  unsure: {
    ...edits(say("Unsure", "自信なし"), ["?"], (e) => mark(e, { unsure: !e.selected?.unsure })),
    isOn: (e) => Boolean(e.selected?.unsure),
  },
  lost: edits(say("□ Lost", "□ 欠損"), ["#"], (e) => setReadings(e, [LOST])),
  unreadable: edits(say("■ Unreadable", "■ 判読不能"), ["*"], (e) => setReadings(e, [UNREADABLE])),

  draw: {
    label: say("Draw boxes", "枠を描く"),
    run: (e) => e.show({ drawing: !e.screen.drawing, boxesHidden: false }),
    isOn: (e) => e.screen.drawing,
  },
  split: edits(say("Split", "分割"), ["/"], splitBox),
  merge: edits(say("Merge with next", "次と結合"), ["="], mergeWithNext, followerOf),
  addBox: edits(say("Add a box", "枠を追加"), ["+", "Insert"], addBox, (e) => !e.sheet.blank),
  deleteBox: edits(say("Delete", "削除"), ["Delete", "Shift+Backspace"], deleteBox),

  glyphEarlier: edits(say("Glyph earlier", "文字を前へ"), ["Alt+↑"], (e) => moveGlyph(e, -1)),
  glyphLater: edits(say("Glyph later", "文字を後へ"), ["Alt+↓"], (e) => moveGlyph(e, 1)),
  toPreviousLine: edits(say("Into previous line", "前の行へ移す"), [], (e) => moveGlyphToLine(e, -1)),
  toNextLine: edits(say("Into next line", "次の行へ移す"), [], (e) => moveGlyphToLine(e, 1)),
  lineEarlier: edits(say("Line earlier", "行を前へ"), ["Alt+→"], (e) => moveLine(e, -1)),
  lineLater: edits(say("Line later", "行を後へ"), ["Alt+←"], (e) => moveLine(e, 1)),
  breakLine: edits(say("Start a line here", "ここで改行"), ["Shift+Enter"], breakLine),
  joinLines: edits(say("Join next line", "次の行とつなぐ"), [], joinNextLine, (e) => lineBeside(e, 1)),
  deleteLine: edits(say("Delete line", "行を削除"), ["Shift+Delete"], deleteLine),

  deleteRuby: edits(
    say("Delete suggested ruby", "振り仮名の候補を削除"),
    [],
    deleteSuggestedRuby,
    (e) => suggestedRuby(e).length,
  ),

  nextPage: { label: say("Next page", "次のページへ"), keys: ["Ctrl+Enter"], run: toNextPage },
  sendBack: edits(say("Send back", "差し戻す"), [], opens("send_back"), (e) => e.sheet.glyphs.some(e.isOthersWork)),
  dispute: edits(say("Ask a curator", "裁定を依頼"), [], opens("dispute"), (e) =>
    ["confirmed", "verified"].includes(e.selected?.state ?? ""),
  ),
  blank: {
    label: say("This page is blank", "文字のないページ"),
    run: (e) => markBlank(e, !e.sheet.blank),
    isPossible: (e) => e.sheet.glyphs.every((glyph) => glyph.state === "suggested"),
    isOn: (e) => Boolean(e.sheet.blank),
  },
} satisfies Record<string, Command>;

export type CommandName = keyof typeof COMMANDS;

export function isPossible(editor: Editor, command: Command): boolean {
  const isAllowed = command.onlyLooks || editor.config.can_edit;
  return isAllowed && (!command.isPossible || Boolean(command.isPossible(editor)));
}

const TURNED: Record<string, string> = { "↓": "→", "↑": "←", "←": "↓", "→": "↑" };

export function keyAsPressed(key: string, editor: Editor): string {
  return editor.config.horizontal ? key.replace(/[↓↑←→]/, (arrow) => TURNED[arrow] ?? arrow) : key;
}
