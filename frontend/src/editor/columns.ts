import { centre } from "./boxes";
import type { Line, Shown } from "./sheet";

/** A line with the ruby beside it. Each run of ruby is stored as a short line of its own, after the line it reads. */
export interface Column {
  base: Line;
  ruby: Shown[];
}

export function isRuby(glyphs: Shown[]): boolean {
  return glyphs.length > 0 && glyphs.every((glyph) => glyph.role === "ruby");
}

export function columnsOf(lines: Line[]): Column[] {
  const columns: Column[] = [];
  for (const line of lines) {
    const last = columns.at(-1);
    if (last && isRuby(line.glyphs) && !isRuby(last.base.glyphs)) last.ruby.push(...line.glyphs);
    else columns.push({ base: line, ruby: [] });
  }
  return columns;
}

/** What one Enter confirms, in the order of work: all the main text, then each column's ruby. */
export function passagesOf(columns: Column[]): Shown[][] {
  const passages = [...columns.map(({ base }) => base.glyphs), ...columns.map(({ ruby }) => ruby)];
  return passages.filter((glyphs) => glyphs.length);
}

/** Each base glyph's id, with the ruby that stands nearest to it. */
export function rubyByBase({ base, ruby }: Column, horizontal: boolean): Map<string, Shown[]> {
  const along = ({ box }: Shown) => centre(box)[horizontal ? 0 : 1];
  const groups = new Map<string, Shown[]>();
  for (const glyph of ruby) {
    const distance = (other: Shown) => Math.abs(along(other) - along(glyph));
    const { id } = base.glyphs.reduce((best, other) => (distance(other) < distance(best) ? other : best));
    groups.set(id, [...(groups.get(id) ?? []), glyph]);
  }
  return groups;
}
