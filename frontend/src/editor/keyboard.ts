// Letters always type, so shortcuts are special keys and Alt with a letter. The glyph view also uses digits and signs.

import { belongsToIme } from "../shared/dom";
import { COMMANDS, type Command, isPossible, keyAsPressed, keysOf } from "./commands";
import type { Editor } from "./editor";
import { keepDraft, nudge } from "./edits/boxes";
import { numberedChoice, setReadings } from "./edits/readings";
import { erase, finishLetters } from "./edits/typing";
import { focusInput } from "./focus";
import { guideTakesEnter } from "./guide";
import { doubtBeside } from "./navigation";
import { MOVES, moveCaret, selectAll } from "./prose/moves";
import { isNamingCodePoint, isWholeReading, meanings, needsAsking } from "./text/typing";

export const READING_FIELD = "reading";

const ARROWS: Record<string, string> = { ArrowUp: "↑", ArrowDown: "↓", ArrowLeft: "←", ArrowRight: "→" };
const STEPS: Record<string, [number, number]> = { "↑": [0, -1], "↓": [0, 1], "←": [-1, 0], "→": [1, 0] };
const SIGNS: Record<string, string> = { Comma: ",", Period: "." };

export function listenToKeys(editor: Editor): void {
  document.addEventListener("keydown", (event) => {
    if (belongsToIme(event) || belongsToControl(event)) return;
    const key = nameOf(event);
    if (answer(editor, key, event)) event.preventDefault();
    else if (/^\p{L}$/u.test(key) && !isInText(event)) focusInput(true);
  });
  document.addEventListener("keyup", (event) => event.key in ARROWS && editor.screen.draft?.id && keepDraft(editor));
  addEventListener("blur", () => editor.screen.draft?.id && keepDraft(editor));
}

/** Takes what stands in the reading field, once no composition is under way. */
export function takeTyping(editor: Editor, typed: string): void {
  editor.show({ typed: "" });
  // With an IME on, digits, signs and the space bar arrive as full-width text.
  const key = /^\s+$/.test(typed) ? "Space" : /^[！-～!-~]$/.test(typed) ? typed.normalize("NFKC") : "";
  if (key && (pressOnGlyph(editor, key, false) || command(editor, key, false))) return;
  if (isWholeReading(typed) && !key) setReadings(editor, [typed.trim()]);
  else editor.show({ typed });
}

function answer(editor: Editor, key: string, event: KeyboardEvent): boolean {
  const { view, typed, tool } = editor.screen;
  if (key === "Escape" && (typed || tool)) {
    editor.show({ typed: "", message: "", tool: null, draft: null });
    return true;
  }
  if (view === "text") return pressInText(editor, key, event);
  if (typed) return pressWhileTyping(editor, key);
  if (key === "Escape") focusInput(true);
  return pressOnGlyph(editor, key, event.repeat) || command(editor, key, event.repeat);
}

function command(editor: Editor, key: string, isRepeat: boolean): boolean {
  if (key === "Enter" && guideTakesEnter(editor, isRepeat)) return true;
  const found = Object.values<Command>(COMMANDS).find((each) => keysOf(each, editor).includes(key));
  if (found && isPossible(editor, found) && (found.onlyLooks || !isRepeat)) found.run(editor);
  return Boolean(found);
}

function pressInText(editor: Editor, key: string, event: KeyboardEvent): boolean {
  const { can_edit } = editor.config;
  if ((key === event.key && key.length === 1) || /(^|\+)(Shift|Control|Alt|Meta|CapsLock|Space)$/.test(key))
    return false;
  if (key === "Escape") {
    // The way out for the keyboard, since Tab stays in the text while there are doubts.
    if (isInText(event)) document.querySelector<HTMLElement>("[data-after-text]")?.focus();
    else focusInput(true);
    return true;
  }
  if (/^(Shift\+)?Backspace$|^Delete$/.test(key)) {
    if (can_edit && isInText(event)) erase(editor, key === "Delete" ? 1 : -1);
    return isInText(event);
  }
  if (!finishLetters(editor) && key.endsWith("Enter")) return true;
  if (key.endsWith("Tab") && !(isInText(event) && doubtBeside(editor, 1))) return false;
  if (key === "Ctrl+A") selectAll(editor);
  const unshifted = key.replace("Shift+", "");
  const [, move] =
    Object.entries(MOVES).find(([each]) => keyAsPressed(each, editor.sheet.isHorizontal) === unshifted) ?? [];
  if (move) moveCaret(editor, move, event.shiftKey);
  return key === "Ctrl+A" || Boolean(move) || command(editor, key, event.repeat);
}

function pressOnGlyph(editor: Editor, key: string, isRepeat: boolean): boolean {
  const { can_edit } = editor.config;
  if (/^[1-9]$/.test(key)) {
    const choice = numberedChoice(editor, key);
    if (choice && !isRepeat && can_edit) setReadings(editor, [choice]);
    return true;
  }
  const [, resizing, arrow = ""] = key.match(/^(Ctrl\+)?Shift\+([↑↓←→])$/) ?? [];
  const step = STEPS[arrow];
  if (!step || !can_edit) return false;
  // The arrows go by the screen, on which the page may be turned.
  let [dx, dy] = step;
  for (let turned = 0; turned < editor.rotation; turned += 90) [dx, dy] = [dy, -dx];
  const isSideways = editor.rotation % 180 !== 0;
  nudge(editor, resizing ? [0, 0, step[isSideways ? 1 : 0], step[isSideways ? 0 : 1]] : [dx, dy, 0, 0]);
  return true;
}

function pressWhileTyping(editor: Editor, key: string): boolean {
  const { typed } = editor.screen;
  const isNumber = /^[1-9]$/.test(key) && !isNamingCodePoint(typed);
  if (key !== "Enter" && !isNumber) return false;
  const meaning = meanings(typed)[isNumber ? Number(key) - 1 : 0];
  if (meaning && (isNumber || !needsAsking(typed, meaning))) setReadings(editor, meaning);
  return true;
}

function isInText({ target }: KeyboardEvent): boolean {
  return target instanceof Element && target.matches(".prose");
}

/** Dialogs, other fields and focused buttons keep their own keys. */
function belongsToControl({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element) || target.id === READING_FIELD) return false;
  if (target.closest("dialog, input, textarea, select")) return true;
  if (target.closest("[data-own-keys]")) return key in ARROWS || /^(Page.*|Home|End| |Enter)$/.test(key);
  return Boolean(target.closest("button, a, summary")) && [" ", "Enter"].includes(key);
}

function nameOf(event: KeyboardEvent): string {
  const hasControl = (event.ctrlKey && !event.getModifierState("AltGraph")) || event.metaKey;
  const hasAlt = event.altKey && !event.ctrlKey;
  const isSign = event.key.length === 1 && event.key !== " ";
  // Which signs need Shift or AltGr depends on the keyboard.
  if (isSign && !hasControl && !hasAlt) return event.key;
  // On a Mac, ⌥ changes the letter, so the key's place must tell.
  const isChanged = hasAlt && isSign && !/[a-z\d,.]/i.test(event.key);
  const sign = isChanged ? (SIGNS[event.code] ?? event.code.replace(/^(Key|Digit)/, "")) : event.key.toUpperCase();
  const key = ARROWS[event.key] ?? (event.key === " " ? "Space" : isSign ? sign : event.key);
  return [hasControl && "Ctrl", event.altKey && "Alt", event.shiftKey && "Shift", key].filter(Boolean).join("+");
}
