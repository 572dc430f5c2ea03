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

/** The two halves, in reading order. */
export function halved([x, y, width, height]: Box, flow: Flow): Box[] {
  const [dx, dy] = forward(flow);
  const first: Box = dx ? [x, y, width / 2, height] : [x, y, width, height / 2];
  const halves = [first, moved(first, dx ? [width / 2, 0] : [0, height / 2])];
  return dx + dy < 0 ? halves.reverse() : halves;
}

export function corners([x, y, width, height]: Box): Point[] {
  return [
    [x, y],
    [x + width, y],
    [x + width, y + height],
    [x, y + height],
  ];
}

export function around(points: readonly Point[]): Box {
  return points.map((point) => between(point, point)).reduce(union);
}

/** How a region's text runs. */
export interface Flow {
  turn: number;
  horizontal: boolean;
}

/** A box as its reader meets it: x grows from one line to the next, and y along a line. */
export function inFlow([x, y, width, height]: Box, { turn, horizontal }: Flow): Box {
  const place = ([px, py]: Point): Point => {
    for (let turned = 0; turned < turn; turned += 90) [px, py] = [-py, px];
    return horizontal ? [py, px] : [-px, py];
  };
  return between(place([x, y]), place([x + width, y + height]));
}

/** One step along a line, on the page. */
export function forward(flow: Flow): Point {
  const along = (step: Point) => inFlow([...step, 0, 0], flow)[1] + 0;
  return [along([1, 0]), along([0, 1])];
}
