import { expect, test } from "vitest";
import type { Sheet, Shown } from "../sheet";
import { editorOn } from "../testing";
import { type Edit, joined, newGlyph, reversal, type Step, stepFor } from "./decisions";

const textOf = (sheet: Sheet) => sheet.glyphs.map(({ text }) => text).join("");

/** Each edit is a step of typing, made on the sheet as the steps before it left it. */
function typed(...edits: ((sheet: Sheet) => Edit)[]): { sheet: Sheet; steps: [Step, Step] } {
  const { sheet } = editorOn("あい", "う");
  const steps: Step[] = [];
  for (const edit of edits) {
    steps.push(stepFor([edit(sheet)], { kind: "type" }, sheet, { page: 1, user: 1 }));
    sheet.compose(steps.map(({ after }) => after));
  }
  return { sheet, steps: steps as [Step, Step] };
}

const retype = (id: string, text: string) => (sheet: Sheet) => ({ glyph: sheet.glyph(id) as Shown, to: { text } });

test("a change says what the person saw, and names every glyph of its line", () => {
  const [{ decision }] = typed(retype("あ", "安")).steps;
  expect(decision.changes).toMatchObject([{ id: "あ", was: { text: "あ" }, now: { text: "安" } }]);
  expect(decision.seen).toEqual(["あ", "い"]);
});

test("confirming sends no new content", () => {
  const [{ decision, after }] = typed((sheet) => ({ ...retype("あ", "あ")(sheet), confirm: true })).steps;
  expect([decision.changes?.[0]?.now, after.glyphs[0]?.pending]).toEqual([undefined, "confirm"]);
});

test("two steps join into one from the first state to the last, and its reversal undoes both", () => {
  const { sheet, steps } = typed(retype("あ", "安"), retype("あ", "阿"));
  const both = joined(...steps);
  expect(both.decision).toMatchObject({
    id: steps[0].decision.id,
    changes: [{ was: { text: "あ" }, now: { text: "阿" } }],
  });
  const undo = reversal(both);
  expect(undo.decision).toMatchObject({ kind: "revert", reverts: both.decision.id });
  sheet.compose([both.after, undo.after]);
  expect(textOf(sheet)).toBe("あいう");
  sheet.compose([both.after, undo.after, reversal(undo).after]);
  expect(textOf(sheet)).toBe("阿いう");
});

test("a glyph that is typed and deleted before it is sent never reaches the server", () => {
  const added = newGlyph({ line: "line0", position: 3, text: "誤" });
  const { steps } = typed(
    () => ({ glyph: added, to: {} }),
    (sheet) => ({ glyph: sheet.glyph(added.id) as Shown, to: null }),
  );
  expect(joined(...steps).decision).toMatchObject({ changes: [], seen: ["あ", "い"] });
});
