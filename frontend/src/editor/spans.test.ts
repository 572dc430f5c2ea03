import { expect, test } from "vitest";
import type { Span } from "./protocol";
import { extentOf, haveSameSpans, inPart, isRuby, renamed, sharedSpans, wordingOf } from "./spans";

const note: Span = { id: "n", kind: "half_lines", part: 1 };
const base: Span = { id: "r", kind: "ruby" };
const ruby: Span = { ...base, part: 1 };
const line = [
  { text: "右", spans: [] },
  { text: "峰", spans: [note, base] },
  { text: "み", spans: [note, ruby] },
  { text: "之", spans: [note] },
];

test("a ruby's base is not ruby, and lies in another part than its reading", () => {
  expect(line.map(isRuby)).toEqual([false, false, true, false]);
  expect(sharedSpans([note, base], [note, ruby])).toEqual([note]);
  expect(haveSameSpans([base], [{ ...base, part: 0 }])).toBe(true);
  expect(haveSameSpans([note], [note, base])).toBe(false);
});

test("going to a span's next part leaves the spans inside it", () => {
  expect(inPart([note, ruby], note, 2)).toEqual([{ ...note, part: 2 }]);
});

test("a span's extent is found from inside it and from either edge", () => {
  for (const index of [1, 2, 3]) expect(extentOf(line, base, index)).toEqual([1, 3]);
  expect(extentOf(line, base, 0)).toEqual([0, 0]);
});

test("a copy has new ids, which still join what they joined, and the same wording", () => {
  const copy = renamed(line);
  const ids = copy.flatMap(({ spans }) => spans.map(({ id }) => id));
  expect(new Set([...ids, "n", "r"]).size).toBe(4);
  expect(wordingOf(copy)).toBe(wordingOf(line));
  expect(wordingOf([{ text: "峰", spans: [base] }])).not.toBe(wordingOf([{ text: "峰", spans: [ruby] }]));
});
