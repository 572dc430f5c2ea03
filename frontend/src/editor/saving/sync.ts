import { csrfToken, getJson, postJson, RequestError } from "../../shared/requests";
import type { Config, Decision, Lease, Result, Transcription } from "../protocol";
import type { Sheet } from "../sheet";
import type { Outbox } from "./outbox";

const BATCH_SIZE = 50;
const RETRY_MILLISECONDS = 3000;
const CHECK_MILLISECONDS = 30_000;

interface Answer {
  results: Result[];
  pages: Record<string, Transcription>;
}

/** Saves and reads in turn, never both at once, so that an older page can't overwrite a newer answer. */
export class Sync {
  trouble: RequestError | null = null;
  /** Who else has the page open. */
  holder: string | null = null;
  private versionRead = -1;
  private isStale = false;
  private running: Promise<void> | null = null;
  private retry?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly config: Config,
    private readonly sheet: Sheet,
    private readonly outbox: Outbox,
    private readonly changed: () => void,
  ) {}

  start(embedded: Transcription): void {
    this.accept(embedded);
    this.changed();
    this.run();
    this.renewLease();
    setInterval(() => document.hidden || this.renewLease(), CHECK_MILLISECONDS);
    addEventListener("online", () => this.run());
    addEventListener("focus", () => this.renewLease().then(() => this.run()));
    addEventListener("pagehide", () => this.releaseLease());
    addEventListener("pageshow", (event) => event.persisted && this.refresh());
    addEventListener("beforeunload", (event) => this.outbox.isSafe || event.preventDefault());
  }

  /** Resolves when nothing waits any more, or when the attempt has failed. */
  run(): Promise<void> {
    this.running ??= this.catchUp().finally(() => {
      this.running = null;
    });
    return this.running;
  }

  refresh(): Promise<void> {
    this.isStale = true;
    return this.run();
  }

  private async catchUp(): Promise<void> {
    clearTimeout(this.retry);
    try {
      while (this.isStale || this.outbox.waiting.length) {
        const batch = this.outbox.waiting.slice(0, BATCH_SIZE).map((waiting) => waiting.decision);
        await (batch.length ? this.send(batch) : this.read());
        this.trouble = null;
        this.changed();
      }
      if (this.sheet.facts.status === "unread") this.retry = setTimeout(() => this.refresh(), RETRY_MILLISECONDS);
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      this.trouble = error;
      this.retry = setTimeout(() => this.run(), RETRY_MILLISECONDS);
      this.changed();
    }
  }

  private async read(): Promise<void> {
    this.accept(await getJson(this.config.urls.transcription));
  }

  private accept(whole: Transcription): void {
    this.sheet.replace(whole);
    this.versionRead = whole.page.version;
    this.isStale = false;
  }

  private async send(decisions: Decision[]): Promise<void> {
    let answer: Answer;
    try {
      answer = await postJson(this.config.urls.decisions, { user: this.config.user, decisions });
    } catch (error) {
      if (error instanceof RequestError && [400, 413].includes(error.status)) return this.isolate(decisions, error);
      throw error;
    }
    const part = answer.pages[this.config.page];
    if (part) this.sheet.update(part);
    for (const decision of decisions) {
      const result = answer.results.find(({ id }) => id === decision.id);
      if (!result) throw new RequestError(0);
      this.outbox.settle(decision, result);
      if (result.status !== "saved" || decision.kind === "blank") this.isStale = true;
    }
  }

  /** One decision that the server can't take must not hold up those behind it. */
  private async isolate(decisions: Decision[], error: RequestError): Promise<void> {
    for (const decision of decisions) {
      if (decisions.length > 1) await this.send([decision]);
      else this.outbox.settle(decision, { id: decision.id, status: "refused", error: error.message, conflicts: [] });
    }
  }

  private async renewLease(): Promise<void> {
    if (!this.config.can_edit) return;
    // A lease stops no save, so a failure here can wait for the next round.
    const lease = await postJson<Lease>(this.config.urls.lease).catch(() => null);
    if (!lease) return;
    this.holder = lease.mine ? null : lease.holder;
    await this.running;
    if (lease.version > this.versionRead) await this.refresh();
    this.changed();
  }

  private releaseLease(): void {
    if (!this.config.can_edit) return;
    navigator.sendBeacon(this.config.urls.release, new URLSearchParams({ csrfmiddlewaretoken: csrfToken() }));
  }
}
