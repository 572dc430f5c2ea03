import type { Content } from "../protocol";

export const LOST = "□";
export const UNREADABLE = "■";

/** One string a glyph. Variation selectors and voicing marks stay with their base, and 〳〵 is one mark. */
export function characters(text: string): string[] {
  return text.match(/[〳〴]〵|\n|\P{M}\p{M}*|\p{M}+/gu) ?? [];
}

export function withText(text: string): Pick<Content, "text" | "legibility"> {
  return { text, legibility: text === LOST ? "lost" : text === UNREADABLE ? "unreadable" : "readable" };
}

/** Without what can't be seen or stored, and with one kind of line break. */
export function cleaned(text: string): string {
  const broken = text.replace(/\r\n?|[\u2028\u2029]/g, "\n").replace(/\t/g, "\u3000");
  return broken.replace(/(?!\n)[\p{Cc}\p{Cs}\u200b\ufeff]/gu, "");
}

export function codePoints(text: string): string {
  const hex = (character: string) => character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  return [...text].map((character) => `U+${hex(character)}`).join(" ");
}

/** The text that "U+845B U+E0100" names, or null. */
export function fromCodePoints(typed: string): string | null {
  if (!/^(U\+[0-9a-f]{4,6}\s*)+$/i.test(typed)) return null;
  const numbers = (typed.match(/[0-9a-f]{4,6}/gi) ?? []).map((hex) => Number.parseInt(hex, 16));
  if (numbers.some((number) => number > 0x10ffff)) return null;
  const text = numbers.map((number) => String.fromCodePoint(number));
  return text.some((character) => /[\p{Cc}\p{Cs}\s]/u.test(character)) ? null : text.join("");
}
