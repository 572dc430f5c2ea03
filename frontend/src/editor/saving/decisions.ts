import type { Change, Config, Content, Decision, Glyph, Patch } from "../protocol";
import { contentOf, isSame, newId } from "../protocol";
import { type Effect, NEW_GLYPH, type Sheet, type Shown } from "../sheet";
import type { Draft } from "./outbox";

/** What a person wants of one glyph. `to` is null to delete it. */
export interface Edit {
  glyph: Shown;
  to: Partial<Content> | null;
  confirm?: boolean;
}

export type Details = Partial<Omit<Decision, "id" | "page" | "changes" | "seen">>;

export interface Step {
  decision: Decision;
  before: Effect;
  after: Effect;
}

const WITHOUT_CHANGES = ["blank", "revert", "layer"];

export function newGlyph(content: Partial<Content>): Glyph {
  return { ...NEW_GLYPH, id: newId(), ...content };
}

export function stepFor(edits: Edit[], details: Details, sheet: Sheet, config: Pick<Config, "page" | "user">): Step {
  const { kind = "edit", lines = [], regions = [], layer, blank } = details;
  const { stored } = sheet;
  const old = edits.map(({ glyph }) => stored.glyphs.get(glyph.id) ?? { ...glyph, deleted: true });
  const changes = edits.map((edit, index) => changeFor(edit, old[index] as Shown));
  const before: Effect = {
    glyphs: old,
    lines: undoing(lines, stored.lines),
    regions: undoing(regions, stored.regions),
  };
  const glyphs = old.map((glyph, index) => pendingAs(glyph, changes[index] as Change, kind));
  const after: Effect = { glyphs, lines, regions };
  const decision: Decision = { ...details, id: newId(), page: config.page, kind };
  if (!WITHOUT_CHANGES.includes(kind)) decision.changes = changes;
  if (kind === "type") {
    decision.seen = linesOf({ before, after }).flatMap((id) => sheet.line(id)?.glyphs.map((glyph) => glyph.id) ?? []);
  }
  if (layer) [before.layers, after.layers] = [{ [layer]: details.was }, { [layer]: details.now }];
  if (kind === "blank") {
    [before.blank, after.blank] = [sheet.blank, blank ? { state: "confirmed", author: config.user } : null];
  }
  return { decision, before, after };
}

/** Undoes a step. Reversing the result redoes it. */
export function reversal({ decision, before, after }: Step): Step {
  const revert: Decision = { id: newId(), page: decision.page, kind: "revert", reverts: decision.id };
  return { decision: revert, before: after, after: before };
}

/** Two steps of typing as one, under the id of the first, which must not have been sent. */
export function joined(first: Step, second: Step): Step {
  const [a, b] = [first.decision, second.decision];
  const changes = new Map(a.changes?.map((change) => [change.id, change]));
  for (const change of b.changes ?? []) {
    const earlier = changes.get(change.id) ?? change;
    const now = change.now === undefined ? earlier.now : change.now;
    changes.set(change.id, { id: change.id, was: earlier.was, now, confirm: change.confirm || earlier.confirm });
  }
  const made = new Set(a.changes?.filter(({ was }) => !was).map(({ id }) => id));
  const after = overlaid(first.after, second.after);
  const decision: Decision = {
    ...a,
    changes: [...changes.values()].filter(({ was, now }) => was || now),
    lines: after.lines,
    regions: after.regions,
    seen: [...new Set([...(a.seen ?? []), ...(b.seen ?? []).filter((id) => !made.has(id))])],
  };
  return { decision, before: overlaid(second.before, first.before), after };
}

/** The ids of the lines whose glyphs or fields it changes. */
export function linesOf({ before, after }: Pick<Step, "before" | "after">): string[] {
  const glyphs = [...before.glyphs, ...after.glyphs].filter((glyph) => !glyph.deleted);
  return [...new Set([...glyphs.map((glyph) => glyph.line), ...after.lines.map(({ id }) => id)])];
}

/** Once the sheet shows the step. */
export function draftsOf(step: Step, sheet: Sheet): Draft[] {
  return linesOf(step).flatMap((id) => {
    const [line, shown] = [sheet.stored.lines.get(id), sheet.line(id)];
    if (!line) return [];
    const { lines: _, isSpare: __, ...region } = sheet.regionOf(line);
    const glyphs = shown?.glyphs.map((each) => ({
      ...contentOf(each),
      id: each.id,
      confirm: each.pending === "confirm",
    }));
    return [{ line: { ...line, region: region.id, deleted: !shown }, region, glyphs: glyphs ?? [] }];
  });
}

function changeFor({ glyph, to, confirm }: Edit, stored: Shown): Change {
  const was = stored.deleted ? null : contentOf(stored);
  const now = to && { ...contentOf(glyph), ...to };
  return { id: glyph.id, was, now: now && isSame(was, now) ? undefined : now, confirm };
}

function pendingAs(glyph: Shown, { now, confirm }: Change, kind: Decision["kind"]): Shown {
  if (now === null) return { ...glyph, deleted: true };
  if (kind === "send_back" || kind === "dispute") return { ...glyph, pending: "objection" };
  return { ...glyph, ...now, deleted: false, pending: confirm ? "confirm" : (glyph.pending ?? "change") };
}

function undoing<Facts extends { deleted: boolean }>(patches: Patch<Facts>[], known: Map<string, Facts>) {
  return patches.map((patch): Patch<Facts> => {
    const old = known.get(patch.id) ?? { ...patch, deleted: true };
    const fields = Object.entries(old).filter(([field]) => field in patch || !known.has(patch.id));
    return Object.fromEntries(fields) as Patch<Facts>;
  });
}

function overlaid(under: Effect, over: Effect): Effect {
  const merge = <Item extends { id: string }>(lower: Item[] = [], upper: Item[] = []) => {
    const items = new Map(lower.map((item) => [item.id, item]));
    for (const item of upper) items.set(item.id, { ...items.get(item.id), ...item });
    return [...items.values()];
  };
  const glyphs = [...new Map([...under.glyphs, ...over.glyphs].map((glyph) => [glyph.id, glyph])).values()];
  return { glyphs, lines: merge(under.lines, over.lines), regions: merge(under.regions, over.regions) };
}
