// Regions and lines that are drawn on the scan.

import { around, type Box, centre, contains, corners, onPage } from "../boxes";
import type { Editor } from "../editor";
import { newId, type Patch, type RegionFacts } from "../protocol";
import { boundsOf, cellAfter, type Line, NEW_LINE, NEW_REGION, type Region, type Shown, smallestAt } from "../sheet";
import { arrange, storedLines, toStartOf } from "./layout";
import { nextLineIndex, positionBefore } from "./placing";
import { rewrite } from "./rewrite";

/** It takes in the text that lies in it, and cuts a line that the machine ran across its edge, as across a fold. */
export function drawRegion(editor: Editor, drawn: Box): void {
  const { sheet, config } = editor;
  const [box, id] = [onPage(drawn, config), newId()];
  const cuts = sheet.lines.flatMap((line) => cut(line, box) ?? []);
  const source = cuts[0] && sheet.regionOf(cuts[0].line);
  const position = positionBefore(sheet.regions, source ? sheet.regions.indexOf(source) + 1 : -1);
  const flow = { turn: source?.turn ?? 0, horizontal: source?.horizontal ?? sheet.isHorizontal };
  const taken = cuts.map(({ inside }, index) => ({ ...inside, region: id, position: index + 1, cell: null }));
  const left = cuts.flatMap(({ outside }) => outside ?? []);
  const robbed = [...new Set(cuts.map(({ line }) => sheet.regionOf(line)))].flatMap((region) => {
    const untouched = storedLines(region).filter((line) => !cuts.some((each) => each.line === line));
    return shrunk(region, [...untouched, ...left.filter((line) => line.region === region.id)], box);
  });
  const made = { ...NEW_REGION, ...flow, id, position, outline: corners(box) };
  rewrite(editor, [...left, ...taken], { regions: [made, ...robbed] });
  toStartOf(editor, sheet.regionOf({ id: "", region: id }).lines[0]);
}

/** A span goes whole, to where it begins, and a glyph without a box with the one before it. */
function cut(line: Line, box: Box): { line: Line; inside: Line; outside?: Line } | undefined {
  const first = line.glyphs.find((glyph) => glyph.box)?.box ?? boundsOf(line);
  if (!first) return undefined;
  const sides: [outside: Shown[], inside: Shown[]] = [[], []];
  let isInside = contains(box, centre(first));
  line.glyphs.forEach((glyph, index) => {
    const goesOn = glyph.spans[0] && glyph.spans[0].id === line.glyphs[index - 1]?.spans[0]?.id;
    if (glyph.box && !goesOn) isInside = contains(box, centre(glyph.box));
    sides[isInside ? 1 : 0].push(glyph);
  });
  const [outside, inside] = sides;
  if (!outside.length) return isInside ? { line, inside: line } : undefined;
  if (!inside.length) return undefined;
  return {
    line,
    inside: { ...NEW_LINE, id: newId(), glyphs: inside },
    outside: { ...line, outline: null, glyphs: outside },
  };
}

/** A region that has lost all its lines goes. One whose lines all lie clear of the new region draws back to them. */
function shrunk({ id }: Region, lines: Line[], drawn: Box): Patch<RegionFacts>[] {
  if (!lines.length) return [{ id, deleted: true }];
  const points = lines.map(boundsOf).flatMap((bounds) => (bounds ? corners(bounds) : []));
  return points.length && !contains(around(points), centre(drawn)) ? [{ id, outline: corners(around(points)) }] : [];
}

export function drawLine(editor: Editor, drawn: Box): void {
  const box = onPage(drawn, editor.config);
  const region = regionAt(editor, box);
  const lines = storedLines(region);
  const next = nextLineIndex(box, lines, region);
  const cell = region.kind === "table" ? cellAfter(lines.at(next < 0 ? -1 : Math.max(0, next - 1))) : null;
  const place = { region: region.id, position: positionBefore(lines, next), cell };
  const line = { ...NEW_LINE, ...place, id: newId(), outline: corners(box), glyphs: [] };
  arrange(editor, [line]);
  toStartOf(editor, line);
}

/** The smallest region that holds the box's middle, or else the caret's. */
export function regionAt({ sheet, region }: Editor, box: Box): Region {
  return smallestAt(sheet.regions, centre(box)) ?? region;
}
