import { useEffect, useState } from "preact/hooks";
import { say } from "../../shared/language";
import { getJson } from "../../shared/requests";
import { choicesFor, digitsPick, pick } from "../edits/readings";
import { keepFocus } from "../focus";
import type { Shown } from "../sheet";
import type { Props } from "./controls";
import { useSettled } from "./fetched";

const MOST_EXAMPLES = 3;

interface Example {
  image: string;
  url: string;
  same_document: boolean;
}

export function Candidates({ editor, glyph }: Props & { glyph: Shown }) {
  const choices = choicesFor(glyph);
  const examples = useExamples(
    editor.config.urls.examples,
    choices.map(([text]) => text),
  );
  return (
    <ol
      class={digitsPick(editor) ? "choices candidates" : "choices candidates unnumbered"}
      aria-label={say("Candidates", "候補")}
    >
      {choices.map(([text, confidence], index) => (
        <li key={text} class={text === glyph.text ? "chosen" : undefined}>
          <button
            type="button"
            class="choice"
            disabled={!editor.config.can_edit}
            onMouseDown={keepFocus}
            onClick={() => pick(editor, text)}
          >
            <kbd>{index + 1}</kbd>
            <span class="choice-text" lang="ja">
              {text}
            </span>
            {confidence !== null && <span class="small-print">{percent(confidence)}</span>}
          </button>
          {examples
            .get(text)
            ?.slice(0, MOST_EXAMPLES)
            .map((example) => exampleOf(text, example))}
        </li>
      ))}
    </ol>
  );
}

function exampleOf(text: string, { url, image, same_document }: Example) {
  const label = same_document
    ? say(`A verified ${text} in this document`, `この資料の検証済みの「${text}」`)
    : say(`A verified ${text} in another document`, `別の資料の検証済みの「${text}」`);
  return (
    <a key={url} href={url} target="_blank" rel="noopener" tabIndex={-1} title={label}>
      <img class={same_document ? "example near" : "example"} src={image} alt={label} />
    </a>
  );
}

function percent(confidence: number): string {
  return confidence < 0.01 ? "<1%" : `${Math.round(confidence * 100)}%`;
}

function useExamples(url: string, texts: string[]): Map<string, Example[]> {
  const [known, setKnown] = useState(new Map<string, Example[]>());
  const missing = texts.filter((text) => !known.has(text));
  const query = String(new URLSearchParams(missing.map((text) => ["text", text])));
  const isSettled = useSettled(query);
  useEffect(() => {
    if (!query || !isSettled) return;
    const remember = ({ examples }: { examples: Record<string, Example[]> }) => {
      const found = new URLSearchParams(query).getAll("text").map((text) => [text, examples[text] ?? []] as const);
      setKnown((old) => new Map([...old, ...found]));
    };
    // Candidates serve without their examples; the next selection asks again.
    getJson<{ examples: Record<string, Example[]> }>(`${url}?${query}`).then(remember, () => {});
  }, [url, query, isSettled]);
  return known;
}
