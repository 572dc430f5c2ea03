import { useState } from "preact/hooks";
import { say } from "../../shared/language";
import { keepFocus } from "../focus";
import type { Decision, Glyph, Layer } from "../protocol";
import type { Props } from "./controls";
import { useFetched } from "./fetched";
import { LAYERS, moment } from "./labels";

interface Revision {
  id: string;
  text: string;
  before: Partial<Glyph> | null;
  after: Partial<Glyph> | null;
}

interface Entry {
  id: string;
  kind: Decision["kind"];
  label: string;
  by: string;
  at: string;
  note: string;
  can_revert: boolean;
  count: number;
  changes: Revision[];
  layer?: { name: Layer; before: string; after: string };
}

export function History({ editor }: Props) {
  const [isForGlyph, setForGlyph] = useState(false);
  const glyph = (isForGlyph && editor.selected?.id) || "";
  return (
    <section class="side padded" data-own-keys aria-label={say("History", "履歴")}>
      <label>
        <input type="checkbox" checked={isForGlyph} onChange={() => setForGlyph(!isForGlyph)} />{" "}
        {say("Selected glyph only", "選択中の文字だけ")}
      </label>
      <Entries key={glyph} editor={editor} glyph={glyph} before="" />
    </section>
  );
}

function Entries({ editor, glyph, before }: Props & { glyph: string; before: string }) {
  const query = new URLSearchParams(Object.entries({ glyph, before }).filter(([, value]) => value));
  const url = `${editor.config.urls.history}?${query}`;
  const { data, error } = useFetched<{ decisions: Entry[]; next: string | null }>(url, editor.sheet.facts.version);
  const [showsOlder, setShowsOlder] = useState(false);
  return (
    <>
      {error && <p class="notice error">{error}</p>}
      {data?.decisions.length === 0 && <p class="muted">{say("Nothing has changed yet.", "まだ変更はありません。")}</p>}
      <ol class="entries">
        {data?.decisions.map((entry) => (
          <HistoryEntry key={entry.id} editor={editor} entry={entry} />
        ))}
      </ol>
      {data?.next && showsOlder && <Entries editor={editor} glyph={glyph} before={String(data.next)} />}
      {data?.next && !showsOlder && (
        <button type="button" onClick={() => setShowsOlder(true)}>
          {say("Older changes", "以前の変更")}
        </button>
      )}
    </>
  );
}

const STANDING = ["state", "author", "reviewer", "objector", "flag", "box_sure", "placed_by"];

/** To the server, confirming, agreeing and deleting are all edits. */
function labelOf({ kind, label, changes }: Entry): string {
  const outcomes = changes.map(({ after }) => after ?? {});
  if (!["edit", "type"].includes(kind) || !outcomes.length) return label;
  if (outcomes.every(({ deleted }) => deleted)) return say("Deleted", "削除");
  if (outcomes.flatMap(Object.keys).some((field) => !STANDING.includes(field))) return label;
  if (outcomes.some(({ state }) => state === "disputed")) return say("Disputed", "要裁定");
  return outcomes.every(({ reviewer }) => reviewer) ? say("Agreed", "同意") : say("Confirmed", "確定");
}

function HistoryEntry({ editor, entry }: Props & { entry: Entry }) {
  const revert = () => editor.decide([], { kind: "revert", reverts: entry.id });
  const more = entry.count - entry.changes.length;
  return (
    <li>
      <div class="row spread">
        <span>
          <strong>{entry.by}</strong> {labelOf(entry)}
        </span>
        {entry.can_revert && (
          <button type="button" class="small" onClick={revert}>
            {say("Revert", "取り消す")}
          </button>
        )}
      </div>
      <time class="small-print">{moment(entry.at)}</time>
      {entry.note && <p class="said">{entry.note}</p>}
      {entry.layer && (
        <details>
          <summary>{LAYERS[entry.layer.name]}</summary>
          <p class="said revisions">
            <del>{entry.layer.before}</del> <ins>{entry.layer.after}</ins>
          </p>
        </details>
      )}
      <p class="revisions" lang="ja">
        {entry.changes.map(({ id, text, before, after }) => (
          <button
            key={id}
            type="button"
            tabIndex={-1}
            onMouseDown={keepFocus}
            onClick={() => editor.select(editor.sheet.glyph(id))}
          >
            {before?.text && <del>{before.text}</del>}
            {after?.text ? <ins>{after.text}</ins> : after?.deleted ? <del>{text || "？"}</del> : text || "？"}
          </button>
        ))}
        {more > 0 && ` +${more}`}
      </p>
    </li>
  );
}
