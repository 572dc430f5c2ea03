const PREFIX = "fudeato:v1";

/** Records that outlive the tab. Each has a key of its own in localStorage, so that tabs never overwrite each other. */
export class Shelf<Item> {
  private readonly prefix: string;
  private readonly items = new Map<string, Item>();
  private readonly unstored = new Set<string>();

  constructor(name: string, user: number | null) {
    this.prefix = `${PREFIX}:${name}:${user}:`;
    for (const key of storedKeys().filter((key) => key.startsWith(this.prefix))) {
      this.items.set(key.slice(this.prefix.length), JSON.parse(localStorage.getItem(key) ?? "null"));
    }
  }

  static holdsAny(name: string): boolean {
    return storedKeys().some((key) => key.startsWith(`${PREFIX}:${name}:`));
  }

  get all(): Item[] {
    return [...this.items.values()];
  }

  /** False while something is in memory alone, because the browser's storage is full or turned off. */
  get isSafe(): boolean {
    return this.unstored.size === 0;
  }

  put(id: string, item: Item): void {
    this.items.set(id, item);
    try {
      localStorage.setItem(this.prefix + id, JSON.stringify(item));
    } catch {
      this.unstored.add(id);
    }
  }

  remove(id: string): void {
    if (this.items.delete(id) && !this.unstored.delete(id)) localStorage.removeItem(this.prefix + id);
  }
}

function storedKeys(): string[] {
  try {
    return Object.keys(localStorage);
  } catch {
    return [];
  }
}
