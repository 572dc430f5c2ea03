const PREFIX = "fudeato:v1";

/**
 * Records that outlive the tab, and that all tabs share. Each has a key of its own in localStorage, so that tabs never
 * overwrite each other.
 */
export class Shelf<Item> {
  private readonly prefix: string;
  private readonly items = new Map<string, Item>();
  private readonly unstored = new Set<string>();

  constructor(name: string, user: number | null) {
    this.prefix = `${PREFIX}:${name}:${user}:`;
    for (const key of storedKeys().filter((key) => key.startsWith(this.prefix))) this.load(key);
  }

  static holdsAny(name: string): boolean {
    return storedKeys().some((key) => key.startsWith(`${PREFIX}:${name}:`));
  }

  /** Follows the other tabs. The listener gets the record that one of them took away, if it did. */
  watch(listener: (taken?: Item) => void): void {
    addEventListener("storage", ({ key }) => {
      if (!key?.startsWith(this.prefix)) return;
      const id = key.slice(this.prefix.length);
      const old = this.items.get(id);
      this.load(key);
      listener(this.items.has(id) ? undefined : old);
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

  remove(id: string): void {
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
      else this.items.delete(id);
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
