import { csrfToken, postJson } from "../../shared/requests";
import { type Config, type Lease, newId } from "../protocol";
import { Shelf } from "./shelf";

const LEASE_MILLISECONDS = 300_000;

interface OpenTab {
  id: string;
  page: number;
  at: number;
}

/** A person's tabs share one lease on a page, so only the last to close gives it up. */
export class LeaseKeeper {
  private readonly id = newId();

  constructor(private readonly config: Config) {}

  /** A lease stops no save, so a failure here can wait for the next round. */
  async renew(): Promise<Lease | null> {
    if (!this.config.can_edit) return null;
    this.openTabs().put(this.id, { id: this.id, page: this.config.page, at: Date.now() });
    return postJson<Lease>(this.config.urls.lease).catch(() => null);
  }

  release(): void {
    const tabs = this.openTabs();
    tabs.remove(this.id);
    if (!this.config.can_edit || tabs.all.some(({ page }) => page === this.config.page)) return;
    navigator.sendBeacon(this.config.urls.release, new URLSearchParams({ csrfmiddlewaretoken: csrfToken() }));
  }

  private openTabs(): Shelf<OpenTab> {
    const tabs = new Shelf<OpenTab>("tab", this.config.user);
    for (const { id, at } of tabs.all) if (at < Date.now() - LEASE_MILLISECONDS) tabs.remove(id);
    return tabs;
  }
}
