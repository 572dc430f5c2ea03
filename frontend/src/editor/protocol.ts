// The shapes in docs/editor-protocol.md.

import type { Box, Point } from "./boxes";

export type Role = "main" | "ruby" | "half_line" | "return_mark" | "struck";
export type State = "suggested" | "confirmed" | "verified" | "disputed";

export interface Content {
  line: string;
  position: number;
  box: Box;
  outline: readonly Point[] | null;
  text: string;
  role: Role;
  legibility: "readable" | "lost" | "unreadable";
  unsure: boolean;
}

export interface Glyph extends Content {
  id: string;
  state: State;
  author: number | null;
  reviewer: number | null;
  flag: "" | "sent_back" | "model";
  deleted: boolean;
  confidence: number | null;
  candidates: [text: string, confidence: number][];
  inferred: boolean;
  doubtful_cut: boolean;
}

export interface LinePlace {
  id: string;
  position: number;
}

export interface PageFacts {
  status: "unread" | "open" | "review" | "disputed" | "verified";
  blank: { state: State; author: number | null } | null;
  version: number;
}

export interface Transcription {
  page: PageFacts;
  lines: LinePlace[];
  glyphs: Glyph[];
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
  kind: "edit" | "split" | "merge" | "send_back" | "dispute" | "blank" | "revert";
  changes?: Change[];
  lines?: LinePlace[];
  reason?: string;
  blank?: boolean;
  reverts?: string;
}

export interface Conflict {
  id: string;
  mine: Content | null;
  theirs: Glyph;
  by: string;
}

export interface Result {
  id: string;
  status: "saved" | "conflict" | "refused";
  error: string;
  conflicts: Conflict[];
}

export interface Lease {
  mine: boolean;
  holder: string | null;
  version: number;
}

type Route = "transcription" | "decisions" | "lease" | "release" | "history" | "comments" | "examples";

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
  policy: string;
  show_guide: boolean;
  focus: string | null;
  mode: "transcribe" | "review";
  urls: Record<Route | "guide_seen" | "login" | "next_page", string>;
}

export function contentOf({ line, position, box, outline, text, role, legibility, unsure }: Content): Content {
  return { line, position, box, outline, text, role, legibility, unsure };
}

/** A UUID. `crypto.randomUUID` is missing where a site is served over plain HTTP. */
export function newId(): string {
  const digits = crypto.getRandomValues(new Uint8Array(32));
  let next = 0;
  return "xxxxxxxx-xxxx-4xxx-axxx-xxxxxxxxxxxx".replace(/x/g, () => ((digits[next++] ?? 0) % 16).toString(16));
}
