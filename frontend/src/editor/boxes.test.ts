import { expect, test } from "vitest";
import { around, type Box, between, corners, forward, halved, inFlow, onPage, sharedArea, union } from "./boxes";

const PAGE = { width: 600, height: 900 };

test("a drag gives the same box from any corner, and a box's corners give it back", () => {
  expect(between([50, 80], [10, 20])).toEqual([10, 20, 40, 60]);
  expect(between([10, 80], [50, 20])).toEqual([10, 20, 40, 60]);
  expect(around(corners([10, 20, 40, 60]))).toEqual([10, 20, 40, 60]);
});

test("boxes that only touch, or lie apart on both axes, share nothing", () => {
  const box: Box = [0, 0, 10, 10];
  expect(sharedArea(box, [5, 5, 10, 10])).toBe(25);
  expect(sharedArea(box, [10, 0, 10, 10])).toBe(0);
  expect(sharedArea(box, [20, 20, 5, 5])).toBe(0);
  expect(union(box, [20, 20, 5, 5])).toEqual([0, 0, 25, 25]);
});

test("a box that is dragged off the page, or shrunk to nothing, stays a box on it", () => {
  expect(onPage([-20.4, 880.6, 60, 60], PAGE)).toEqual([0, 881, 40, 19]);
  expect(onPage([700, 1000, 50, 50], PAGE)).toEqual([596, 896, 4, 4]);
  expect(onPage([100, 100, 0, 0], PAGE)).toEqual([100, 100, 4, 4]);
});

test.each([
  [0, false, [0, 1]],
  [90, false, [1, 0]],
  [180, false, [0, -1]],
  [270, false, [-1, 0]],
  [0, true, [1, 0]],
  [180, true, [-1, 0]],
])("turned by %i degrees, in rows: %s, writing runs along %j, and so do a box's halves", (turn, horizontal, step) => {
  const flow = { turn, horizontal };
  expect(forward(flow)).toEqual(step);
  const [first, second] = halved([100, 100, 40, 40], flow) as [Box, Box];
  expect(inFlow(second, flow)[1] - inFlow(first, flow)[1]).toBe(20);
  expect(union(first, second)).toEqual([100, 100, 40, 40]);
});
