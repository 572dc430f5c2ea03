import type { Conflict, Decision, Result } from "../protocol";
import type { Effect } from "../sheet";
import { Shelf } from "./shelf";

interface Waiting {
  decision: Decision;
  effect: Effect;
  order: number;
}

export type PageConflict = Conflict & { page: number };

export interface Refusal {
  id: string;
  error: string;
  text: string;
}

/** Decisions that the server has not answered, and answers that the person has not seen. */
export class Outbox {
  readonly conflicts: Shelf<PageConflict>;
  readonly refusals: Shelf<Refusal>;
  private readonly shelf: Shelf<Waiting>;

  constructor(user: number | null) {
    this.shelf = new Shelf("decision", user);
    this.conflicts = new Shelf("conflict", user);
    this.refusals = new Shelf("refusal", user);
  }

  static holdsAnyonesWork(): boolean {
    return Shelf.holdsAny("decision");
  }

  get waiting(): Waiting[] {
    return this.shelf.all.sort((a, b) => a.order - b.order);
  }

  get isSafe(): boolean {
    return this.shelf.isSafe;
  }

  add(decision: Decision, effect: Effect): void {
    const order = Math.max(Date.now(), (this.waiting.at(-1)?.order ?? 0) + 1);
    this.shelf.put(decision.id, { decision, effect, order });
  }

  settle(decision: Decision, result: Result): void {
    for (const conflict of result.conflicts) this.conflicts.put(conflict.id, { ...conflict, page: decision.page });
    if (result.status === "refused") {
      const text = decision.reason ?? (decision.changes ?? []).map((change) => change.now?.text ?? "").join("");
      this.refusals.put(decision.id, { id: decision.id, error: result.error, text });
    }
    this.shelf.remove(decision.id);
  }
}
