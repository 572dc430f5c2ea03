import type { Box } from "./boxes";
import { type Column, columnsOf, passagesOf } from "./columns";
import type { Glyph, LinePlace, PageFacts, Transcription } from "./protocol";

/** How a decision leaves the page, until the server has answered. */
export interface Effect {
  glyphs: Glyph[];
  lines: LinePlace[];
  blank?: PageFacts["blank"];
}

/** What the machine says of a glyph since the page was opened. It is stored only once a person confirms it. */
export type Hint = Pick<Glyph, "text" | "confidence" | "candidates" | "inferred"> & { box: Box; reread?: boolean };

export interface Shown extends Glyph {
  /** A fix elsewhere in the line changed this reading. */
  reread?: boolean;
}

export interface Line extends LinePlace {
  glyphs: Shown[];
}

/** The page as it is shown: the server's glyphs, under the decisions still on their way, under the machine's hints. */
export class Sheet {
  facts: PageFacts = { status: "unread", blank: null, version: -1 };
  people: Record<string, string> = {};
  blank: PageFacts["blank"] = null;
  lines: Line[] = [];
  glyphs: Shown[] = [];
  columns: Column[] = [];
  passages: Shown[][] = [];
  readonly hints = new Map<string, Hint>();
  private savedGlyphs = new Map<string, Glyph>();
  private savedLines = new Map<string, LinePlace>();
  private decided = new Map<string, Glyph>();
  private shown = new Map<string, Shown>();

  replace(whole: Transcription): void {
    this.savedGlyphs.clear();
    this.savedLines.clear();
    this.update(whole);
  }

  update(part: Transcription): void {
    this.facts = part.page;
    Object.assign(this.people, part.people);
    for (const glyph of part.glyphs) this.savedGlyphs.set(glyph.id, glyph);
    for (const line of part.lines) this.savedLines.set(line.id, line);
  }

  compose(pending: Effect[]): void {
    const places = new Map(this.savedLines);
    this.decided = new Map(this.savedGlyphs);
    this.blank = this.facts.blank;
    for (const effect of pending) {
      for (const glyph of effect.glyphs) this.decided.set(glyph.id, glyph);
      for (const line of effect.lines) places.set(line.id, line);
      if (effect.blank !== undefined) this.blank = effect.blank;
    }
    const lines = new Map<string, Line>([...places].map(([id, place]) => [id, { ...place, glyphs: [] }]));
    for (const glyph of this.decided.values()) {
      if (!glyph.deleted) lines.get(glyph.line)?.glyphs.push(this.hinted(glyph));
    }
    this.lines = [...lines.values()].filter((line) => line.glyphs.length).sort(byPosition);
    this.glyphs = this.lines.flatMap((line) => line.glyphs.sort(byPosition));
    this.columns = columnsOf(this.lines);
    this.passages = passagesOf(this.columns);
    this.shown = new Map(this.glyphs.map((glyph) => [glyph.id, glyph]));
  }

  glyph(id: string | null): Shown | undefined {
    return this.shown.get(id ?? "");
  }

  /** As the server will have it once the waiting decisions arrive. It may be deleted. */
  withoutHints(id: string): Glyph | undefined {
    return this.decided.get(id);
  }

  lineOf(glyph: Glyph): Line {
    return this.lines.find((line) => line.id === glyph.line) ?? { id: glyph.line, position: 0, glyphs: [] };
  }

  private hinted(glyph: Glyph): Shown {
    const hint = this.hints.get(glyph.id);
    if (!hint || String(hint.box) !== String(glyph.box)) return glyph;
    const undecided = glyph.state === "suggested" && !glyph.flag;
    return undecided ? { ...glyph, ...hint } : { ...glyph, candidates: hint.candidates };
  }
}

function byPosition(a: LinePlace, b: LinePlace): number {
  return a.position - b.position || (a.id < b.id ? -1 : 1);
}

/** `count` positions in order between two neighbours, either of which may be missing. */
export function positionsBetween(before: LinePlace | undefined, after: LinePlace | undefined, count = 1): number[] {
  const low = before?.position ?? (after?.position ?? count + 1) - count - 1;
  const high = after?.position ?? low + count + 1;
  return Array.from({ length: count }, (_, index) => low + ((high - low) * (index + 1)) / (count + 1));
}
