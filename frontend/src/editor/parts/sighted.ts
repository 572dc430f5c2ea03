import type { RefObject } from "preact";
import { useEffect, useLayoutEffect } from "preact/hooks";
import type { Editor } from "../editor";

/** Tells the editor what this pane shows, once it is painted. */
export function useSight({ sight }: Editor, pane: RefObject<HTMLElement | null>): void {
  useLayoutEffect(() => (pane.current ? sight.follow(pane.current) : undefined), [sight, pane]);
  useEffect(() => sight.look());
}
