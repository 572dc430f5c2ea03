import { expect, test } from "vitest";
import { forward, halved } from "../boxes";
import { editorOn, put, written } from "../testing";
import { drawBox } from "./boxes";
import { drawLine, drawRegion } from "./drawing";
import { moveLine, moveRegion, placeInTable, setApart, setRegion } from "./layout";
import { insertText } from "./typing";

const ids = (lines: { glyphs: { suggested: string | null }[] }[]) =>
  lines.map(({ glyphs }) => glyphs.map(({ suggested }) => suggested ?? ".").join("")).filter(Boolean);

test("a drawn box joins the column that runs through it, or starts one, counted from the right", () => {
  const editor = editorOn("あい", "かき");
  drawBox(editor, [555, 58, 30, 14]);
  drawBox(editor, [500, 700, 40, 40]);
  drawBox(editor, [100, 0, 40, 40]);
  expect(ids(editor.sheet.lines)).toEqual(["あ.い", "かき.", "."]);
});

test("a box goes to the selected glyph if that has none", () => {
  const editor = editorOn("あ");
  put(editor, [0, 1]);
  insertText(editor, "い");
  drawBox(editor, [550, 70, 40, 40]);
  expect(editor.sheet.glyphs.map(({ box }) => box?.[1])).toEqual([20, 70]);
});

test("turns and rows change which way is forward", () => {
  const flows = [0, 90, 180, 270].map((turn) => forward({ turn, horizontal: false }));
  expect([...flows, forward({ turn: 0, horizontal: true })].join(" ")).toBe("0,1 1,0 0,-1 -1,0 1,0");
  expect(halved([0, 0, 10, 20], { turn: 180, horizontal: false })[0]).toEqual([0, 10, 10, 10]);
});

test("in a region that is upside down, drawn lines run from the left", () => {
  const editor = editorOn();
  drawRegion(editor, [0, 450, 600, 450]);
  setRegion(editor, { turn: 180 });
  for (const [x, text] of [
    [300, "二"],
    [100, "一"],
    [500, "三"],
  ] as const) {
    drawLine(editor, [x, 460, 50, 400]);
    insertText(editor, text);
  }
  expect(written(editor)).toEqual(["一", "二", "三"]);
  expect(editor.rotation).toBe(180);
});

test("a drawn region takes in its lines, and regions and lines move past each other", () => {
  const editor = editorOn("あ", "か", "さ");
  const regions = () => editor.sheet.regions.map(({ lines }) => ids(lines).join(""));
  drawRegion(editor, [440, 0, 105, 100]);
  expect(regions()).toEqual(["あ", "かさ"]);
  moveRegion(editor, -1);
  moveLine(editor, 1);
  expect(regions()).toEqual(["さか", "あ"]);
  moveLine(editor, 1);
  expect(regions()).toEqual(["さ", "かあ"]);
  for (let step = 0; step < 4; step++) editor.reverse("undo");
  expect(regions()).toEqual(["あかさ"]);
});

test("a region drawn across a fold cuts the lines there, and the rest draws back", () => {
  const editor = editorOn("あいうえ", "かき", "さしすせ");
  drawRegion(editor, [0, 115, 600, 400]);
  expect(editor.sheet.regions.map(({ lines }) => ids(lines).join(" "))).toEqual(["あい かき さし", "うえ すせ"]);
  expect(editor.sheet.regions[0]?.outline?.[2]).toEqual([590, 110]);
});

test("selected lines are set apart as a slip", () => {
  const editor = editorOn("あ", "か", "さ");
  put(editor, [1, 0], [2, 0]);
  setApart(editor, "slip");
  expect(editor.sheet.regions.map(({ kind, lines }) => [kind, ...ids(lines)].join(" "))).toEqual([
    "text あ さ",
    "slip か",
  ]);
});

test("a table's cells follow the one that is moved", () => {
  const editor = editorOn("あ", "か", "さ", "た", "な");
  setRegion(editor, { kind: "table" });
  put(editor, [2, 0]);
  placeInTable(editor, "nextRow");
  put(editor, [3, 0]);
  placeInTable(editor, "sameCell");
  expect(editor.sheet.lines.map(({ cell }) => cell?.slice(0, 2).join("")).join(" ")).toBe("00 01 10 10 11 12");
});
