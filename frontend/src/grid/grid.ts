import { type Content, contentOf, type Decision, newId } from "../editor/protocol";
import { Sender } from "../editor/saving/sender";
import { withText } from "../editor/text/characters";
import { hasRomanLetters, meanings } from "../editor/text/typing";
import { RequestError } from "../shared/requests";
import { fetchRound, type GridConfig, isDoubtful, type Tile } from "./tiles";

const SHEET_SIZE = 60;
/** A tap that comes sooner than this after something has appeared was meant for what was there before. */
export const GLANCE_MILLISECONDS = 600;

interface Finished {
  sheet: Tile[];
  decisions: Decision[];
  count: number;
}

/** One character's glyphs, a sheet at a time. */
export class Grid {
  readonly sender: Sender;
  sheet: Tile[] = [];
  focused: Tile | null = null;
  isLoading = true;
  failure: RequestError | null = null;
  readonly finished: Finished[] = [];
  /** Readings typed for glyphs that turned out to be another character. */
  readonly readings = new Map<string, string>();
  /** What stands in each glyph's field, which may not be a reading yet. */
  readonly typed = new Map<string, string>();
  /** The sheet has only just come up, and can't be confirmed yet. */
  isFresh = false;
  private freshness?: ReturnType<typeof setTimeout>;
  private readonly ticks = new Map<string, boolean>();
  private readonly seen = new Set<string>();
  private upcoming: Tile[] = [];
  private next: string | null = "";

  constructor(
    readonly config: GridConfig,
    readonly changed: () => void,
  ) {
    this.sender = new Sender(config, changed);
  }

  get chosen(): Tile[] {
    return this.sheet.filter((tile) => this.isTicked(tile));
  }

  get confirmedCount(): number {
    return this.finished.reduce((sum, { count }) => sum + count, 0);
  }

  get remaining(): { count: number; more: boolean } {
    return { count: this.upcoming.length, more: this.next !== null };
  }

  /** Nobody can vouch for a picture that has not come. */
  hasPicture(tile: Tile): boolean {
    return this.seen.has(tile.id);
  }

  isTicked(tile: Tile): boolean {
    return this.hasPicture(tile) && (this.ticks.get(tile.id) ?? !isDoubtful(tile));
  }

  async start(): Promise<void> {
    this.sender.listen();
    addEventListener(
      "beforeunload",
      (event) => this.sheet.some(({ id }) => this.typed.get(id) || this.readings.has(id)) && event.preventDefault(),
    );
    await this.sender.run();
    await this.advance();
  }

  pictureCame(tile: Tile): void {
    this.seen.add(tile.id);
    this.changed();
  }

  focus(tile: Tile | null): void {
    this.focused = tile;
    this.changed();
  }

  tick(tiles: Tile[], ticked: boolean): void {
    for (const { id } of tiles) {
      this.ticks.set(id, ticked);
      if (!ticked) for (const given of [this.readings, this.typed]) given.delete(id);
    }
    this.changed();
  }

  reread(tile: Tile, text: string): void {
    if (text && text !== tile.text) this.readings.set(tile.id, text);
    else this.readings.delete(tile.id);
    this.tick([tile], Boolean(text));
  }

  /** Takes a reading as it is typed. Roman letters become kana, and until they can, the glyph is left unticked. */
  type(tile: Tile, typed: string): void {
    const text = meanings((hasRomanLetters(typed) ? typed.normalize("NFKC") : typed).trim())[0]?.join("") ?? "";
    this.reread(tile, hasRomanLetters(text) ? "" : text);
    this.typed.set(tile.id, typed);
    this.changed();
  }

  async confirm(): Promise<void> {
    if (this.isFresh || !this.sheet.length) return;
    const { chosen } = this;
    const decisions = [...new Set(chosen.map(({ page }) => page))].map((page): Decision => {
      const changes = chosen.filter((tile) => tile.page === page).map((tile) => this.changeOf(tile));
      return { id: newId(), page, kind: "edit", changes };
    });
    this.finished.push({ sheet: this.sheet, decisions, count: chosen.length });
    this.send(decisions);
    await this.advance();
  }

  undo(): void {
    const last = this.finished.pop();
    if (!last) return;
    this.send(last.decisions.map(({ id, page }) => ({ id: newId(), page, kind: "revert", reverts: id })));
    this.upcoming = [...this.sheet, ...this.upcoming];
    this.present(last.sheet);
  }

  async advance(): Promise<void> {
    this.sheet = [];
    this.failure = null;
    if (!this.upcoming.length && this.next !== null) await this.load(this.next);
    this.present(this.upcoming.splice(0, SHEET_SIZE));
  }

  private present(sheet: Tile[]): void {
    this.sheet = sheet;
    this.isFresh = true;
    clearTimeout(this.freshness);
    this.freshness = setTimeout(() => {
      this.isFresh = false;
      this.changed();
    }, GLANCE_MILLISECONDS);
    this.focus(null);
  }

  private send(decisions: Decision[]): void {
    for (const decision of decisions) this.sender.outbox.add({ decision, effect: { glyphs: [], lines: [] } });
    this.sender.run();
  }

  private async load(after: string): Promise<void> {
    this.isLoading = true;
    this.focus(null);
    try {
      ({ glyphs: this.upcoming, next: this.next } = await fetchRound(this.config, after));
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      this.failure = error;
    }
    this.isLoading = false;
  }

  private changeOf(tile: Tile) {
    const was = contentOf(tile);
    const text = this.readings.get(tile.id);
    const now: Content = text ? { ...was, ...withText(text) } : was;
    return { id: tile.id, was, now, confirm: true };
  }
}
