import { postJson, RequestError } from "../../shared/requests";
import type { Decision, Result, Transcription } from "../protocol";
import { Outbox, type Waiting } from "./outbox";

const BATCH_SIZE = 50;
const RETRY_MILLISECONDS = 3000;

export interface Answer {
  results: Result[];
  pages: Record<string, Transcription>;
}

/**
 * Empties the outbox, for the editor and the grid alike. Every tab sends the oldest decisions, whichever tab made them:
 * the server applies each only once, so they arrive in order without a lock.
 */
export class Sender {
  readonly outbox: Outbox;
  trouble: RequestError | null = null;
  private running: Promise<void> | null = null;
  private retry?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly sending: { user: number | null; urls: { decisions: string } },
    protected readonly changed: () => void,
  ) {
    this.outbox = new Outbox(sending.user);
  }

  listen(): void {
    this.outbox.watch((record, isAnswered) => {
      this.decidedElsewhere(record, isAnswered);
      // The tab that made a decision sends it, unless that tab is closed first.
      if (this.outbox.waiting.length) this.runLater();
      else this.trouble = null;
      this.changed();
    }, this.changed);
    addEventListener("online", () => this.run());
    addEventListener("beforeunload", (event) => this.outbox.isSafe || event.preventDefault());
  }

  /** Resolves when nothing more can be sent, or when the attempt has failed. */
  run(): Promise<void> {
    this.running ??= this.catchUp().finally(() => {
      this.running = null;
    });
    return this.running;
  }

  protected decidedElsewhere(_record: Waiting, _isAnswered: boolean): void {}

  protected answered(_answer: Answer, _decisions: Decision[]): void {}

  /** One request. False when there was nothing to ask. */
  protected async exchange(): Promise<boolean> {
    const waiting = this.outbox.waiting.slice(0, BATCH_SIZE);
    const held = waiting.findIndex(({ heldUntil = 0 }) => heldUntil > Date.now());
    const batch = (held < 0 ? waiting : waiting.slice(0, held)).map(({ decision }) => decision);
    if (batch.length) await this.send(batch);
    return batch.length > 0;
  }

  private async catchUp(): Promise<void> {
    try {
      while (await this.exchange()) {
        this.trouble = null;
        this.changed();
      }
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      this.trouble = error;
      this.changed();
    }
    if (this.trouble || this.outbox.waiting.length) this.runLater();
  }

  private runLater(): void {
    clearTimeout(this.retry);
    this.retry = setTimeout(() => this.run(), RETRY_MILLISECONDS);
  }

  private async send(decisions: Decision[]): Promise<void> {
    let answer: Answer;
    try {
      answer = await postJson(this.sending.urls.decisions, { user: this.sending.user, decisions });
    } catch (error) {
      if (!isRejection(error)) throw error;
      // One decision that the server can't take must not hold up those behind it.
      if (decisions.length > 1) {
        for (const decision of decisions) await this.send([decision]);
        return;
      }
      const results = decisions.map(
        ({ id }): Result => ({ id, status: "refused", error: error.message, conflicts: [] }),
      );
      answer = { results, pages: {} };
    }
    const results = decisions.map(({ id }) => answer.results?.find((result) => result.id === id));
    if (!results.every((result) => result !== undefined)) throw new RequestError(0);
    this.answered(answer, decisions);
    for (const result of results) this.outbox.settle(result);
  }
}

/** Sending it again will not help. A 403 or 404 without a message comes from the CSRF check or a proxy, and may pass. */
function isRejection(error: unknown): error is RequestError {
  if (!(error instanceof RequestError)) return false;
  return [400, 413].includes(error.status) || ([403, 404].includes(error.status) && Boolean(error.body.error));
}
