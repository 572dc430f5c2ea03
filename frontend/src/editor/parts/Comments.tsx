import { useState } from "preact/hooks";
import { say } from "../../shared/language";
import { postJson } from "../../shared/requests";
import type { Editor } from "../editor";
import { keepFocus } from "../focus";
import { newId } from "../protocol";
import type { Props } from "./controls";
import { type Fetched, useFetched } from "./fetched";
import { moment } from "./labels";

interface Comment {
  id: string;
  glyph: string | null;
  label: string;
  picture: string;
  by: string;
  at: string;
  text: string;
}
type Listing = { comments: Comment[] };

/** Fetched once for their count, and kept fresh only while they are in sight. */
export function useComments({ config, screen, sheet }: Editor): Fetched<Listing> {
  return useFetched(config.urls.comments, screen.tab === "comments" && sheet.facts.version);
}

export function Comments({ editor, comments: { data, error, set } }: Props & { comments: Fetched<Listing> }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to reach what scrolls
    <section class="side padded" tabIndex={0} data-own-keys aria-label={say("Comments", "コメント")}>
      {error && <p class="notice error">{error}</p>}
      {data?.comments.length === 0 && <p class="muted">{say("No comments yet.", "コメントはまだありません。")}</p>}
      <ol class="entries">
        {data?.comments.map((comment) => (
          <li key={comment.id}>
            <div class="row">
              <GlyphLink editor={editor} id={comment.glyph} />
              <strong>{comment.by}</strong>
              {comment.label && <span class="badge warn">{comment.label}</span>}
              <time class="small-print">{moment(comment.at)}</time>
            </div>
            {comment.picture && <img src={comment.picture} alt={say("The spot", "該当箇所")} height={160} />}
            <p class="said">{comment.text}</p>
          </li>
        ))}
      </ol>
      {editor.config.can_edit && <CommentForm editor={editor} onSent={set} />}
      {editor.config.can_edit && (
        <p>
          <a href={editor.config.urls.ask}>{say("Ask about a spot", "場所を指して質問する")}</a>
        </p>
      )}
    </section>
  );
}

function GlyphLink({ editor, id }: Props & { id: string | null }) {
  const glyph = editor.sheet.glyph(id);
  if (!glyph) return null;
  return (
    <button type="button" class="small glyph-text" onMouseDown={keepFocus} onClick={() => editor.select(glyph)}>
      {glyph.text || "？"}
    </button>
  );
}

/** The draft outlives a change of tab and a failed request, and keeps its id so that a second try adds nothing. */
let draft = { id: newId(), text: "" };

function CommentForm({ editor, onSent }: Props & { onSent(listing: Listing): void }) {
  const [error, setError] = useState("");
  const send = async (form: HTMLFormElement) => {
    const glyph = new FormData(form).has("glyph") ? editor.selected?.id : null;
    try {
      await editor.save(); // The glyph may be one that was only just typed.
      onSent(await postJson(editor.config.urls.comments, { ...draft, glyph }));
      draft = { id: newId(), text: "" };
      setError("");
    } catch (failure) {
      setError((failure as Error).message);
    }
  };
  return (
    <form
      class="stack-tight"
      onSubmit={(event) => {
        event.preventDefault();
        send(event.currentTarget);
      }}
    >
      <textarea
        required
        rows={3}
        aria-label={say("Your comment", "コメントを書く")}
        placeholder={say("Your comment", "コメントを書く")}
        value={draft.text}
        onInput={(event) => {
          draft.text = event.currentTarget.value;
        }}
      />
      {editor.selected && (
        <label>
          <input type="checkbox" name="glyph" /> {say("About the selected glyph", "選択中の文字について")}{" "}
          <span lang="ja">「{editor.selected.text}」</span>
        </label>
      )}
      {error && <p class="notice error">{error}</p>}
      <button type="submit">{say("Send", "送信")}</button>
    </form>
  );
}
