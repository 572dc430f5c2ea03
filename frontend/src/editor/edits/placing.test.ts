import { expect, test } from "vitest";
import type { Box } from "../boxes";
import { newGlyph } from "../saving/decisions";
import { placeFor } from "./placing";

function line(id: string, position: number, ...boxes: Box[]) {
  return { id, position, glyphs: boxes.map((box, index) => newGlyph({ line: id, position: index + 1, box })) };
}

const columns = [line("right", 1, [500, 0, 40, 40], [500, 100, 40, 40]), line("left", 2, [300, 0, 40, 40])];

test("a drawn box joins the column that runs through it", () => {
  expect(placeFor([505, 50, 30, 40], columns, false)).toEqual({ line: "right", position: 1.5 });
  expect(placeFor([300, 700, 40, 40], columns, false)).toEqual({ line: "left", position: 2 });
});

test("a box outside every column starts one, counted from the right", () => {
  const positions = [600, 400, 100].map((x) => placeFor([x, 0, 40, 40], columns, false).newLine?.position);
  expect(positions).toEqual([0, 1.5, 3]);
});

test("rows are counted from the top", () => {
  const rows = [line("top", 1, [0, 0, 40, 40]), line("bottom", 2, [0, 200, 40, 40])];
  expect(placeFor([0, 100, 40, 40], rows, true).newLine?.position).toBe(1.5);
  expect(placeFor([60, 200, 40, 40], rows, true)).toEqual({ line: "bottom", position: 2 });
});
