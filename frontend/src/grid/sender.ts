import type { Decision, Result } from "../editor/protocol";
import { Outbox } from "../editor/saving/outbox";
import { postJson, RequestError } from "../shared/requests";
import type { GridConfig } from "./tiles";

const BATCH_SIZE = 50;
const RETRY_MILLISECONDS = 3000;

/** Sends through the editor's own outbox, so that either screen delivers what the other could not. */
export class Sender {
  readonly outbox: Outbox;
  trouble: RequestError | null = null;
  private running: Promise<void> | null = null;

  constructor(
    private readonly config: GridConfig,
    private readonly changed: () => void,
  ) {
    this.outbox = new Outbox(config.user);
    setInterval(() => this.trouble && this.send(), RETRY_MILLISECONDS);
    addEventListener("beforeunload", (event) => this.outbox.isSafe || event.preventDefault());
  }

  send(decisions: Decision[] = []): Promise<void> {
    for (const decision of decisions) this.outbox.add(decision, { glyphs: [], lines: [] });
    this.running ??= this.empty().finally(() => {
      this.running = null;
      this.changed();
    });
    return this.running;
  }

  private async empty(): Promise<void> {
    try {
      while (this.outbox.waiting.length) {
        const decisions = this.outbox.waiting.slice(0, BATCH_SIZE).map(({ decision }) => decision);
        const body = { user: this.config.user, decisions };
        const { results } = await postJson<{ results: Result[] }>(this.config.urls.decisions, body);
        for (const [index, decision] of decisions.entries()) this.outbox.settle(decision, results[index] as Result);
      }
      this.trouble = null;
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      this.trouble = error;
    }
  }
}
