// Letters always type a reading, so shortcuts are digits, signs and special keys.

import { belongsToIme } from "../shared/dom";
import { COMMANDS, type Command, isPossible, keyAsPressed } from "./commands";
import type { Editor } from "./editor";
import { keepDraft, nudge } from "./edits/boxes";
import { choicesFor, setReadings } from "./edits/readings";
import { isNamingCodePoint, isWholeReading, meanings } from "./text/typing";

export const READING_FIELD = "reading";

const ARROWS: Record<string, string> = { ArrowUp: "↑", ArrowDown: "↓", ArrowLeft: "←", ArrowRight: "→" };
const STEPS: Record<string, [number, number]> = { "↑": [0, -1], "↓": [0, 1], "←": [-1, 0], "→": [1, 0] };

export function listenToKeys(editor: Editor): void {
  document.addEventListener("keydown", (event) => {
    if (belongsToIme(event) || belongsToControl(event)) return;
    const key = nameOf(event);
    if (editor.screen.typed ? pressWhileTyping(editor, key) : press(editor, key, event.repeat)) event.preventDefault();
    else if (/^\p{L}$/u.test(key) || key === "Escape") document.getElementById(READING_FIELD)?.focus();
  });
  document.addEventListener("keyup", (event) => event.key in ARROWS && keepDraft(editor));
  addEventListener("blur", () => editor.screen.draft?.id && keepDraft(editor));
}

/** Not on a touch screen, where the focus would cover half the page with a keyboard. */
export function focusReading(): void {
  if (matchMedia("(pointer: fine)").matches) document.getElementById(READING_FIELD)?.focus({ preventScroll: true });
}

/** Takes what stands in the reading field, once no composition is under way. */
export function takeTyping(editor: Editor, typed: string): void {
  editor.show({ typed: "" });
  // With an IME on, digits, signs and the space bar arrive as full-width text.
  const key = /^\s+$/.test(typed) ? "Space" : /^[！-～!-~]$/.test(typed) ? typed.normalize("NFKC") : "";
  if (key && press(editor, key, false)) return;
  if (isWholeReading(typed) && !key) setReadings(editor, [typed.trim()]);
  else editor.show({ typed });
}

function press(editor: Editor, key: string, isRepeat: boolean): boolean {
  if (/^[1-9]$/.test(key)) {
    const choice = editor.selected && choicesFor(editor.selected)[Number(key) - 1];
    if (choice && !isRepeat && editor.config.can_edit) setReadings(editor, [choice[0]]);
    return true;
  }
  const [, resizing, arrow = ""] = key.match(/^(Ctrl\+)?Shift\+([↑↓←→])$/) ?? [];
  const step = STEPS[arrow];
  if (step && editor.config.can_edit) {
    nudge(editor, resizing ? [0, 0, ...step] : [...step, 0, 0]);
    return true;
  }
  const commands: Command[] = Object.values(COMMANDS);
  const command = commands.find(({ keys }) => keys?.some((each) => keyAsPressed(each, editor) === key));
  if (command && isPossible(editor, command) && (command.onlyLooks || !isRepeat)) command.run(editor);
  return Boolean(command);
}

function pressWhileTyping(editor: Editor, key: string): boolean {
  const { typed } = editor.screen;
  if (key === "Escape") {
    editor.show({ typed: "", message: "" });
    return true;
  }
  const isNumber = /^[1-9]$/.test(key) && !isNamingCodePoint(typed);
  if (key !== "Enter" && !isNumber) return false;
  const meaning = meanings(typed)[isNumber ? Number(key) - 1 : 0];
  if (meaning) setReadings(editor, meaning);
  return true;
}

/** Dialogs, other fields and focused buttons keep their own keys. */
function belongsToControl({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element) || target.id === READING_FIELD) return false;
  if (target.closest("dialog, input, textarea, select")) return true;
  if (target.closest("[data-own-keys]")) return key in ARROWS || key.startsWith("Page") || [" ", "Enter"].includes(key);
  return Boolean(target.closest("button, a, summary")) && [" ", "Enter"].includes(key);
}

function nameOf(event: KeyboardEvent): string {
  const hasControl = (event.ctrlKey && !event.getModifierState("AltGraph")) || event.metaKey;
  const isSign = event.key.length === 1 && event.key !== " ";
  // Which signs need Shift or AltGr depends on the keyboard.
  if (isSign && !hasControl && !(event.altKey && !event.ctrlKey)) return event.key;
  const key = ARROWS[event.key] ?? (event.key === " " ? "Space" : isSign ? event.key.toUpperCase() : event.key);
  return [hasControl && "Ctrl", event.altKey && "Alt", event.shiftKey && "Shift", key].filter(Boolean).join("+");
}
