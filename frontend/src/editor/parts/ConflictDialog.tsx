import type { ComponentChildren } from "preact";
import { say } from "../../shared/language";
import type { Editor } from "../editor";
import { keepMine, keepTheirs, linesAgainst } from "../edits/conflicts";
import type { Content } from "../protocol";
import type { Conflict } from "../saving/outbox";
import { Crop } from "./Crop";
import { Dialog, type Props } from "./controls";
import { LAYERS, NO_READING, SPANS } from "./labels";
import { MarkedText } from "./MarkedText";

const DELETED = <p class="muted">{say("Deleted", "削除")}</p>;

export function ConflictDialog({ editor, conflict }: Props & { conflict: Conflict }) {
  const [title, mine, theirs] = sidesOf(editor, conflict);
  const version = (name: string, shown: ComponentChildren, label: string, keep: typeof keepMine) => (
    <section class="card">
      <h3>{name}</h3>
      {shown}
      <button type="button" onClick={({ detail }) => detail > 1 || keep(editor, conflict)}>
        {label}
      </button>
    </section>
  );
  return (
    <Dialog title={title} onClose={() => editor.show({ conflictsPutOff: true })}>
      {/* The focus starts here, so that an Enter meant for the page chooses neither. */}
      <p tabIndex={-1} data-focus>
        {say(
          "This was changed elsewhere while you worked, so your version is not saved yet. Which should stand?",
          "作業中に他でも変更されたため、あなたの変更はまだ保存されていません。どちらを残しますか。",
        )}
      </p>
      <div class="versions">
        {version(say("Yours", "あなた"), mine, say("Keep mine", "自分のものを残す"), keepMine)}
        {version(
          conflict.by || say("On the site", "サイト上の内容"),
          theirs,
          say("Keep theirs", "相手のものを残す"),
          keepTheirs,
        )}
      </div>
    </Dialog>
  );
}

function sidesOf(
  editor: Editor,
  conflict: Conflict,
): [title: string, mine: ComponentChildren, theirs: ComponentChildren] {
  const { sheet } = editor;
  if ("layer" in conflict) {
    const [mine, theirs] = [conflict.mine, sheet.layers[conflict.layer]].map((text) =>
      text ? (
        <p key="text" class="said">
          {text}
        </p>
      ) : (
        DELETED
      ),
    );
    return [
      say(`Two versions: ${LAYERS[conflict.layer]}`, `${LAYERS[conflict.layer]}への変更が重なりました`),
      mine,
      theirs,
    ];
  }
  if ("drafts" in conflict) {
    const drafts = conflict.drafts.toSorted(
      (a, b) => a.region.position - b.region.position || a.line.position - b.line.position,
    );
    const [mine = [], theirs = []] = [drafts, linesAgainst(drafts, sheet)].map((lines) =>
      lines.map(({ glyphs }) => glyphs),
    );
    const title = say("Two versions of a line", "同じ行への変更が重なりました");
    return [title, linesBeside(editor, mine, theirs), linesBeside(editor, theirs, mine)];
  }
  const title = say("Two versions of one glyph", "同じ文字への変更が重なりました");
  return [title, glyphAs(editor, conflict.mine), glyphAs(editor, sheet.glyph(conflict.id))];
}

function linesBeside({ sheet }: Editor, lines: (Content & { id: string })[][], others: (Content & { id: string })[][]) {
  const agreed = new Set(others.flat().map(({ id, text }) => id + text));
  const written = lines.filter((glyphs) => glyphs.length);
  if (!written.length) return DELETED;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to reach what scrolls
    <div class={sheet.isHorizontal ? "excerpt" : "excerpt columns"} lang="ja" tabIndex={0}>
      {written.map((glyphs) => (
        <p key={glyphs[0]?.id}>
          <MarkedText glyphs={glyphs} differs={({ id, text }) => !agreed.has(id + text)} />
        </p>
      ))}
    </div>
  );
}

function glyphAs(editor: Editor, content: Content | null | undefined) {
  if (!content) return DELETED;
  return (
    <>
      {content.box && <Crop shape={{ ...content, box: content.box }} editor={editor} sharp />}
      <p class={content.text ? "reading" : "muted"} lang="ja">
        {content.text || NO_READING}
      </p>
      <p class="small-print">{content.spans?.map(({ kind }) => SPANS[kind]).join(" · ")}</p>
    </>
  );
}
