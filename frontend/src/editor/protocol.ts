// The shapes in docs/editor-protocol.md.

import type { Box, Point } from "./boxes";

export type State = "suggested" | "confirmed" | "verified" | "disputed";
export type Outline = readonly Point[];

export type SpanKind =
  | ("ruby" | "half_lines" | "struck" | "return_mark" | "okurigana")
  | ("inserted" | "sic" | "unsure" | "emphasis" | "title")
  | ("gap" | "punctuation" | "seal" | "kao" | "note")
  | ("person" | "place" | "date" | "amount" | "other" | "broken");

export interface Span {
  id: string;
  kind: SpanKind;
  part?: number;
  value?: string;
  notation?: string;
}

export interface Content {
  line: string;
  position: number;
  box: Box | null;
  outline: Outline | null;
  text: string;
  legibility: "readable" | "lost" | "unreadable";
  spans: Span[];
}

export interface Glyph extends Content {
  id: string;
  box_sure: boolean;
  state: State;
  author: number | null;
  reviewer: number | null;
  objector: number | null;
  flag: "" | "sent_back" | "deletion" | "model";
  deleted: boolean;
  suggested: string | null;
  /** The models and outside engines that gave the suggestion. */
  engines?: string[];
  confidence: number | null;
  candidates: [text: string, confidence: number][];
  inferred: boolean;
  doubtful_cut: boolean;
}

export interface Placed {
  id: string;
  position: number;
}

export type Cell = readonly [row: number, column: number, rows: number, columns: number];

export interface LineFacts extends Placed {
  region: string;
  outline: Outline | null;
  indent: number;
  cell: Cell | null;
  folio: string;
  deleted: boolean;
}

export type RegionKind = "text" | "table" | "picture" | "margin" | "slip" | "endorsement";

export interface RegionFacts extends Placed {
  outline: Outline | null;
  kind: RegionKind;
  turn: number;
  horizontal: boolean;
  label: string;
  deleted: boolean;
}

/** Sets the fields that it names. */
export type Patch<Facts> = Partial<Facts> & { id: string };

export interface PageFacts {
  status: "unread" | "open" | "review" | "disputed" | "verified";
  blank: { state: State; author: number | null } | null;
  version: number;
  aligning: boolean;
  model?: string;
}

export type Layer = "reading" | "translation";

export interface Removed extends Placed {
  line: string;
  text: string;
}

export interface Transcription {
  page: PageFacts;
  regions: RegionFacts[];
  lines: LineFacts[];
  glyphs: Glyph[];
  removed?: Removed[];
  layers: Partial<Record<Layer, string>>;
  people: Record<string, string>;
}

export interface Change {
  id: string;
  was: Content | null;
  now?: Content | null;
  confirm?: boolean;
}

export interface Decision {
  id: string;
  page: number;
  kind: "type" | "edit" | "split" | "merge" | "send_back" | "dispute" | "layer" | "blank" | "revert";
  changes?: Change[];
  lines?: Patch<LineFacts>[];
  regions?: Patch<RegionFacts>[];
  seen?: string[];
  reason?: string;
  layer?: Layer;
  was?: string;
  now?: string;
  blank?: boolean;
  reverts?: string;
}

export interface GlyphConflict {
  id: string;
  mine: Content | null;
  theirs: Glyph | null;
  by: string;
}

export interface LayerConflict {
  layer: Layer;
  mine: string;
  theirs: string;
  by: string;
}

export interface Result {
  id: string;
  status: "saved" | "conflict" | "refused";
  error: string;
  conflicts: (GlyphConflict | LayerConflict)[];
}

export interface Lease {
  mine: boolean;
  holder: string | null;
  version: number;
}

export interface KojiLine {
  indent: number;
  glyphs: Pick<Content, "text" | "spans">[];
}

type Route = "transcription" | "decisions" | "koji" | "lease" | "release" | "history" | "comments" | "examples";

export interface Config {
  page: number;
  width: number;
  height: number;
  image_service: string;
  /** The service's info.json, which spares a request before the first tile. */
  image_info: object;
  /** One picture of the whole page, which the HTML preloads. */
  overview: string;
  horizontal: boolean;
  user: number | null;
  can_edit: boolean;
  can_curate: boolean;
  show_guide: boolean;
  focus: string | null;
  mode: "transcribe" | "review";
  urls: Record<Route | "ask" | "tags" | "guide_seen" | "login" | "next_page", string>;
}

export function contentOf({ line, position, box, outline, text, legibility, spans }: Content): Content {
  return { line, position, box, outline, text, legibility, spans };
}

/** Equal as JSON. */
export function isSame(a: unknown, b: unknown): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

/** A UUID. `crypto.randomUUID` is missing where a site is served over plain HTTP. */
export function newId(): string {
  const digits = crypto.getRandomValues(new Uint8Array(32));
  let next = 0;
  return "xxxxxxxx-xxxx-4xxx-axxx-xxxxxxxxxxxx".replace(/x/g, () => ((digits[next++] ?? 0) % 16).toString(16));
}
