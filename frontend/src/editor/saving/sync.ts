import { getJson } from "../../shared/requests";
import type { Config, Decision, Transcription } from "../protocol";
import type { Effect, Sheet } from "../sheet";
import { LeaseKeeper } from "./lease";
import type { Waiting } from "./outbox";
import { type Answer, Sender } from "./sender";

const CHECK_MILLISECONDS = 30_000;
const FIRST_POLL_MILLISECONDS = 2000;

/** Saves and reads the open page in turn, never both at once, so that an older page can't overwrite a newer answer. */
export class Sync extends Sender {
  /** Who else has the page open. */
  holder: string | null = null;
  /** How often another tab has changed this page. */
  editsElsewhere = 0;
  private readonly lease: LeaseKeeper;
  private versionRead = -1;
  private reads = { wanted: 0, done: 0 };
  /** Answered in another tab. They stay on screen until this tab has read what became of them. */
  private landed: Waiting[] = [];
  private poll?: ReturnType<typeof setTimeout>;
  private pollWait = FIRST_POLL_MILLISECONDS;

  constructor(
    private readonly config: Config,
    private readonly sheet: Sheet,
    changed: () => void,
  ) {
    super(config, changed);
    this.lease = new LeaseKeeper(config);
  }

  get pending(): Effect[] {
    const here = this.outbox.waiting.filter(({ decision }) => decision.page === this.config.page);
    return [...this.landed, ...here].sort((a, b) => a.order - b.order).map(({ effect }) => effect);
  }

  /** Whether the sheet may lack something that the server is known to have. */
  get isStale(): boolean {
    return this.reads.done < this.reads.wanted;
  }

  start(embedded: Transcription): void {
    this.accept(embedded);
    this.changed();
    this.listen();
    this.run();
    this.renewLease();
    setInterval(() => document.hidden || this.renewLease(), CHECK_MILLISECONDS);
    addEventListener("focus", () => this.renewLease().then(() => this.run()));
    addEventListener("pagehide", () => this.lease.release());
    // A page that comes back from the browser's cache has missed all that the other tabs did to the outbox.
    addEventListener("pageshow", (event) => event.persisted && location.reload());
  }

  refresh(): Promise<void> {
    this.reads.wanted++;
    return this.run();
  }

  protected override decidedElsewhere(record: Waiting, isAnswered: boolean): void {
    if (record.decision.page !== this.config.page) return;
    if (isAnswered) {
      this.landed.push(record);
      this.refresh();
    } else this.editsElsewhere++;
  }

  protected override answered({ pages, results }: Answer, decisions: Decision[]): void {
    const part = pages[this.config.page];
    if (part) this.sheet.update(part);
    if (this.landed.length) {
      // Or the older decisions would hide what these did.
      const isAnswered = ({ decision }: Waiting) =>
        decision.page === this.config.page && decisions.some(({ id }) => id === decision.id);
      this.landed.push(...this.outbox.waiting.filter(isAnswered));
      this.reads.wanted++;
    }
    if (results.some(({ status }) => status !== "saved") || decisions.some(({ kind }) => kind === "blank")) {
      this.reads.wanted++;
    }
    this.pollWait = FIRST_POLL_MILLISECONDS;
    this.watchMachine();
  }

  protected override async exchange(): Promise<boolean> {
    if (await super.exchange()) return true;
    if (!this.isStale) return false;
    const [{ wanted }, landed] = [this.reads, this.landed.length];
    const url = `${this.config.urls.transcription}?since=${this.versionRead}`;
    const answer = await getJson<Transcription | { unchanged: true }>(url);
    if ("page" in answer) this.accept(answer);
    else this.watchMachine();
    this.reads.done = wanted;
    this.landed.splice(0, landed);
    return true;
  }

  private accept(whole: Transcription): void {
    this.sheet.replace(whole);
    this.versionRead = whole.page.version;
    this.watchMachine();
  }

  /** Ever less often, since the workers may be down. */
  private watchMachine(): void {
    clearTimeout(this.poll);
    if (this.sheet.facts.status !== "unread" && !this.sheet.facts.aligning) return;
    this.poll = setTimeout(() => this.refresh(), this.pollWait);
    this.pollWait = Math.min(this.pollWait * 1.2, CHECK_MILLISECONDS);
  }

  private async renewLease(): Promise<void> {
    const lease = await this.lease.renew();
    if (!lease) return;
    this.holder = lease.mine ? null : lease.holder;
    if (lease.version > this.versionRead) await this.refresh();
    this.changed();
  }
}
