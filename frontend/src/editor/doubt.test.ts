import { expect, test } from "vitest";
import { isDoubtful, type Tile } from "../grid/tiles";
import { reasonsForDoubt } from "./doubt";
import { NEW_GLYPH, type Shown } from "./sheet";

const sure: Shown = { ...NEW_GLYPH, id: "1", text: "候", suggested: "候", confidence: 0.95 };

test.each<[Partial<Shown>, string]>([
  [{ confidence: 0.59 }, "machine is unsure"],
  [{ inferred: true }, "Inferred"],
  [{ flag: "sent_back" }, "sent it back"],
  [{ state: "confirmed", flag: "model" }, "reads it differently"],
  [{ state: "confirmed", spans: [{ id: "u", kind: "unsure" }] }, "was unsure"],
])("%j wants a look in the editor, and starts unticked in the grid", (change, reason) => {
  expect(reasonsForDoubt({ ...sure, ...change }).join()).toContain(reason);
  expect(isDoubtful({ ...sure, ...change } as Tile)).toBe(true);
});

test("a sure suggestion wants none, and nor does what the person has just typed over a doubtful one", () => {
  expect([reasonsForDoubt(sure), isDoubtful(sure as Tile)]).toEqual([[], false]);
  expect(reasonsForDoubt({ ...sure, text: "之", confidence: 0.1, inferred: true, doubtful_cut: true })).toEqual([]);
});

test("a reviewer is told what the first person changed or added", () => {
  expect(reasonsForDoubt({ ...sure, state: "confirmed", text: "之" })).toEqual(["The machine read it as 候."]);
  expect(reasonsForDoubt({ ...sure, state: "confirmed", suggested: null })).toEqual(["A person added it."]);
});
