import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { say } from "../../shared/language";
import { pick, runnersUp } from "../edits/readings";
import { keepFocus } from "../focus";
import type { Props } from "./controls";

const MOST_SHOWN = 4;

/**
 * The other candidates of the character under the mouse, so that most fixes are one click. They stand in the gap between
 * two lines, where they hide no main text.
 */
export function RunnersUp({ editor, text }: Props & { text: RefObject<HTMLElement | null> }) {
  const [pointed, setPointed] = useState<{ id?: string; left: number; top: number; isBefore: boolean } | null>(null);
  useLayoutEffect(() => {
    const sheet = text.current?.parentElement;
    const point = ({ target, pointerType, buttons }: PointerEvent) => {
      const element = (target as Element).closest<HTMLElement>("[data-glyph]");
      if (!sheet || pointerType !== "mouse" || (target as Element).closest(".runners-up")) return;
      if (!element || buttons) return setPointed(null);
      const [box, origin] = [element.getBoundingClientRect(), sheet.getBoundingClientRect()];
      const line = element.closest(".line")?.getBoundingClientRect() ?? box;
      const { isHorizontal } = editor.sheet;
      // Ruby and a first half-line have their gap on the other side.
      const isBefore = isHorizontal
        ? box.bottom < line.top + line.height / 2 + 2
        : box.left > line.left + line.width / 2 - 4;
      const [left, top] = isHorizontal
        ? [box.left, isBefore ? box.top : box.bottom]
        : [isBefore ? box.right : box.left, box.top];
      setPointed({ id: element.dataset.glyph, left: left - origin.left, top: top - origin.top, isBefore });
    };
    const hide = () => setPointed(null);
    sheet?.addEventListener("pointerover", point);
    sheet?.addEventListener("pointerleave", hide);
    for (const name of ["keydown", "pointerdown"]) text.current?.addEventListener(name, hide);
  }, [editor, text]);
  const glyph = editor.sheet.glyph(pointed?.id);
  if (!pointed || !glyph || !editor.isOpen(glyph)) return null;
  const take = (reading: string) => {
    editor.select(glyph);
    pick(editor, reading);
    setPointed(null);
  };
  return (
    <div
      class={pointed.isBefore ? "runners-up before" : "runners-up"}
      style={{ left: `${pointed.left}px`, top: `${pointed.top}px` }}
    >
      {runnersUp(glyph, 0)
        .slice(0, MOST_SHOWN)
        .map((reading) => (
          <button
            key={reading}
            type="button"
            tabIndex={-1}
            lang="ja"
            title={say(`Change to ${reading}`, `「${reading}」に直す`)}
            onMouseDown={keepFocus}
            onClick={() => take(reading)}
          >
            {reading}
          </button>
        ))}
    </div>
  );
}
