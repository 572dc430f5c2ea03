import type { Selection } from "../caret";
import type { Sheet } from "../sheet";
import { draftsOf, joined, reversal, type Step } from "./decisions";
import type { Sync } from "./sync";

/** Typing becomes one decision, and one step to undo, until the person pauses, or for this long at most. */
const LONGEST_BURST_MILLISECONDS = 10_000;
/** How much longer the other tabs wait, in case this one is held up. */
const MARGIN_MILLISECONDS = 5000;
const FRAMES_MILLISECONDS = 50;

export interface Entry extends Step {
  /** Where undoing it leaves the person. */
  selection: Selection;
}

/** What this tab has decided: puts each step in the outbox, and keeps it for undo and redo. */
export class Journal {
  private piles = { done: [] as Entry[], undone: [] as Entry[] };
  private burst: { id: string; until: number } | null = null;
  private editsElsewhere = 0;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly sheet: Sheet,
    private readonly sync: Sync,
  ) {}

  /** The step that an undo would take back. */
  get last(): Entry | undefined {
    return this.top(this.piles.done);
  }

  get canRedo(): boolean {
    return Boolean(this.top(this.piles.undone));
  }

  /** With `pause`, the next step that comes within so many milliseconds, and has a `pause` too, joins this one. */
  record(entry: Entry, pause = 0): void {
    const { burst, last } = this;
    const isJoining = pause && burst && Date.now() < burst.until && last && this.isLastToWait(last);
    this.piles.undone = [];
    if (isJoining) {
      this.piles.done.pop();
      entry = { ...joined(last, entry), selection: last.selection };
    } else {
      this.endBurst();
      if (pause) this.burst = { id: entry.decision.id, until: Date.now() + LONGEST_BURST_MILLISECONDS };
    }
    this.take(entry, this.piles.done);
    this.prolongBurst(pause);
  }

  prolongBurst(pause: number): void {
    clearTimeout(this.timer);
    if (this.burst) this.timer = setTimeout(() => this.endBurst(), Math.min(pause, this.burst.until - Date.now()));
  }

  endBurst(): void {
    if (this.burst) this.sync.outbox.release(this.burst.id);
    this.burst = null;
    setTimeout(() => this.sync.run(), FRAMES_MILLISECONDS); // The decision is already stored, so the screen can go first.
  }

  /** Returns the step that was taken back. `selection` is where the opposite move will leave the person. */
  reverse(direction: "undo" | "redo", selection: Selection): Entry | undefined {
    const { done, undone } = this.piles;
    const [from, to] = direction === "undo" ? [done, undone] : [undone, done];
    const entry = this.top(from);
    if (!entry) return undefined;
    from.pop();
    this.endBurst();
    for (const [id, hint] of this.sheet.hints) if (hint.rereadAfter === entry.decision.id) this.sheet.hints.delete(id);
    this.take({ ...reversal(entry), selection }, to);
    return entry;
  }

  private top(pile: Entry[]): Entry | undefined {
    // Another tab may have built on these steps.
    if (this.editsElsewhere !== this.sync.editsElsewhere) for (const each of Object.values(this.piles)) each.length = 0;
    this.editsElsewhere = this.sync.editsElsewhere;
    while (this.sync.outbox.failed.has(pile.at(-1)?.decision.id ?? "")) pile.pop();
    return pile.at(-1);
  }

  private isLastToWait({ decision }: Entry): boolean {
    return this.sync.outbox.waiting.at(-1)?.decision.id === decision.id;
  }

  private take(entry: Entry, pile: Entry[]): void {
    pile.push(entry);
    this.sheet.compose([...this.sync.pending, entry.after]);
    const heldUntil = this.burst ? this.burst.until + MARGIN_MILLISECONDS : undefined;
    const drafts = draftsOf(entry, this.sheet);
    this.sync.outbox.add({ decision: entry.decision, effect: entry.after, drafts, heldUntil });
  }
}
