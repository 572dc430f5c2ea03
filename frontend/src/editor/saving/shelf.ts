const PREFIX = "fudeato:v1";

/**
 * Records that outlive the tab, and that all tabs share. Each has a key of its own in localStorage, so that tabs never
 * overwrite each other.
 */
export class Shelf<Item> {
  private readonly prefix: string;
  private readonly items = new Map<string, Item>();
  /** Of the records that are never put back, those that this tab has removed. */
  private readonly removed = new Set<string>();
  private readonly unstored = new Set<string>();

  constructor(name: string, user: number | null) {
    this.prefix = `${PREFIX}:${name}:${user}:`;
    for (const key of storedKeys().filter((key) => key.startsWith(this.prefix))) this.load(key);
  }

  static holdsAny(name: string): boolean {
    return storedKeys().some((key) => key.startsWith(`${PREFIX}:${name}:`));
  }

  /** Follows the other tabs. The listener gets each record that one of them put here or took away. */
  watch(listener: (item: Item, isTaken: boolean) => void): void {
    addEventListener("storage", ({ key, oldValue, newValue }) => {
      if (!key?.startsWith(this.prefix)) return;
      // The event may be old news: a record that came and went at once is already gone from the storage.
      const id = key.slice(this.prefix.length);
      if (newValue && !this.removed.has(id)) this.items.set(id, JSON.parse(newValue));
      else if (!newValue && !this.items.delete(id)) return;
      listener(JSON.parse(newValue ?? oldValue ?? "null"), !newValue);
    });
  }

  get all(): Item[] {
    return [...this.items.values()];
  }

  /** False while something is in memory alone, because the browser's storage is full or turned off. */
  get isSafe(): boolean {
    return this.unstored.size === 0;
  }

  get(id: string): Item | undefined {
    return this.items.get(id);
  }

  put(id: string, item: Item): void {
    this.items.set(id, item);
    try {
      localStorage.setItem(this.prefix + id, JSON.stringify(item));
      this.unstored.delete(id);
    } catch {
      this.unstored.add(id);
    }
  }

  remove(id: string, isFinal = false): void {
    if (isFinal) this.removed.add(id);
    this.items.delete(id);
    this.unstored.delete(id);
    try {
      localStorage.removeItem(this.prefix + id);
    } catch {} // Without storage there is nothing more to remove.
  }

  private load(key: string): void {
    const id = key.slice(this.prefix.length);
    try {
      const stored = localStorage.getItem(key);
      if (stored) this.items.set(id, JSON.parse(stored));
    } catch {} // A damaged record stays where it is, and must not keep the editor from opening.
  }
}

function storedKeys(): string[] {
  try {
    return Object.keys(localStorage);
  } catch {
    return [];
  }
}
