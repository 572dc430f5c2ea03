import { expect, test, vi } from "vitest";
import { MOVES, type Move, moveCaret } from "../prose/moves";
import { editorOn, origins, put, written } from "../testing";
import { copy, cut, paste } from "./clipboard";
import { confirmLine, confirmPage, pressEnter } from "./confirm";
import { deleteLine } from "./deleting";
import { addRuby, clearMarks, insertSign, toggleMark, turnIntoRuby } from "./marks";
import { breakLine, erase, finishLetters, insertText, takeInput, takeKey } from "./typing";

test("retyped text keeps the glyphs that it replaces, also when it comes a word at a time", () => {
  const editor = editorOn("あいうえおか");
  put(editor, [0, 0], [0, 6]);
  for (const word of ["安い", "えお", "加き"]) {
    insertText(editor, word);
    vi.advanceTimersByTime(100);
  }
  expect([written(editor), origins(editor)]).toEqual([["安いえお加き"], "あいえおか."]);
});

test("deleting and typing again keeps the boxes, and is one decision", () => {
  const editor = editorOn("あいう");
  put(editor, [0, 3]);
  erase(editor, -1);
  erase(editor, -1);
  insertText(editor, "以");
  insertText(editor, "宇");
  expect(origins(editor)).toBe("あいう");
  const [only, ...others] = editor.outbox.waiting.map(({ decision }) => decision);
  expect(others).toEqual([]);
  expect(only?.changes?.map(({ was, now }) => `${was?.text}${now?.text}`).sort()).toEqual(["い以", "う宇"]);
  expect(only?.seen).toEqual(["あ", "い", "う"]);
});

test("pasting over several lines keeps the lines", () => {
  const editor = editorOn("あい", "かき", "さし");
  put(editor, [0, 0], [2, 2]);
  paste(editor, "あ以\r\n新\r\nかき\r\nさ之\r\n");
  expect([written(editor), origins(editor)]).toEqual([["あ以", "新", "かき", "さ之"], "あい.かきさし"]);
  expect([0, 2, 3].map((n) => editor.sheet.lines[n]?.id)).toEqual(["line0", "line1", "line2"]);
});

test("lines break and join, and undo brings back the same ones", () => {
  const editor = editorOn("あいう", "かき");
  const before = editor.sheet.lines.map(({ id }) => id);
  put(editor, [0, 1]);
  breakLine(editor);
  breakLine(editor);
  expect(written(editor)).toEqual(["あ", "", "いう", "かき"]);
  vi.advanceTimersByTime(1000);
  put(editor, [3, 0]);
  erase(editor, -1);
  expect(written(editor)).toEqual(["あ", "", "いうかき"]);
  editor.reverse("undo");
  editor.reverse("undo");
  expect(editor.sheet.lines.map(({ id }) => id)).toEqual(before);
  expect(written(editor)).toEqual(["あいう", "かき"]);
});

test("an empty page is typed line by line, and makes its region", () => {
  const editor = editorOn();
  for (const text of ["一", "二"]) {
    insertText(editor, text);
    pressEnter(editor);
  }
  paste(editor, "\n三\n四");
  expect(written(editor)).toEqual(["一", "二", "", "三", "四"]);
  expect(editor.outbox.waiting.flatMap(({ decision }) => decision.regions)).toHaveLength(1);
});

test("ruby is typed on the kanji before the caret, and stays with its base", () => {
  const editor = editorOn("の地震に");
  put(editor, [0, 3]);
  addRuby(editor, 1);
  insertText(editor, "ぢしん");
  addRuby(editor, 2);
  insertText(editor, "ナヰ");
  pressEnter(editor);
  insertText(editor, "ゆゑ");
  put(editor, [0, 2]);
  breakLine(editor);
  expect(written(editor)).toEqual(["のruby(地震|ぢしん|ナヰ)", "ゆゑに"]);
  put(editor, [0, 0]);
  deleteLine(editor);
  expect(written(editor)).toEqual(["ゆゑに"]);
});

test("a ruby that is given up or deleted leaves plain text", () => {
  const editor = editorOn("山やま");
  put(editor, [0, 1]);
  addRuby(editor, 1);
  pressEnter(editor);
  expect(written(editor)).toEqual(["山やま"]);
  put(editor, [0, 1], [0, 3]);
  turnIntoRuby(editor);
  expect(written(editor)).toEqual(["ruby(山|やま)"]);
  clearMarks(editor);
  expect(written(editor)).toEqual(["山やま"]);
});

test("marks open for typing, wrap a selection, and come off again", () => {
  const editor = editorOn("あいうえ");
  put(editor, [0, 0]);
  toggleMark(editor, "half_lines");
  for (const text of ["右", "左"]) {
    insertText(editor, text);
    pressEnter(editor);
  }
  toggleMark(editor, "return_mark");
  insertText(editor, "レ");
  insertSign(editor, "kao", "花押");
  put(editor, [0, 5], [0, 6]);
  toggleMark(editor, "struck");
  insertText(editor, "安");
  put(editor, [0, 6], [0, 8]);
  toggleMark(editor, "unsure");
  expect(written(editor)).toEqual(["half_lines(右|左)return_mark(レ)kao(花押)unsure(struck(あ|安)い)うえ"]);
  put(editor, [0, 7]);
  toggleMark(editor, "unsure");
  expect(written(editor)[0]).toContain(")struck(あ|安)いうえ");
});

test("the caret passes through every part of a span, in both directions", () => {
  const editor = editorOn("あいうえ", "か");
  put(editor, [0, 1], [0, 3]);
  toggleMark(editor, "half_lines");
  put(editor, [0, 0]);
  const walk = (key: string) =>
    Array.from({ length: 7 }, () => {
      moveCaret(editor, MOVES[key] as Move, false);
      return `${editor.caret.index}${editor.caret.spans.map(({ part }) => "ab"[part ?? 0])}`;
    }).join(" ");
  expect(walk("↓")).toBe("1 2a 2b 3b 3 4 0");
  expect(walk("↑")).toBe("4 3 3b 2b 2a 1 0");
});

test("cut text keeps its marks and boxes, and a copy is new", () => {
  const editor = editorOn("山やまに", "か");
  put(editor, [0, 1], [0, 3]);
  turnIntoRuby(editor);
  put(editor, [0, 0], [0, 3]);
  const text = cut(editor);
  put(editor, [1, 1]);
  paste(editor, text);
  put(editor, [1, 1], [1, 4]);
  copy(editor);
  put(editor, [1, 4]);
  paste(editor, text);
  expect([written(editor), origins(editor)]).toEqual([["に", "かruby(山|やま)ruby(山|やま)"], "にか山やま..."]);
});

test("without an IME, letters become kana and none is stored by accident", () => {
  const editor = editorOn();
  for (const key of "nipponk") takeKey(editor, key);
  expect([written(editor), finishLetters(editor)]).toEqual([["にっぽん"], false]);
  toggleMark(editor, "note");
  for (const key of "p 2") takeKey(editor, key);
  expect(written(editor)).toEqual(["にっぽんnote(p 2)"]);
});

test("a digit picks a candidate, and a space never replaces a selection", () => {
  const editor = editorOn("あい");
  put(editor, [0, 1], [0, 2]);
  takeInput(editor, "２");
  put(editor, [0, 0], [0, 2]);
  takeInput(editor, "\u3000");
  put(editor, [0, 0]);
  takeInput(editor, " ");
  expect([written(editor), editor.line.indent]).toEqual([["あ乃"], 1]);
});

test("a voicing mark joins the glyph before it", () => {
  const editor = editorOn("か");
  put(editor, [0, 1]);
  for (const text of ["\u3099", "〳", "〵"]) insertText(editor, text);
  expect(editor.sheet.glyphs.map(({ text }) => text)).toEqual(["か\u3099", "〳〵"]);
});

test("only what was on the screen is confirmed, and the page only after a glance", () => {
  const editor = editorOn("あい", "かき");
  const open = () =>
    editor.sheet.glyphs
      .filter(editor.isOpen)
      .map(({ text }) => text)
      .join("");
  for (const glyph of editor.sheet.glyphs) if (glyph.text !== "い") editor.sight.add(glyph);
  confirmLine(editor);
  confirmPage(editor);
  expect(open()).toBe("いかき");
  vi.advanceTimersByTime(600);
  confirmPage(editor);
  expect([open(), editor.selected?.text]).toEqual(["い", "い"]);
});

test("much typing in one place keeps its order", () => {
  const editor = editorOn("あい");
  const digits = Array.from({ length: 80 }, (_, n) => String.fromCharCode(0x4e00 + n));
  for (const text of digits) {
    put(editor, [0, 1]);
    insertText(editor, text);
  }
  expect(written(editor)).toEqual([`あ${digits.reverse().join("")}い`]);
});

test.each([1, 2, 3, 4, 5, 6])("random edits give what a plain string would, and are all undone (seed %i)", (seed) => {
  const random = (count: number) => {
    seed = (seed * 48271) % 2147483647;
    return seed % count;
  };
  const editor = editorOn("あいうえ", "かきく", "さしすせそ");
  const [start, plain] = [structuredClone(editor.sheet.lines), () => written(editor).join("\n")];
  for (let round = 0; round < 60; round++) {
    const before = plain();
    const from = random(before.length + 1);
    const to = Math.min(before.length, from + random(2) * random(7));
    const placeOf = (offset: number): [number, number] => {
      const lines = before.slice(0, offset).split("\n");
      return [lines.length - 1, lines.at(-1)?.length ?? 0];
    };
    const text = Array.from({ length: random(5) }, () => "あかさ一二\n"[random(6)]).join("");
    put(editor, placeOf(from), placeOf(to));
    insertText(editor, text);
    expect(plain()).toBe(before.slice(0, from) + text + before.slice(to));
    vi.advanceTimersByTime(random(2) * 1000);
  }
  while (editor.journal.last) editor.reverse("undo");
  expect(editor.sheet.lines).toEqual(start);
});
