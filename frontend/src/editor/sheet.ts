import { area, around, type Box, contains, type Point, union } from "./boxes";
import type {
  Glyph,
  Layer,
  LineFacts,
  PageFacts,
  Patch,
  Placed,
  RegionFacts,
  Removed,
  Transcription,
} from "./protocol";
import { isSame, newId } from "./protocol";
import { isRuby } from "./spans";

/** How a decision leaves the page, until the server has answered. */
export interface Effect {
  glyphs: Shown[];
  lines: Patch<LineFacts>[];
  regions?: Patch<RegionFacts>[];
  layers?: Transcription["layers"];
  blank?: PageFacts["blank"];
}

/** What the machine says of a glyph since the page was opened. It is stored only once a person confirms it. */
export type Hint = Pick<Shown, "text" | "confidence" | "candidates" | "inferred" | "rereadAfter"> & { box: Box };

export interface Shown extends Glyph {
  /** What was asked of the server, whose answer alone gives the new state. */
  pending?: "change" | "confirm" | "objection";
  /** The decision that made the machine change this reading. */
  rereadAfter?: string;
}

export interface Line extends LineFacts {
  glyphs: Shown[];
  /** The empty line that ends every region, so that there is always somewhere to type. It is stored once it is used. */
  isSpare?: boolean;
}

export interface Region extends RegionFacts {
  lines: Line[];
  isSpare?: boolean;
}

export const NEW_GLYPH: Omit<Glyph, "id"> = {
  ...{ line: "", position: 0, box: null, outline: null, text: "", legibility: "readable", spans: [], box_sure: false },
  ...{ state: "suggested", author: null, reviewer: null, objector: null, flag: "", deleted: false },
  ...{ suggested: null, confidence: null, candidates: [], inferred: false, doubtful_cut: false },
};
export const NEW_LINE = { region: "", position: 1, outline: null, indent: 0, cell: null, folio: "", deleted: false };
export const NEW_REGION: Omit<RegionFacts, "id"> = {
  ...{ position: 1, outline: null, kind: "text", turn: 0, horizontal: false, label: "", deleted: false },
};

/** The page as it is shown: the server's, under the decisions still on their way, under the machine's hints. */
export class Sheet {
  facts: PageFacts = { status: "unread", blank: null, version: -1, aligning: false };
  people: Record<string, string> = {};
  blank: PageFacts["blank"] = null;
  layers: Record<Layer, string> = { reading: "", translation: "" };
  regions: Region[] = [];
  /** A line or glyph that has not changed stays the same object, so that the views can pass over it. */
  lines: Line[] = [];
  glyphs: Shown[] = [];
  isHorizontal = false;
  /** What one Enter confirms in the glyph view, in the order of work: all the main text, then each line's ruby. */
  passages: Shown[][] = [];
  readonly hints = new Map<string, Hint>();
  private readonly saved = {
    glyphs: new Map<string, Glyph>(),
    lines: new Map<string, LineFacts>(),
    regions: new Map<string, RegionFacts>(),
    layers: { ...this.layers },
  };
  private decided = { ...this.saved, glyphs: new Map<string, Shown>() };
  private removedEarlier: Removed[] = [];
  private shown = new Map<string, Shown>();
  private shownLines = new Map<string, Line>();
  private readonly spareIds = new Map<string, string>();

  constructor(private readonly isWrittenAcross = false) {}

  /** The suggestions that people deleted. */
  get removed(): Removed[] {
    const known = [...this.decided.glyphs.values()].filter((glyph) => glyph.deleted && glyph.suggested);
    const others = this.removedEarlier.filter(({ id }) => !this.decided.glyphs.has(id));
    return [...others, ...known.map((glyph) => ({ ...glyph, text: glyph.suggested ?? "" }))];
  }

  replace(whole: Transcription): void {
    const { glyphs, lines, regions } = this.saved;
    const present = new Set([...whole.glyphs, ...whole.lines, ...whole.regions].map(({ id }) => id));
    const removed = new Set(whole.removed?.map(({ id }) => id));
    for (const id of glyphs.keys()) if (!present.has(id) && !removed.has(id)) glyphs.delete(id);
    // These are remembered, because an undo may bring them back before the server has been asked.
    for (const known of [glyphs, lines, regions] as Map<string, { deleted: boolean }>[]) {
      for (const [id, item] of known) if (!present.has(id)) known.set(id, { ...item, deleted: true });
    }
    this.removedEarlier = whole.removed ?? [];
    this.update(whole);
  }

  update(part: Transcription): void {
    this.facts = part.page;
    Object.assign(this.people, part.people);
    Object.assign(this.saved.layers, part.layers);
    for (const glyph of part.glyphs) {
      if (!isSame(glyph, this.saved.glyphs.get(glyph.id))) this.saved.glyphs.set(glyph.id, glyph);
    }
    for (const line of part.lines) this.saved.lines.set(line.id, line);
    for (const region of part.regions) this.saved.regions.set(region.id, region);
  }

  compose(pending: Effect[]): void {
    const { saved } = this;
    const [glyphs, lines, regions] = [new Map(saved.glyphs), new Map(saved.lines), new Map(saved.regions)];
    this.layers = { ...saved.layers };
    this.blank = this.facts.blank;
    for (const effect of pending) {
      // Version 1.0 of the editor left glyphs without spans.
      for (const glyph of effect.glyphs) glyphs.set(glyph.id, glyph.spans ? glyph : { ...NEW_GLYPH, ...glyph });
      for (const line of effect.lines) lines.set(line.id, { ...NEW_LINE, ...lines.get(line.id), ...line });
      for (const each of effect.regions ?? [])
        regions.set(each.id, { ...NEW_REGION, ...regions.get(each.id), ...each });
      Object.assign(this.layers, effect.layers);
      if (effect.blank !== undefined) this.blank = effect.blank;
    }
    this.decided = { glyphs, lines, regions, layers: this.layers };
    this.regions = this.arrangeRegions(this.arrangeLines());
    // Most lines decide, because a pane of text has one direction.
    this.isHorizontal = this.regions.reduce((sum, each) => sum + (each.horizontal ? 1 : -1) * each.lines.length, 0) > 0;
    this.lines = this.regions.flatMap((region) => region.lines);
    this.glyphs = this.lines.flatMap((line) => line.glyphs);
    this.shown = new Map(this.glyphs.map((glyph) => [glyph.id, glyph]));
    this.shownLines = new Map(this.lines.map((line) => [line.id, line]));
    const passages = (ruby: boolean) => this.lines.map((line) => line.glyphs.filter((glyph) => isRuby(glyph) === ruby));
    this.passages = [...passages(false), ...passages(true)].filter((passage) => passage.length);
  }

  glyph(id: string | null | undefined): Shown | undefined {
    return this.shown.get(id ?? "");
  }

  line(id: string | undefined): Line | undefined {
    return this.shownLines.get(id ?? "");
  }

  lineOf(glyph: Glyph): Line {
    return this.line(glyph.line) ?? { ...NEW_LINE, id: glyph.line, glyphs: [] };
  }

  regionOf({ id, region }: Pick<Line, "id" | "region">): Region {
    const holds = (each: Region) => each.lines.some((line) => line.id === id);
    return (this.regions.find((each) => each.id === region) ?? this.regions.find(holds) ?? this.regions[0]) as Region;
  }

  /** As the server will have them once the waiting decisions arrive: without hints, and perhaps deleted. */
  get stored(): Readonly<typeof this.decided> {
    return this.decided;
  }

  private arrangeLines(): Line[] {
    const lines = new Map<string, Line>([...this.decided.lines].map(([id, line]) => [id, { ...line, glyphs: [] }]));
    for (const glyph of this.decided.glyphs.values()) {
      if (!glyph.deleted) lines.get(glyph.line)?.glyphs.push(this.hinted(glyph));
    }
    for (const line of lines.values()) line.glyphs.sort(byPosition);
    return [...lines.values()].filter((line) => !line.deleted || line.glyphs.length).sort(byPosition);
  }

  private arrangeRegions(lines: Line[]): Region[] {
    const isShown = ({ id, deleted }: RegionFacts) => !deleted || lines.some((line) => line.region === id);
    const known = [...this.decided.regions.values()].filter(isShown).sort(byPosition);
    const regions: Region[] = known.map((region) => ({ ...region, lines: [] }));
    if (!regions.length) {
      regions.push({ ...NEW_REGION, id: this.spareId(""), horizontal: this.isWrittenAcross, lines: [], isSpare: true });
    }
    let region = regions[0] as Region;
    for (const line of lines) {
      region = regions.find(({ id }) => id === line.region) ?? region;
      region.lines.push(this.unlessUnchanged(line));
    }
    for (const each of regions) each.lines.push(this.unlessUnchanged(this.spareLine(each)));
    return regions;
  }

  private spareLine({ id, kind, lines }: Region): Line {
    const last = lines.at(-1);
    const cell = kind === "table" ? cellAfter(last) : null;
    const position = (last?.position ?? 0) + 1;
    return { ...NEW_LINE, id: this.spareId(id), region: id, position, cell, glyphs: [], isSpare: true };
  }

  private spareId(owner: string): string {
    let id = this.spareIds.get(owner);
    if (!id || this.decided.lines.has(id) || this.decided.regions.has(id)) id = newId();
    this.spareIds.set(owner, id);
    return id;
  }

  private unlessUnchanged(line: Line): Line {
    const old = this.shownLines.get(line.id);
    const hasSameGlyphs = old?.glyphs.length === line.glyphs.length && old.glyphs.every((g, i) => g === line.glyphs[i]);
    return hasSameGlyphs && isSame({ ...old, glyphs: 0 }, { ...line, glyphs: 0 }) ? old : line;
  }

  private hinted(glyph: Shown): Shown {
    const hint = this.hints.get(glyph.id);
    if (!hint || String(hint.box) !== String(glyph.box)) return glyph;
    const isUndecided = glyph.state === "suggested" && !glyph.flag && glyph.pending !== "confirm" && !isTyped(glyph);
    return isUndecided ? { ...glyph, ...hint, suggested: hint.text } : { ...glyph, candidates: hint.candidates };
  }
}

/** Whether a person, not the machine, gave it this text. */
export function isTyped(glyph: Glyph): boolean {
  return Boolean(glyph.text) && glyph.text !== glyph.suggested;
}

export type Boxed<Item extends Glyph = Shown> = Item & { box: Box };

export function hasBox<Item extends Glyph>(glyph: Item | undefined): glyph is Boxed<Item> {
  return Boolean(glyph?.box);
}

/** Where a line or region lies on the scan, if that is known. */
export function boundsOf(item: Line | Region): Box | undefined {
  if (item.outline?.length) return around(item.outline);
  const parts = "glyphs" in item ? item.glyphs.map(({ box }) => box) : item.lines.map(boundsOf);
  const known = parts.filter((box): box is Box => Boolean(box));
  return known.length ? known.reduce(union) : undefined;
}

export function smallestAt<Item extends Line | Region>(items: Item[], point: Point): Item | undefined {
  const sized = items.flatMap((item) => {
    const bounds = boundsOf(item);
    return bounds && contains(bounds, point) ? [{ item, size: area(bounds) }] : [];
  });
  return sized.sort((a, b) => a.size - b.size)[0]?.item;
}

export function cellAfter(line: LineFacts | undefined): LineFacts["cell"] {
  const [row, column, , columns] = line?.cell ?? [0, -1, 1, 1];
  return [row, column + columns, 1, 1];
}

function byPosition(a: Placed, b: Placed): number {
  return a.position - b.position || (a.id < b.id ? -1 : 1);
}

/** `count` positions in order between two neighbours, either of which may be missing. */
export function positionsBetween(before: Placed | undefined, after: Placed | undefined, count = 1): number[] {
  const low = before?.position ?? (after?.position ?? count + 1) - count - 1;
  const high = after?.position ?? low + count + 1;
  return Array.from({ length: count }, (_, index) => low + ((high - low) * (index + 1)) / (count + 1));
}
