import { say } from "../../shared/language";
import { postJson } from "../../shared/requests";
import { isCollapsed } from "../caret";
import { selectGlyphs, setTag, TAG_KINDS, type TagKind, tagSelection } from "../edits/tags";
import { keepFocus } from "../focus";
import type { Props } from "./controls";
import { useFetched } from "./fetched";
import { Ledger, type LedgerRow } from "./Ledger";
import { SPANS } from "./labels";

interface Tag {
  kind: TagKind;
  text: string;
  glyphs: string[];
  /** Null for a suggestion. */
  span: string | null;
  value: string;
  is_impossible: boolean;
  years: { year: number; label: string }[];
}
type Listing = { tags: Tag[]; rows: LedgerRow[]; files: Record<string, string> };

export function Tags({ editor }: Props) {
  const { config, sheet } = editor;
  const { data, error, set } = useFetched<Listing>(config.urls.tags, sheet.facts.version);
  const dismiss = ({ kind, text }: Tag) =>
    postJson<Listing>(config.urls.tags, { kind, text }).then(set, ({ message }: Error) => editor.show({ message }));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to reach what scrolls
    <section class="side padded tags" tabIndex={0} data-own-keys aria-label={say("Tags", "タグ")}>
      {error && <p class="notice error">{error}</p>}
      {config.can_edit && <NewTag editor={editor} />}
      {data && data.rows.length > 0 && <Ledger editor={editor} rows={data.rows} files={data.files} />}
      {data?.tags.length === 0 && (
        <p class="muted">{say("No name, date or amount was found.", "人名・地名・日付・数量は見つかりません。")}</p>
      )}
      <ol class="entries">
        {data?.tags.map((tag) => (
          <Entry key={tag.glyphs[0]} editor={editor} tag={tag} onDismiss={() => dismiss(tag)} />
        ))}
      </ol>
    </section>
  );
}

function NewTag({ editor }: Props) {
  return (
    <fieldset class="row" disabled={isCollapsed(editor.range)}>
      <legend class="small-print">{say("Tag the selected text as", "選択した文字にタグを付ける")}</legend>
      {TAG_KINDS.map((kind) => (
        <button
          key={kind}
          type="button"
          class="small"
          onMouseDown={keepFocus}
          onClick={() => tagSelection(editor, kind)}
        >
          {SPANS[kind]}
        </button>
      ))}
    </fieldset>
  );
}

function Entry({ editor, tag, onDismiss }: Props & { tag: Tag; onDismiss(): void }) {
  const { kind, text, glyphs, span, value, years } = tag;
  const button = (label: string, act: () => void, style = "") => (
    <button type="button" class={`small ${style}`} onMouseDown={keepFocus} onClick={act}>
      {label}
    </button>
  );
  return (
    <li class={span ? "confirmed" : "suggested"}>
      <div class="row">
        <span class={span ? "badge good" : "badge"}>{span ? `✓ ${SPANS[kind]}` : `${SPANS[kind]}?`}</span>
        <span lang="ja">{button(text, () => selectGlyphs(editor, glyphs), "quiet words")}</span>
        {value !== text && <span class="small-print">{value}</span>}
        {editor.config.can_edit && (
          <span class="row verdicts">
            {!span && button(say("Confirm", "確定"), () => setTag(editor, glyphs, kind))}
            {span
              ? button(say("Remove", "外す"), () => setTag(editor, glyphs, null), "quiet")
              : button(say("No tag", "違う"), onDismiss, "quiet")}
          </span>
        )}
      </div>
      {tag.is_impossible && (
        <p class="small-print doubt">
          {say("The calendar has no such date. Look again.", "暦にない日付です。見直してください。")}
        </p>
      )}
      {editor.config.can_edit && years.length > 0 && (
        <div class="row" lang="ja">
          {years.map(({ year, label }) =>
            button(
              label,
              () => setTag(editor, glyphs, kind, String(year)),
              value.startsWith(`${year}`) ? "primary" : "",
            ),
          )}
        </div>
      )}
    </li>
  );
}
