import type { Glyph } from "./protocol";

const SLACK_PIXELS = 3;

/** Which readings have been on the screen. Nothing else can be confirmed. */
export class Sight {
  /** The scrolling element of the view in use. Its lines have `data-line`, and its glyphs `data-glyph`. */
  pane: HTMLElement | null = null;
  private readonly seen = new Map<string, { text: string; since: number }>();

  constructor(
    private readonly find: {
      glyph(id?: string): Glyph | undefined;
      line(id?: string): { glyphs: Glyph[] } | undefined;
    },
  ) {}

  /** `milliseconds` rules out what came into sight too lately to have been read. */
  has({ id, text }: Glyph, milliseconds = 0): boolean {
    const seen = this.seen.get(id);
    return seen?.text === text && Date.now() - seen.since >= milliseconds;
  }

  add(glyph: Glyph, since = Date.now()): void {
    if (!this.has(glyph)) this.seen.set(glyph.id, { text: glyph.text, since });
  }

  look(): void {
    const { pane, find } = this;
    if (!pane?.checkVisibility({ visibilityProperty: true }) || document.hidden) return;
    const frame = pane.getBoundingClientRect();
    const [left, top] = [Math.max(0, frame.left), Math.max(0, frame.top)];
    const [right, bottom] = [Math.min(innerWidth, frame.right), Math.min(innerHeight, frame.bottom)];
    const isInside = (box: DOMRect) =>
      Math.max(left - box.left, top - box.top, box.right - right, box.bottom - bottom) <= SLACK_PIXELS;
    for (const line of pane.querySelectorAll<HTMLElement>("[data-line]")) {
      if (find.line(line.dataset.line)?.glyphs.every((glyph) => this.has(glyph))) continue;
      const box = line.getBoundingClientRect();
      if (box.right < left || box.left > right || box.bottom < top || box.top > bottom) continue;
      for (const element of line.querySelectorAll<HTMLElement>("[data-glyph]")) {
        const glyph = find.glyph(element.dataset.glyph);
        // The view may be a moment behind the sheet.
        if (glyph?.text === element.textContent && isInside(element.getBoundingClientRect())) this.add(glyph);
      }
    }
  }

  /** Keeps looking while the pane is scrolled. Returns the way to stop. */
  follow(pane: HTMLElement): () => void {
    const look = () => this.look();
    const sizes = new ResizeObserver(look);
    this.pane = pane;
    sizes.observe(pane);
    pane.addEventListener("scroll", look);
    document.addEventListener("visibilitychange", look);
    return () => {
      sizes.disconnect();
      document.removeEventListener("visibilitychange", look);
    };
  }
}
