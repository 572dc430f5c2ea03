/** x, y, width and height, in pixels of the full-size page. */
export type Box = readonly [number, number, number, number];
export type Point = readonly [number, number];
export interface Size {
  width: number;
  height: number;
}

export const SMALLEST_SIDE = 4;

export function centre([x, y, width, height]: Box): Point {
  return [x + width / 2, y + height / 2];
}

export function area(box: Box): number {
  return box[2] * box[3];
}

export function between([x1, y1]: Point, [x2, y2]: Point): Box {
  return [Math.min(x1, x2), Math.min(y1, y2), Math.abs(x2 - x1), Math.abs(y2 - y1)];
}

export function union(a: Box, b: Box): Box {
  const topLeft: Point = [Math.min(a[0], b[0]), Math.min(a[1], b[1])];
  return between(topLeft, [Math.max(a[0] + a[2], b[0] + b[2]), Math.max(a[1] + a[3], b[1] + b[3])]);
}

export function sharedArea(a: Box, b: Box): number {
  const width = Math.min(a[0] + a[2], b[0] + b[2]) - Math.max(a[0], b[0]);
  const height = Math.min(a[1] + a[3], b[1] + b[3]) - Math.max(a[1], b[1]);
  return Math.max(0, width) * Math.max(0, height);
}

export function contains([x, y, width, height]: Box, [px, py]: Point): boolean {
  return px >= x && px <= x + width && py >= y && py <= y + height;
}

export function grown([x, y, width, height]: Box, margin: number): Box {
  return [x - margin, y - margin, width + 2 * margin, height + 2 * margin];
}

export function moved([x, y, width, height]: Box, [dx, dy]: Point): Box {
  return [x + dx, y + dy, width, height];
}

/** In whole pixels, cut to the page, and never empty. */
export function onPage(box: Box, page: Size): Box {
  const clamp = (value: number, low: number, high: number) => Math.max(low, Math.min(high, Math.round(value)));
  const x = clamp(box[0], 0, page.width - SMALLEST_SIDE);
  const y = clamp(box[1], 0, page.height - SMALLEST_SIDE);
  const right = clamp(box[0] + box[2], Math.min(x + SMALLEST_SIDE, page.width), page.width);
  const bottom = clamp(box[1] + box[3], Math.min(y + SMALLEST_SIDE, page.height), page.height);
  return [x, y, right - x, bottom - y];
}

/** Equal parts along the direction of writing. */
export function divided([x, y, width, height]: Box, count: number, horizontal: boolean): Box[] {
  return Array.from({ length: count }, (_, index) =>
    horizontal
      ? [x + (width * index) / count, y, width / count, height]
      : [x, y + (height * index) / count, width, height / count],
  );
}

export function corners([x, y, width, height]: Box): Point[] {
  return [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ];
}
