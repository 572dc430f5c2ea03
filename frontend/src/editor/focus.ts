// Where the keys go: the text, or the glyph view's reading field.

export interface Input {
  focus(): void;
  /** Takes in what is still being composed. */
  settle?(): void;
}

let input: Input | undefined;

export function sendKeysTo(wanted: Input): void {
  input = wanted;
}

/** Not on a touch screen, where the focus would cover half the page with a keyboard, unless the person means to type. */
export function focusInput(isForTyping = false): void {
  if (isForTyping || !matchMedia("(pointer: coarse)").matches) input?.focus();
}

/** For `onMouseDown`: a click on a button leaves the focus where it is, so that the next key still reaches the page. */
export function keepFocus(event: MouseEvent): void {
  event.preventDefault();
  input?.settle?.();
  focusInput();
}
