import {
  type Change,
  type Config,
  type Content,
  contentOf,
  type Decision,
  type Glyph,
  type LinePlace,
  newId,
} from "../protocol";
import type { Effect, Sheet } from "../sheet";

/** What a person wants of one glyph. `to` is null to delete it. */
export interface Edit {
  glyph: Glyph;
  to: Partial<Content> | null;
  confirm?: boolean;
}

export type Details = Partial<Pick<Decision, "kind" | "lines" | "reason" | "blank" | "reverts">>;

export interface Step {
  decision: Decision;
  before: Effect;
  after: Effect;
}

const SUBSTANCE = ["text", "box", "role", "legibility", "unsure"] as const;

export function newGlyph(content: Pick<Content, "line" | "position" | "box"> & Partial<Content>): Glyph {
  return {
    id: newId(),
    outline: null,
    text: "",
    role: "main",
    legibility: "readable",
    unsure: false,
    state: "suggested",
    author: null,
    reviewer: null,
    flag: "",
    deleted: false,
    confidence: null,
    candidates: [],
    inferred: false,
    doubtful_cut: false,
    ...content,
  };
}

export function stepFor(edits: Edit[], details: Details, sheet: Sheet, config: Config): Step {
  const { kind = "edit", lines = [], blank } = details;
  const stored = edits.map(({ glyph }) => sheet.withoutHints(glyph.id) ?? { ...glyph, deleted: true });
  const changes = edits.map((edit) => changeFor(edit, sheet.withoutHints(edit.glyph.id)));
  const glyphs = stored.map((glyph, index) => foresee(glyph, changes[index] as Change, kind, config));
  const before: Effect = { glyphs: stored, lines: lines.flatMap((line) => placeNow(line, sheet)) };
  const after: Effect = { glyphs, lines };
  if (kind === "blank") {
    before.blank = sheet.blank;
    after.blank = blank ? { state: "confirmed", author: config.user } : null;
  }
  const decision = { ...details, id: newId(), page: config.page, kind };
  return { decision: ["blank", "revert"].includes(kind) ? decision : { ...decision, changes }, before, after };
}

/** Undoes a step. Reversing the result redoes it. */
export function reversal({ decision, before, after }: Step): Step {
  const revert: Decision = { id: newId(), page: decision.page, kind: "revert", reverts: decision.id };
  return { decision: revert, before: after, after: before };
}

function changeFor({ glyph, to, confirm }: Edit, stored: Glyph | undefined): Change {
  const was = stored && !stored.deleted ? contentOf(stored) : null;
  return { id: glyph.id, was, now: to && { ...contentOf(glyph), ...to }, confirm };
}

function placeNow({ id }: LinePlace, sheet: Sheet): LinePlace[] {
  return sheet.lines.filter((line) => line.id === id).map(({ position }) => ({ id, position }));
}

/** The usual outcome, shown at once. The server's answer has the last word. */
function foresee(glyph: Glyph, { now, confirm }: Change, kind: Decision["kind"], config: Config): Glyph {
  if (!now) return { ...glyph, deleted: true };
  if (kind === "send_back") return { ...glyph, state: "suggested", flag: "sent_back" };
  if (kind === "dispute") return { ...glyph, state: "disputed" };
  const edited = { ...glyph, ...now, deleted: false };
  const isChanged = SUBSTANCE.some((field) => String(glyph[field]) !== String(now[field]));
  const isDecided = glyph.state !== "suggested";
  if (!confirm && !(isChanged && isDecided)) return edited;
  if (glyph.state === "disputed") return config.can_curate ? { ...edited, state: "verified", flag: "" } : edited;
  if (isDecided && !isChanged) {
    const needsAnother = glyph.author === config.user && config.policy !== "one_person";
    return needsAnother ? edited : { ...edited, state: "verified", reviewer: config.user, flag: "" };
  }
  return { ...edited, state: config.policy === "one_person" ? "verified" : "confirmed", author: config.user, flag: "" };
}
