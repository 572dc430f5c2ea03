import { say } from "../shared/language";
import { Context } from "./Context";
import type { Grid } from "./grid";
import { Sheet } from "./Sheet";

interface Props {
  grid: Grid;
}

export function Screen({ grid }: Props) {
  if (!grid.sheet.length) {
    return (
      <>
        <Troubles grid={grid} />
        <Ending grid={grid} />
      </>
    );
  }
  return (
    <div class="grid-layout">
      <p class="muted how">
        {say(
          "Untick those that are not, or give them another reading. Doubtful glyphs (?) start unticked.",
          "違う文字は、チェックを外すか別の読みを付けてください。要確認の文字（?）は初めから外してあります。",
        )}
        <span class="keys">
          {say(" Arrow keys move, Space ticks, Enter confirms.", "矢印キーで移動、スペースで切り替え、Enter で確定。")}
        </span>
      </p>
      <Sheet grid={grid} />
      <div class="dock">
        <Context grid={grid} />
        <Troubles grid={grid} />
        <Actions grid={grid} />
      </div>
    </div>
  );
}

function Actions({ grid }: Props) {
  const { length } = grid.chosen;
  const { count, more } = grid.remaining;
  const confirm = grid.config.review
    ? say(`Agree with ${length}`, `${length} 字に同意`)
    : say(`Confirm ${length}`, `${length} 字を確定`);
  return (
    <div class="actions">
      <button type="button" class="primary" disabled={grid.isFresh} onClick={() => grid.confirm()}>
        {length ? confirm : say("Skip these", "飛ばす")}
      </button>
      <button type="button" disabled={!length} onClick={() => grid.tick(grid.sheet, false)}>
        {say("Untick all", "すべて外す")}
      </button>
      <Undo grid={grid} />
      <p class="small-print" role="status">
        {count > 0 && say(`${count}${more ? "+" : ""} more to come. `, `このあと ${count} 字${more ? "以上" : ""}。`)}
        {saving(grid)}
      </p>
    </div>
  );
}

function Undo({ grid }: Props) {
  if (!grid.finished.length) return null;
  return (
    <button type="button" onClick={() => grid.undo()}>
      {say("Undo", "元に戻す")}
    </button>
  );
}

function Ending({ grid }: Props) {
  if (grid.isLoading) return <p class="empty">{say("Gathering the glyphs…", "文字を集めています…")}</p>;
  if (grid.failure) {
    return (
      <p class="notice error row spread" role="alert">
        {grid.failure.message}
        <button type="button" onClick={() => (grid.failure?.status === 401 ? location.reload() : grid.advance())}>
          {say("Try again", "もう一度試す")}
        </button>
      </p>
    );
  }
  return (
    <div class="empty ending">
      <p role="status">
        {grid.finished.length
          ? say("That was the last of them. ", "これで最後です。")
          : say("No glyph of this character is waiting.", "この字で、確認を待っている文字はありません。")}
        {saving(grid)}
      </p>
      <div class="row">
        <a class="button primary" href={grid.config.urls.characters}>
          {say("Choose another character", "別の字を選ぶ")}
        </a>
        <Undo grid={grid} />
      </div>
    </div>
  );
}

function saving({ sender, confirmedCount, finished }: Grid): string {
  if (sender.outbox.waiting.length) return sender.trouble ? "" : say("Saving…", "保存しています…");
  const { conflicts, refusals } = sender.outbox;
  if (!finished.length || conflicts.all.length || refusals.all.length) return "";
  return say(`${confirmedCount} saved.`, `${confirmedCount} 字を保存しました。`);
}

function Troubles({ grid }: Props) {
  const { trouble, outbox } = grid.sender;
  const [conflict] = outbox.conflicts.all;
  const dismiss = (id: string) => {
    outbox.refusals.remove(id);
    grid.changed();
  };
  return (
    <div class="troubles" role="status">
      {trouble && (
        <p class="notice warning">
          {trouble.status === 401 ? <a href={grid.config.urls.login}>{trouble.message}</a> : trouble.message}{" "}
          {say("Your work waits in this browser, and will be sent.", "作業はこのブラウザに残り、あとで送信されます。")}
        </p>
      )}
      {conflict && (
        <p class="notice warning">
          {say("A change of yours met someone else's.", "あなたの変更が、他の人の変更と重なりました。")}{" "}
          <a href={`/pages/${conflict.page}/`}>{say("Compare them", "見比べる")}</a>
        </p>
      )}
      {outbox.refusals.all.map(({ id, page, error }) => (
        <p key={id} class="notice error">
          {say("Not saved:", "保存できませんでした：")} {error}{" "}
          {page && <a href={`/pages/${page}/`}>{say("Open that page", "そのページを開く")}</a>}{" "}
          <button type="button" class="small" onClick={() => dismiss(id)}>
            {say("Dismiss", "閉じる")}
          </button>
        </p>
      ))}
    </div>
  );
}
