import { useRef } from "preact/hooks";
import { say } from "../shared/language";
import { GLANCE_MILLISECONDS, type Grid } from "./grid";
import type { Tile } from "./tiles";

const OTHER_CANDIDATES = 4;

/** The focused glyph among its neighbours, and a way to say what it really is. */
export function Context({ grid }: { grid: Grid }) {
  const tile = grid.focused;
  return (
    <aside class={tile ? "context card" : "context card idle"} aria-label={say("Context", "前後の文字")}>
      {tile ? (
        <Details key={tile.id} grid={grid} tile={tile} />
      ) : (
        <p class="muted">{say("Point at a glyph to see its neighbours.", "文字を指すと、前後の文字が見られます。")}</p>
      )}
    </aside>
  );
}

function Details({ grid, tile }: { grid: Grid; tile: Tile }) {
  const { image, region } = tile.context;
  const others = tile.candidates.map(([text]) => text).filter((text) => text && text !== tile.text);
  const typed = grid.typed.get(tile.id) ?? "";
  const isNoReading = Boolean(typed.trim()) && !grid.isTicked(tile);
  const opened = useRef(performance.now());
  const ignoreStrayTap = (event: MouseEvent) => {
    if ((event as PointerEvent).pointerType !== "touch" || event.timeStamp - opened.current > GLANCE_MILLISECONDS)
      return;
    event.preventDefault();
    event.stopPropagation();
  };
  const finish = (event: SubmitEvent) => {
    event.preventDefault();
    if (isNoReading) return;
    document.querySelector<HTMLElement>(".tile.focused input")?.focus({ preventScroll: true });
  };
  return (
    <>
      <svg viewBox={region.join(" ")} role="img" aria-label={say("The glyph among its neighbours", "前後を含む画像")}>
        <image href={image} {...rectangle(region)} />
        <rect {...rectangle(tile.box)} />
      </svg>
      <div class="context-tools" onClickCapture={ignoreStrayTap}>
        <a href={tile.url} target="_blank" rel="noopener" title={say("Open in the editor", "エディタで開く")}>
          {tile.place}
        </a>
        <div class="row">
          {others.slice(0, OTHER_CANDIDATES).map((text) => (
            <button
              key={text}
              type="button"
              class="glyph-text"
              lang="ja"
              aria-pressed={grid.readings.get(tile.id) === text}
              onClick={() => grid.reread(tile, grid.readings.get(tile.id) === text ? "" : text)}
            >
              {text}
            </button>
          ))}
        </div>
        <form onSubmit={finish}>
          <input
            defaultValue={typed}
            aria-invalid={isNoReading}
            onInput={(event) => grid.type(tile, event.currentTarget.value)}
            lang="ja"
            maxLength={32}
            autocomplete="off"
            placeholder={say("Another reading", "別の読み")}
            aria-label={say("Another reading", "別の読み")}
          />
          <button type="submit">{say("Set", "決定")}</button>
        </form>
        <p class="small-print" role="status">
          {isNoReading && say("These letters are no kana yet.", "まだ仮名になっていません。")}
        </p>
      </div>
      <button type="button" class="quiet close" aria-label={say("Close", "閉じる")} onClick={() => grid.focus(null)}>
        ×
      </button>
    </>
  );
}

function rectangle([x, y, width, height]: Tile["box"]) {
  return { x, y, width, height };
}
