import type { Box } from "./boxes";
import { reasonsForDoubt } from "./doubt";
import type { Config, Glyph } from "./protocol";
import { type Details, type Edit, reversal, type Step, stepFor } from "./saving/decisions";
import { Outbox } from "./saving/outbox";
import { Sync } from "./saving/sync";
import { type Line, Sheet, type Shown } from "./sheet";

export type Tab = "text" | "guidelines" | "comments" | "history";
export type DialogName = "help" | "retype" | "send_back" | "dispute";

/** What is on screen, apart from the page's own data. */
export interface Screen {
  tab: Tab;
  dialog: DialogName | null;
  reviewing: boolean;
  drawing: boolean;
  boxesHidden: boolean;
  /** Degrees clockwise. */
  rotation: number;
  /** A CSS filter for the scan and its close-ups. */
  contrast: string;
  conflictsPutOff: boolean;
  /** What stands in the reading field. */
  typed: string;
  /** A box that is being drawn, or dragged when it has a glyph's id. */
  draft: { id?: string; box: Box } | null;
  guideStep: number | null;
  message: string;
}

/** The one open page: its glyphs, the selection, and the way from a wish to a saved decision. */
export class Editor {
  readonly sheet = new Sheet();
  readonly outbox: Outbox;
  readonly sync: Sync;
  readonly screen: Screen = {
    tab: "text",
    dialog: null,
    reviewing: false,
    drawing: false,
    boxesHidden: false,
    rotation: 0,
    contrast: "none",
    conflictsPutOff: false,
    typed: "",
    draft: null,
    guideStep: null,
    message: "",
  };
  readonly visited = new Set<string>();
  readonly done: Step[] = [];
  readonly undone: Step[] = [];
  private selectedId: string | null = null;
  private hasOpened = false;
  private readonly listeners: (() => void)[] = [];
  private isDirty = false;

  constructor(readonly config: Config) {
    this.outbox = new Outbox(config.user);
    this.sync = new Sync(config, this.sheet, this.outbox, () => this.recompose());
    if (config.show_guide && config.can_edit) this.screen.guideStep = 0;
  }

  get selected(): Shown | undefined {
    return this.sheet.glyph(this.selectedId);
  }

  get line(): Line | undefined {
    return this.selected && this.sheet.lineOf(this.selected);
  }

  /** The selected line, or all the ruby of a column when some of it is selected. */
  get passage(): Shown[] {
    const { selected } = this;
    return (selected && this.sheet.passages.find((glyphs) => glyphs.includes(selected))) ?? [];
  }

  get isFinished(): boolean {
    const { blank, glyphs } = this.sheet;
    return Boolean(blank) || (glyphs.length > 0 && !glyphs.some(this.isOpen));
  }

  /** Whether the glyph waits for this person. */
  isOpen = (glyph: Glyph): boolean => {
    if (!this.config.can_edit || glyph.state === "verified") return false;
    if (glyph.state === "disputed") return this.config.can_curate;
    if (glyph.state === "suggested" || this.config.policy === "one_person") return true;
    return this.screen.reviewing && this.isOthersWork(glyph);
  };

  isOthersWork = (glyph: Glyph): boolean => glyph.state === "confirmed" && glyph.author !== this.config.user;

  isDoubtful = (glyph: Shown): boolean => this.isOpen(glyph) && reasonsForDoubt(glyph).length > 0;

  needsVisit = (glyph: Shown): boolean => this.isDoubtful(glyph) && !(glyph.text && this.visited.has(glyph.id));

  subscribe(listener: () => void): void {
    this.listeners.push(listener);
  }

  show(change: Partial<Screen> = {}): void {
    Object.assign(this.screen, change);
    if (this.isDirty) return;
    this.isDirty = true;
    queueMicrotask(() => {
      this.isDirty = false;
      for (const listener of this.listeners) listener();
    });
  }

  select(glyph: Pick<Glyph, "id"> | undefined): void {
    if (!glyph) return;
    this.selectedId = glyph.id;
    this.visited.add(glyph.id);
    this.show({ typed: "", message: "" });
  }

  decide(edits: Edit[], details: Details = {}): void {
    if (!this.config.can_edit || !(edits.length || Object.keys(details).length)) return;
    this.undone.length = 0;
    this.take(stepFor(edits, details, this.sheet, this.config), this.done);
  }

  undo(): void {
    this.reverse(this.done, this.undone);
  }

  redo(): void {
    this.reverse(this.undone, this.done);
  }

  recompose(): void {
    const place = this.selected ? this.sheet.glyphs.indexOf(this.selected) : 0;
    const here = this.outbox.waiting.filter(({ decision }) => decision.page === this.config.page);
    this.sheet.compose(here.map(({ effect }) => effect));
    const { glyphs } = this.sheet;
    if (!this.hasOpened && glyphs.length) this.open();
    // Not a visit: the person did not ask for this glyph.
    if (!this.selected) this.selectedId = (glyphs[place] ?? glyphs.at(-1))?.id ?? null;
    this.show();
  }

  private open(): void {
    const { glyphs, passages } = this.sheet;
    this.hasOpened = true;
    this.screen.reviewing =
      this.config.mode === "review" ||
      (glyphs.some(this.isOthersWork) && glyphs.every((glyph) => glyph.state !== "suggested"));
    const start = passages.find((passage) => passage.some(this.isOpen)) ?? glyphs;
    this.select(this.sheet.glyph(this.config.focus) ?? start.find(this.isDoubtful) ?? start[0]);
  }

  private reverse(from: Step[], to: Step[]): void {
    const step = from.pop();
    if (!step) return;
    this.take(reversal(step), to);
    this.select(step.before.glyphs.find((glyph) => !glyph.deleted));
  }

  private take(step: Step, pile: Step[]): void {
    pile.push(step);
    this.outbox.add(step.decision, step.after);
    this.screen.message = "";
    this.recompose();
    setTimeout(() => this.sync.run()); // The decision is already stored, so the screen can go first.
  }
}
