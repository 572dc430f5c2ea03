import type { Content, Decision, GlyphConflict, LayerConflict, LineFacts, RegionFacts, Result } from "../protocol";
import type { Effect } from "../sheet";
import { Shelf } from "./shelf";

/** A line as its writer left it. It is deleted if they removed it. */
export interface Draft {
  line: LineFacts;
  region: RegionFacts;
  glyphs: (Content & { id: string; confirm: boolean })[];
}

export interface Waiting {
  decision: Decision;
  effect: Effect;
  order: number;
  /** The lines that it touches, as it leaves them. */
  drafts?: Draft[];
  /** Until then the tab that made it may still add to it, so no tab sends it. */
  heldUntil?: number;
}

/** Lines that were changed together, and that somebody else changed first. */
export interface LineConflict {
  drafts: Draft[];
  by: string;
}

export type Conflict = (GlyphConflict | LineConflict | LayerConflict) & { id: string; page: number };

export interface Refusal {
  id: string;
  page?: number;
  error: string;
  text: string;
}

const WHOLE_OR_NOTHING = ["type", "split", "merge"];

/** Decisions that the server has not answered, and answers that the person has not seen, from every tab. */
export class Outbox {
  readonly conflicts: Shelf<Conflict>;
  readonly refusals: Shelf<Refusal>;
  private readonly shelf: Shelf<Waiting>;
  /** The decisions that the server did not apply, as far as this tab knows. There is nothing in them to undo. */
  readonly failed = new Set<string>();

  constructor(user: number | null) {
    this.shelf = new Shelf("decision", user);
    this.conflicts = new Shelf("conflict", user);
    this.refusals = new Shelf("refusal", user);
  }

  static holdsAnyonesWork(): boolean {
    return Shelf.holdsAny("decision");
  }

  /** Tells of each decision that another tab made or had answered, and of any other change. */
  watch(onDecision: (record: Waiting, isAnswered: boolean) => void, onOther: () => void): void {
    this.shelf.watch(onDecision);
    for (const shelf of [this.conflicts, this.refusals]) shelf.watch(onOther);
  }

  get waiting(): Waiting[] {
    return this.shelf.all.sort((a, b) => a.order - b.order);
  }

  get isSafe(): boolean {
    return this.shelf.isSafe && this.conflicts.isSafe;
  }

  get needsAttention(): boolean {
    return this.conflicts.all.length + this.refusals.all.length > 0;
  }

  /** A decision that is added again keeps its turn. */
  add(record: Omit<Waiting, "order">): void {
    const { id } = record.decision;
    const order = this.shelf.get(id)?.order ?? Math.max(Date.now(), (this.waiting.at(-1)?.order ?? 0) + 1);
    this.shelf.put(id, { ...record, order });
  }

  release(id: string): void {
    const record = this.shelf.get(id);
    if (record?.heldUntil) this.shelf.put(id, { ...record, heldUntil: undefined });
  }

  settle(result: Result): void {
    const record = this.shelf.get(result.id);
    if (!record) return; // Another tab was quicker.
    if (result.status !== "saved") this.keep(record, result);
    this.shelf.remove(result.id, true);
  }

  /** Whatever the server did not take stays before the person, until they have dealt with it. */
  private keep({ decision, drafts = [] }: Waiting, result: Result): void {
    const { id, page, kind } = decision;
    const isWhole = WHOLE_OR_NOTHING.includes(kind);
    if (isWhole || kind === "layer" || result.status === "refused") this.failed.add(id);
    if (this.failed.has(decision.reverts ?? "")) {
      if (drafts.length) this.keepLines(page, id, drafts, "");
    } else if (drafts.length && ((isWhole && result.status === "conflict") || this.meeting(drafts).length)) {
      this.keepLines(page, id, drafts, result.conflicts.find(({ by }) => by)?.by ?? "");
    } else if (result.status === "refused") {
      const typed = (decision.changes ?? []).map((change) => change.now?.text ?? "").join("");
      this.refusals.put(id, { id, page, error: result.error, text: decision.reason ?? decision.now ?? typed });
    } else {
      for (const conflict of result.conflicts) {
        const key = "layer" in conflict ? `${page}-${conflict.layer}` : conflict.id;
        this.conflicts.put(key, { ...conflict, id: key, page });
      }
    }
  }

  /** One conflict for all the decisions on the same lines, with those lines as the last of the decisions left them. */
  private keepLines(page: number, id: string, drafts: Draft[], by: string): void {
    const earlier = this.meeting(drafts);
    const lines = new Map([...earlier.flatMap((each) => each.drafts), ...drafts].map((each) => [each.line.id, each]));
    const { waiting } = this;
    for (const { drafts: later = [] } of waiting.slice(waiting.findIndex(({ decision }) => decision.id === id))) {
      if (later.some(({ line }) => lines.has(line.id))) for (const draft of later) lines.set(draft.line.id, draft);
    }
    const key = earlier[0]?.id ?? id;
    this.conflicts.put(key, { id: key, page, drafts: [...lines.values()], by: earlier[0]?.by || by });
    for (const conflict of earlier.slice(1)) this.conflicts.remove(conflict.id);
  }

  private meeting(drafts: Draft[]): (LineConflict & { id: string })[] {
    const ids = new Set(drafts.map(({ line }) => line.id));
    const ofLines = this.conflicts.all.filter((conflict) => "drafts" in conflict);
    return ofLines.filter((conflict) => conflict.drafts.some(({ line }) => ids.has(line.id)));
  }
}
