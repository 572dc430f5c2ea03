import { expect, test } from "vitest";
import { align } from "./align";
import { characters, fromCodePoints } from "./characters";
import { HENTAIGANA, plainKana } from "./hentaigana";
import { isWholeReading, kanaSoFar, meanings } from "./typing";

test("a glyph keeps its selectors and voicing marks, and nothing is normalised", () => {
  const glyphs = ["\u{1B002}", "𠮷", "葛\u{E0100}", "〳〵", "ゟ", "\uFA19", "\u{1B019}\u3099"];
  expect(characters(glyphs.join(""))).toEqual(glyphs);
});

test("only characters can be named by code point", () => {
  expect(fromCodePoints("u+845b U+E0100")).toBe("葛\u{E0100}");
  for (const typed of ["U+110000", "U+D800", "U+0000", "U+3000", "U+30"]) expect(fromCodePoints(typed)).toBeNull();
});

test("roman letters offer kana first, then themselves", () => {
  expect(meanings("wi").slice(0, 3)).toEqual([["ゐ"], ["ヰ"], ["w", "i"]]);
  expect(meanings("n")[0]).toEqual(["ん"]);
  expect(meanings("k")).toEqual([["k"]]);
  expect(meanings("より")).toEqual([["よ", "り"], ["より"]]);
});

test("one character from an IME is a whole reading, but half a repeat mark is not", () => {
  expect(["候", "葛\u{E0100}", "〳〵", "〳", "k", "候補"].filter(isWholeReading)).toEqual([
    "候",
    "葛\u{E0100}",
    "〳〵",
  ]);
});

test("the hentaigana fill their Unicode block", () => {
  expect(HENTAIGANA.find((form) => form.text === "\u{1B11E}")).toMatchObject({ kana: "ん", origin: "无" });
  expect(HENTAIGANA).toHaveLength(286);
  expect(["が", "\u{1B002}", "候"].map(plainKana)).toEqual(["か", "あ", undefined]);
});

test("letters become kana as they are typed", () => {
  const typed = ["k", "ka", "kk", "kka", "n", "nk", "nn", "wi", "KA", "Ky"].map((letters) =>
    kanaSoFar(letters).join("|"),
  );
  expect(typed).toEqual(["|k", "か|", "|kk", "っか|", "|n", "ん|k", "ん|", "ゐ|", "カ|", "|Ky"]);
});

test("a text of another length is anchored on the readings that agree", () => {
  const laid = (read: string, typed: string) =>
    align([...read], [...typed], (a, b) => (a === b ? 0 : 0.9)).map(({ old, now }) => `${old ?? "-"}${now ?? "-"}`);
  expect(laid("あうえ", "あいうお")).toEqual(["ああ", "-い", "うう", "えお"]);
  expect(laid("あ丶いう", "あいう")).toEqual(["ああ", "丶-", "いい", "うう"]);
  expect(laid("あいうえ", "安")).toEqual(["あ安", "い-", "う-", "え-"]);
});
