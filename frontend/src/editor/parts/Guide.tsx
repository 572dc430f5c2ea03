import { useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../../shared/language";
import { keepFocus } from "../focus";
import { advanceGuide, finishGuide, STEPS } from "../guide";
import type { Props } from "./controls";

export function Guide({ editor }: Props) {
  const index = editor.screen.guideStep ?? -1;
  const step = STEPS[index];
  const watched = step?.watch?.(editor);
  const atStart = useRef({ index, watched });
  useLayoutEffect(() => {
    if (atStart.current.index !== index) atStart.current = { index, watched };
    else if (atStart.current.watched !== watched) editor.show({ guideStep: index + 1 });
  }, [editor, index, watched]);
  if (!step) return null;
  const isLast = index === STEPS.length - 1;
  return (
    <aside class="guide card" data-about={step.about} aria-label={say("Guide", "ガイド")} aria-live="polite">
      <h2>{step.title}</h2>
      <p>{step.text}</p>
      <div class="row spread">
        <span class="small-print">
          {index + 1} / {STEPS.length}
        </span>
        <span class="row">
          <button
            type="button"
            class="quiet small"
            hidden={isLast}
            onMouseDown={keepFocus}
            onClick={() => finishGuide(editor)}
          >
            {say("Skip the guide", "ガイドを閉じる")}
          </button>
          <button type="button" class="primary small" onMouseDown={keepFocus} onClick={() => advanceGuide(editor)}>
            {isLast ? say("Start", "始める") : say("Next", "次へ")}
          </button>
        </span>
      </div>
    </aside>
  );
}
