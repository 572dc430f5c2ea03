import { type Box, forward } from "../boxes";
import type { Editor } from "../editor";
import { boundsOf, hasBox } from "../sheet";

/** The median glyph's longer side in the caret's line, or else the line's breadth, in page pixels. */
export function typicalSize({ line, region, config }: Editor): number {
  const sizes = line.glyphs.filter(hasBox).map(({ box }) => Math.max(box[2], box[3]));
  const [, , width, height] = boundsOf(line) ?? [0, 0, config.width / 20, config.width / 20];
  return sizes.sort((a, b) => a - b)[Math.floor(sizes.length / 2)] ?? Math.max(1, forward(region)[0] ? height : width);
}

/** Where to look for the caret. Without a box, that is as far along its line as the characters before it would reach. */
export function placeOnScan(editor: Editor): Box | undefined {
  const { selected, line, region, caret } = editor;
  if (selected?.box) return selected.box;
  const before = line.glyphs.slice(0, caret.index).findLast(hasBox);
  const bounds = boundsOf(line);
  if (before || !bounds) return before?.box;
  const [[x, y, width, height], [dx, dy], size] = [bounds, forward(region), typicalSize(editor)];
  const room = Math.max(0, (dx ? width : height) - size);
  const reached = Math.min(room, caret.index * size);
  const offset = dx + dy > 0 ? reached : room - reached;
  return dx ? [x + offset, y, size, height] : [x, y + offset, width, size];
}
