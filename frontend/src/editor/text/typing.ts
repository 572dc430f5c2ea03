import { toHiragana, toKana, toKatakana } from "wanakana";
import { characters, fromCodePoints } from "./characters";

/** One way to take what stands in the reading field: a text for the chosen box, then for those after it. */
export type Meaning = string[];

const OLD_KANA = { useObsoleteKana: true };

/** The likeliest meaning comes first. Roman letters become kana, so that no IME is needed for most readings. */
export function meanings(typed: string): Meaning[] {
  const named = fromCodePoints(typed);
  if (named) return [[named]];
  if (isNamingCodePoint(typed)) return [];
  const kana = /^[a-z']+$/i.test(typed) ? [toHiragana(typed, OLD_KANA), toKatakana(typed, OLD_KANA)] : [];
  const texts = [...kana.filter((text) => !/[a-z']/i.test(text)), typed].map((text) =>
    characters(text.replace(/\s/g, "")),
  );
  const inOneBox = texts.filter((text) => text.length > 1).map((text) => [text.join("")]);
  return [...texts.filter((text) => text.length > 0), ...inOneBox];
}

export function isNamingCodePoint(typed: string): boolean {
  return /^u\+/i.test(typed);
}

/** A single character from an IME needs no second Enter. 〳 waits for its lower half. */
export function isWholeReading(typed: string): boolean {
  return characters(typed.trim()).length === 1 && !/^[ -~〳〴]$/.test(typed.trim());
}

/** Turns letters into kana as they are typed, capitals into katakana. The letters that are left may yet become one. */
export function kanaSoFar(letters: string): [kana: string, left: string] {
  const converted = toKana(letters, { ...OLD_KANA, IMEMode: true });
  const left = converted.match(/[a-z]*$/i)?.[0] ?? "";
  // Letters before a finished kana are slips of the finger.
  return [converted.replace(/[a-z]/gi, ""), left && letters.slice(-left.length)];
}

export function hasRomanLetters(text: string): boolean {
  return /[a-zａ-ｚ]/i.test(text);
}

/** Roman letters are kept as a reading only when they are chosen by their number, never by Enter. */
export function needsAsking(typed: string, meaning: Meaning): boolean {
  return !isNamingCodePoint(typed) && hasRomanLetters(meaning.join(""));
}
