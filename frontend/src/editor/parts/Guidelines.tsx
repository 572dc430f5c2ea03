import { useLayoutEffect, useRef } from "preact/hooks";
import { byId } from "../../shared/dom";
import { say } from "../../shared/language";

export function Guidelines() {
  const pane = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    pane.current?.replaceChildren((byId("guidelines") as HTMLTemplateElement).content.cloneNode(true));
  }, []);
  // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to reach what scrolls
  return <section class="side padded" ref={pane} tabIndex={0} data-own-keys aria-label={say("Guidelines", "凡例")} />;
}
