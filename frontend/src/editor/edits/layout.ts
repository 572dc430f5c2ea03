// Regions and lines: their outlines, order and fields.

import { around, corners } from "../boxes";
import { caretIn, collapsed, stretchesOf } from "../caret";
import type { Editor } from "../editor";
import type { Direction } from "../navigation";
import { type Cell, type LineFacts, newId, type RegionFacts, type RegionKind } from "../protocol";
import { boundsOf, cellAfter, type Line, positionsBetween, type Region } from "../sheet";
import { positionBefore } from "./placing";
import { factsOf, linePatch } from "./rewrite";

const DEEPEST_INDENT = 60;

export const storedLines = ({ lines }: Region): Line[] => lines.filter(({ isSpare }) => !isSpare);

/** Stores what differs in these lines and regions, and the spare region if it comes into use. */
export function arrange(editor: Editor, wanted: Line[], changed: (Partial<RegionFacts> & { id: string })[] = []): void {
  const lines = wanted.flatMap((line) => linePatch(line, editor.sheet));
  const spare = editor.sheet.regions.find(({ isSpare }) => isSpare);
  const own = changed.find(({ id }) => id === spare?.id);
  const isUsed = spare && (own || lines.some(({ region }) => region === spare.id));
  const regions = isUsed ? [{ ...factsOf(spare), ...own }, ...changed.filter((each) => each !== own)] : changed;
  editor.decide([], { lines, regions });
}

export function selectedLines({ range, sheet }: Editor): Line[] {
  const stretches = stretchesOf(range, sheet);
  // A selection that ends where a line begins does not take that line in.
  return stretches.filter(({ end }, index) => !index || end || index < stretches.length - 1).map(({ line }) => line);
}

export function setLine(editor: Editor, fields: Partial<LineFacts>): void {
  arrange(editor, [{ ...editor.line, ...fields }]);
}

export function setRegion(editor: Editor, fields: Partial<RegionFacts>): void {
  const { region } = editor;
  const cells = (line: Line, index: number): Line => ({
    ...line,
    cell: fields.kind === "table" ? [0, index, 1, 1] : null,
  });
  const isTabled = fields.kind && (fields.kind === "table") !== (region.kind === "table");
  arrange(editor, isTabled ? storedLines(region).map(cells) : [], [{ id: region.id, ...fields }]);
}

export function indentBy(editor: Editor, step: number): void {
  const indented = (line: Line) => ({ ...line, indent: Math.max(0, Math.min(DEEPEST_INDENT, line.indent + step)) });
  arrange(editor, selectedLines(editor).map(indented));
}

/** Puts the caret's line in a cell, and moves the lines after it in its row, and the rows below, to follow. */
export function placeInTable(editor: Editor, where: "sameCell" | "nextCell" | "nextRow"): void {
  const lines = storedLines(editor.region);
  const index = editor.line.isSpare ? lines.length : lines.indexOf(editor.line);
  const [before, old] = [lines[index - 1]?.cell, editor.line.cell ?? [0, 0, 1, 1]];
  if (!before) return;
  const cell = { sameCell: before, nextCell: cellAfter(lines[index - 1]), nextRow: [before[0] + 1, 0, 1, 1] }[
    where
  ] as Cell;
  const follow = (line: Line): Line => {
    if (!line.cell) return line;
    const [row, column, rows, columns] = line.cell;
    const shift = row === old[0] ? cell[1] - old[1] : 0;
    return { ...line, cell: [Math.max(0, row + cell[0] - old[0]), Math.max(0, column + shift), rows, columns] };
  };
  arrange(editor, [{ ...editor.line, cell }, ...lines.slice(index + 1).map(follow)]);
}

/** The selected lines become a region of this kind. If they are one already, it changes kind, or becomes plain text. */
export function setApart(editor: Editor, kind: RegionKind): void {
  const { region, sheet } = editor;
  const lines = selectedLines(editor).filter((line) => region.lines.includes(line));
  const isWhole = storedLines(region).every((line) => lines.includes(line));
  if (isWhole || region.kind === kind) return setRegion(editor, { kind: region.kind === kind ? "text" : kind });
  const known = lines.map(boundsOf).filter((box) => box !== undefined);
  const position = positionBefore(sheet.regions, sheet.regions.indexOf(region) + 1);
  const outline = known.length ? corners(around(known.flatMap(corners))) : null;
  const made = { ...factsOf(region), id: newId(), position, outline, kind, label: "" };
  arrange(
    editor,
    lines.map((line) => ({ ...line, region: made.id, cell: null })),
    [made],
  );
}

export function toStartOf(editor: Editor, line: Line | undefined): void {
  if (line) editor.place(collapsed(caretIn(line, 0)));
}

/** Before another line, which may be the spare one that ends a region. */
export function moveLineBefore(editor: Editor, line: Line, next: Line): void {
  if (line === next) return;
  const region = editor.sheet.regionOf(next);
  const others = storedLines(region).filter((each) => each !== line);
  const cell = region.kind === "table" ? (region.id === line.region ? line.cell : next.cell) : null;
  arrange(editor, [{ ...line, region: region.id, position: positionBefore(others, others.indexOf(next)), cell }]);
  editor.moves++;
}

/** Past its neighbour; from the end of a region, into the next. */
export function moveLine(editor: Editor, direction: Direction): void {
  const { lines } = editor.sheet;
  const next = lines[lines.indexOf(editor.line) + (direction === 1 ? 2 : -1)];
  if (next && !editor.line.isSpare) moveLineBefore(editor, editor.line, next);
}

/** To the end, when there is no `next`. */
export function moveRegionBefore(editor: Editor, region: Region, next: Region | undefined): void {
  if (region === next) return;
  const others = editor.sheet.regions.filter((each) => each !== region);
  const [position] = positionsBetween(next ? others[others.indexOf(next) - 1] : others.at(-1), next);
  arrange(editor, [], [{ id: region.id, position }]);
  editor.moves++;
}

export function moveRegion(editor: Editor, direction: Direction): void {
  const { regions } = editor.sheet;
  const index = regions.indexOf(editor.region);
  if (regions[index + direction]) moveRegionBefore(editor, editor.region, regions[index + (direction === 1 ? 2 : -1)]);
}
