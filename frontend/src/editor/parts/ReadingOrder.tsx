import { useState } from "preact/hooks";
import { say } from "../../shared/language";
import { moveLineBefore, moveRegionBefore, storedLines, toStartOf } from "../edits/layout";
import { focusInput } from "../focus";
import type { Line, Region } from "../sheet";
import { isRuby } from "../spans";
import type { Props } from "./controls";
import { regionLabel } from "./labels";

/** The regions and their lines, to be dragged into order. What is dropped takes the place of what it is dropped on. */
export function ReadingOrder({ editor }: Props) {
  const { sheet, config } = editor;
  const [dragged, setDragged] = useState("");
  const [over, setOver] = useState("");
  const drop = (target: Line | Region) => {
    const [line, region] = [sheet.line(dragged), sheet.regions.find(({ id }) => id === dragged)];
    const home = "lines" in target ? target : sheet.regionOf(target);
    if (region) moveRegionBefore(editor, region, placeOf(sheet.regions, region, home));
    else if (line)
      moveLineBefore(editor, line, ("lines" in target ? home.lines[0] : placeOf(sheet.lines, line, target)) ?? line);
  };
  const row = (item: Line | Region, line: Line | undefined, label: string) => (
    <button
      type="button"
      class={item.id === over ? "quiet small over" : "quiet small"}
      aria-current={item.id === editor.line.id || undefined}
      draggable={config.can_edit}
      onClick={({ detail }) => {
        toStartOf(editor, line);
        if (detail) focusInput();
      }}
      onDragStart={(event) => {
        event.dataTransfer?.setData("application/x-fudeato", item.id);
        setDragged(item.id);
      }}
      onDragOver={(event) => {
        event.preventDefault();
        setOver(item.id);
      }}
      onDrop={(event) => {
        event.preventDefault();
        drop(item);
      }}
      onDragEnd={() => {
        setDragged("");
        setOver("");
      }}
    >
      <span aria-hidden="true">⠿</span>
      <span class="words">{label}</span>
    </button>
  );
  return (
    <ol class="reading-order">
      {sheet.regions.map((region, index) => (
        <li key={region.id}>
          {row(region, region.lines[0], regionLabel(region, index))}
          <ol lang="ja">
            {storedLines(region).map((line) => (
              <li key={line.id}>{row(line, line, wordsOf(line))}</li>
            ))}
          </ol>
        </li>
      ))}
    </ol>
  );
}

/** The item to stand before. */
function placeOf<Item>(items: Item[], dragged: Item, target: Item): Item | undefined {
  return items[items.indexOf(target) + Number(items.indexOf(dragged) < items.indexOf(target))];
}

function wordsOf({ glyphs }: Line): string {
  const main = glyphs.filter((glyph) => !isRuby(glyph));
  return (main.length ? main : glyphs).map(({ text }) => text).join("") || say("(empty)", "（空行）");
}
