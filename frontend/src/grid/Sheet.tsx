import { say } from "../shared/language";
import type { Grid } from "./grid";
import { isDoubtful, type Tile } from "./tiles";

const RETRY_MILLISECONDS = 5000;
const REST_MILLISECONDS = 180;

let resting: ReturnType<typeof setTimeout> | undefined;

export function Sheet({ grid }: { grid: Grid }) {
  return (
    <fieldset class="tiles" onKeyDown={(event) => answerKey(event, grid)}>
      <legend class="visually-hidden">{say("Glyphs to confirm", "確定する文字")}</legend>
      {grid.sheet.map((tile) => (
        <TileBox key={tile.id} grid={grid} tile={tile} />
      ))}
    </fieldset>
  );
}

function TileBox({ grid, tile }: { grid: Grid; tile: Tile }) {
  const isCurrent = tile === (grid.focused ?? grid.sheet[0]);
  const reading = grid.readings.get(tile.id);
  const doubt = isDoubtful(tile) ? say(" (doubtful)", "（要確認）") : "";
  return (
    <label
      class={tile === grid.focused ? "tile focused" : "tile"}
      onPointerMove={(event) => event.pointerType === "mouse" && focusOnRest(grid, tile)}
      onPointerLeave={() => clearTimeout(resting)}
    >
      <input
        type="checkbox"
        checked={grid.isTicked(tile)}
        tabIndex={isCurrent ? 0 : -1}
        // A finger opens the context only once it has lifted, or the context would come up under it.
        onFocus={(event) => event.currentTarget.matches(":focus-visible") && grid.focus(tile)}
        onChange={(event) => {
          grid.tick([tile], event.currentTarget.checked);
          grid.focus(tile);
        }}
      />
      <img
        src={tile.image}
        alt={`${reading ?? tile.text}, ${tile.place}${doubt}`}
        draggable={false}
        onLoad={() => grid.pictureCame(tile)}
        onError={({ currentTarget: picture }) =>
          setTimeout(() => picture.isConnected && picture.setAttribute("src", tile.image), RETRY_MILLISECONDS)
        }
      />
      {(reading || doubt) && (
        <span class={reading ? "corner reading" : "corner"} lang="ja" aria-hidden="true">
          {reading ?? "?"}
        </span>
      )}
    </label>
  );
}

/** A mouse on its way to the context crosses other glyphs, which must not take the reading meant for this one. */
function focusOnRest(grid: Grid, tile: Tile): void {
  clearTimeout(resting);
  if (tile === grid.focused || document.activeElement?.matches(".context input")) return;
  resting = setTimeout(() => grid.sheet.includes(tile) && grid.focus(tile), REST_MILLISECONDS);
}

function answerKey(event: KeyboardEvent & { currentTarget: HTMLElement }, grid: Grid): void {
  const boxes = [...event.currentTarget.querySelectorAll("input")];
  const columns = getComputedStyle(event.currentTarget).gridTemplateColumns.split(" ").length;
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
  clearTimeout(resting);
  if (step) boxes[boxes.indexOf(event.target as HTMLInputElement) + step]?.focus();
  else if (event.key === "Enter" && !event.repeat) grid.confirm();
  else return;
  event.preventDefault();
}
