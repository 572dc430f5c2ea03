import { expect, test } from "vitest";
import { onwardFrom } from "./navigation";
import { cellAfter, type Hint, NEW_LINE, positionsBetween, type Shown, smallestAt } from "./sheet";
import { editorOn } from "./testing";

function sheetOf(...texts: string[]) {
  const { sheet } = editorOn(...texts);
  const text = () => sheet.glyphs.map((glyph) => glyph.text).join("");
  return { sheet, text, glyph: (id: string) => sheet.glyph(id) as Shown };
}

test("waiting decisions lie over the server's page in their order, and leave no trace when they are gone", () => {
  const { sheet, text, glyph } = sheetOf("あい", "う");
  const effects = [{ text: "一" }, { text: "二" }].map((to) => ({ glyphs: [{ ...glyph("あ"), ...to }], lines: [] }));
  const untouched = sheet.line("line1");
  sheet.compose([...effects, { glyphs: [{ ...glyph("い"), deleted: true }], lines: [] }]);
  expect([text(), sheet.removed.map((each) => each.text)]).toEqual(["二う", ["い"]]);
  expect(sheet.line("line1")).toBe(untouched);
  sheet.compose([]);
  expect(text()).toBe("あいう");
});

test("a hint changes only an undecided suggestion whose box it was made for", () => {
  const { sheet, text, glyph } = sheetOf("あいう");
  for (const id of "あいう") {
    const box = id === "う" ? [0, 0, 9, 9] : glyph(id).box;
    sheet.hints.set(id, { box, text: "乃", confidence: 0.5, candidates: [["乃", 0.5]], inferred: false } as Hint);
  }
  sheet.compose([{ glyphs: [{ ...glyph("い"), pending: "confirm" }], lines: [] }]);
  expect([text(), sheet.stored.glyphs.get("あ")?.text]).toEqual(["乃いう", "あ"]);
});

test("a deleted line that still has text is shown, and every region ends in an empty line", () => {
  const { sheet } = sheetOf("あ", "い");
  sheet.compose([{ glyphs: [], lines: [{ id: "line0", deleted: true }] }]);
  expect(sheet.lines.map(({ glyphs, isSpare }) => [glyphs.length, Boolean(isSpare)])).toEqual([
    [1, false],
    [1, false],
    [0, true],
  ]);
});

test("a click finds the line under it, and none beside the text", () => {
  const { sheet } = sheetOf("あい", "う");
  expect(smallestAt(sheet.lines, [520, 40])?.id).toBe("line1");
  expect(smallestAt(sheet.lines, [100, 40])).toBeUndefined();
});

test("new positions lie strictly between their neighbours, whichever of those exist", () => {
  const at = (position: number) => ({ id: "", position });
  expect(positionsBetween(at(1), at(2), 3)).toEqual([1.25, 1.5, 1.75]);
  expect(positionsBetween(undefined, at(1), 2)).toEqual([-1, 0]);
  expect(positionsBetween(at(4), undefined, 2)).toEqual([5, 6]);
  expect(positionsBetween(undefined, undefined)).toEqual([1]);
});

test("the next cell starts after all the columns that the last one covers", () => {
  expect(cellAfter(undefined)).toEqual([0, 0, 1, 1]);
  expect(cellAfter({ ...NEW_LINE, id: "", cell: [2, 1, 1, 3] })).toEqual([2, 4, 1, 1]);
});

test("going onward wraps round, and ends where it began", () => {
  expect(onwardFrom([..."abc"], "b").join("")).toBe("cab");
  expect(onwardFrom([..."abc"], "b", -1).join("")).toBe("acb");
  expect(onwardFrom([..."abc"], undefined).join("")).toBe("abc");
});
