import type { Box } from "./boxes";
import { type Caret, caretIn, carried, collapsed, covering, type Range, rangeOf, type Selection } from "./caret";
import { reasonsForDoubt } from "./doubt";
import type { Config, Glyph } from "./protocol";
import { type Details, type Edit, stepFor } from "./saving/decisions";
import { Journal } from "./saving/journal";
import type { Outbox } from "./saving/outbox";
import { Sync } from "./saving/sync";
import { type Line, type Region, Sheet, type Shown } from "./sheet";
import { Sight } from "./sight";

export type View = "text" | "glyphs";
export type Tab = "tools" | "tags" | "layout" | "layers" | "guidelines" | "comments" | "history";
export type DialogName = "help" | "send_back" | "dispute";
/** What a drag on the scan makes. The last two give the caret's line or region a new outline. */
export type Tool = "box" | "line" | "region" | "lineOutline" | "regionOutline";

/** What is on screen, apart from the page's own data. */
export interface Screen {
  view: View;
  tab: Tab;
  dialog: DialogName | null;
  reviewing: boolean;
  /** Whether the text view shows what the machine suggested beside what people made of it. */
  comparing: boolean;
  tool: Tool | null;
  boxesHidden: boolean;
  /** Degrees clockwise, on top of the region's own turn. */
  rotation: number;
  /** A CSS filter for the scan and its close-ups. */
  contrast: string;
  conflictsPutOff: boolean;
  /** What is typed and not yet part of the text: the reading field's content, or letters that are not yet a kana. */
  typed: string;
  /** Roman letters stay as they are, and do not become kana. */
  latin: boolean;
  /** A box that is being drawn, or dragged when it has a glyph's id. */
  draft: { id?: string; box: Box } | null;
  /** The machine has been asked to read a line or region. */
  isReading: boolean;
  /** A layer has text that is not yet in the outbox. */
  isWriting: boolean;
  guideStep: number | null;
  message: string;
}

/** What a run of typing remembers. Moving the caret ends it. */
export interface Run {
  /** Just deleted or typed over. What is typed next takes their ids, and so their boxes. */
  erased: Shown[];
  /** The span that a command opened for typing, and that Enter leaves. */
  opened?: string;
}

/** The one open page: its text, the selection, and the way from a wish to a saved decision. */
export class Editor {
  readonly sheet: Sheet;
  readonly outbox: Outbox;
  readonly sync: Sync;
  readonly journal: Journal;
  readonly sight: Sight;
  readonly screen: Screen = {
    view: "text",
    tab: "tools",
    dialog: null,
    reviewing: false,
    comparing: false,
    tool: null,
    boxesHidden: false,
    rotation: 0,
    contrast: "none",
    conflictsPutOff: false,
    typed: "",
    latin: false,
    draft: null,
    isReading: false,
    isWriting: false,
    guideStep: null,
    message: "",
  };
  readonly visited = new Set<string>();
  selection = collapsed({ line: "", index: 0, after: null, spans: [] });
  /** Counts the moves of the selection that the views should scroll to. */
  moves = 0;
  run: Run | null = null;
  private selectedId: string | null = null;
  private hasOpened = false;
  private readonly listeners = new Set<() => void>();
  private isDirty = false;

  constructor(readonly config: Config) {
    this.sheet = new Sheet(config.horizontal);
    this.sync = new Sync(config, this.sheet, () => this.recompose());
    this.outbox = this.sync.outbox;
    this.journal = new Journal(this.sheet, this.sync);
    this.sight = new Sight(this.sheet);
    if (config.show_guide && config.can_edit) this.screen.guideStep = 0;
  }

  /** The glyph in hand: the first that is selected, or one beside the caret. */
  get selected(): Shown | undefined {
    return this.sheet.glyph(this.selectedId);
  }

  get caret(): Caret {
    return this.selection.head;
  }

  get range(): Range {
    return rangeOf(this.selection, this.sheet);
  }

  get line(): Line {
    return (this.sheet.line(this.caret.line) ?? this.sheet.lines[0]) as Line;
  }

  get region(): Region {
    return this.sheet.regionOf(this.line);
  }

  /** Degrees clockwise by which the scan is turned, so that the region under the caret stands upright. */
  get rotation(): number {
    return (this.region.turn + this.screen.rotation) % 360;
  }

  /** What Enter confirms: the line, of which the glyph view takes the main text and the ruby separately. */
  get passage(): Shown[] {
    const { selected } = this;
    if (this.screen.view === "text") return this.line.glyphs;
    return (selected && this.sheet.passages.find((glyphs) => glyphs.includes(selected))) ?? [];
  }

  get isFinished(): boolean {
    const { blank, glyphs } = this.sheet;
    return glyphs.length ? !glyphs.some(this.isOpen) : Boolean(blank);
  }

  /** Whether to offer the glyph to this person. What their confirmation does is for the server to say. */
  isOpen = (glyph: Shown): boolean => {
    const { can_edit, can_curate, user } = this.config;
    if (!can_edit || glyph.state === "verified" || (glyph.pending && glyph.pending !== "change")) return false;
    if (glyph.state === "disputed") return can_curate;
    if (glyph.state === "suggested") return glyph.flag !== "sent_back" || glyph.objector !== user;
    return this.screen.reviewing && this.isOthersWork(glyph);
  };

  isOthersWork = (glyph: Glyph): boolean => glyph.state === "confirmed" && glyph.author !== this.config.user;

  isDoubtful = (glyph: Shown): boolean => this.isOpen(glyph) && reasonsForDoubt(glyph).length > 0;

  needsVisit = (glyph: Shown): boolean => this.isDoubtful(glyph) && !(glyph.text && this.visited.has(glyph.id));

  /** Returns the way to stop. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  show(change: Partial<Screen> = {}): void {
    Object.assign(this.screen, change);
    if (this.isDirty) return;
    this.isDirty = true;
    queueMicrotask(() => {
      this.isDirty = false;
      for (const listener of [...this.listeners]) listener();
    });
  }

  select(wanted: Pick<Glyph, "id"> | undefined): void {
    const glyph = this.sheet.glyph(wanted?.id);
    if (!glyph) return;
    const line = this.sheet.lineOf(glyph);
    const index = line.glyphs.indexOf(glyph);
    this.place(covering(line, index, index + 1), glyph);
  }

  place(selection: Selection, inHand?: Pick<Glyph, "id">, run: Run | null = null): void {
    if (this.run && !run) this.journal.endBurst();
    this.selection = selection;
    this.selectedId = (inHand ?? this.glyphAtCaret())?.id ?? null;
    if (this.selectedId) this.visited.add(this.selectedId);
    this.run = run;
    this.moves++;
    this.show({ typed: "", message: "" });
  }

  /** `pause` is for typing: see `Journal.record`. */
  decide(edits: Edit[], details: Details = {}, pause = 0): void {
    const { kind, lines = [], regions = [] } = details;
    const isEmpty = !(edits.length || lines.length || regions.length) && (!kind || kind === "type");
    if (!this.config.can_edit || isEmpty) return;
    const step = stepFor(edits, details, this.sheet, this.config);
    // Whoever gives a glyph its text has seen it.
    step.after.glyphs.forEach((glyph, index) => {
      const [edit, old] = [edits[index], step.before.glyphs[index]];
      if (edit?.to?.text && (old?.deleted || old?.text !== glyph.text)) this.sight.add(glyph, 0);
    });
    this.journal.record({ ...step, selection: this.selection }, pause);
    this.screen.message = "";
    this.keepPlace();
  }

  /** Sends all that waits, without the pause for more typing. Resolves to whether the server has it. */
  async save(): Promise<boolean> {
    this.journal.endBurst();
    await this.sync.run();
    if (!this.sync.trouble) await this.sync.run(); // The first may have been ending already.
    return !this.outbox.waiting.length;
  }

  reverse(direction: "undo" | "redo"): void {
    const entry = this.journal.reverse(direction, this.selection);
    if (!entry) return;
    const [anchor, head] = [entry.selection.anchor, entry.selection.head].map((each) => carried(each, this.sheet));
    if (anchor && head) this.place({ anchor, head });
    this.keepPlace();
  }

  recompose(): void {
    this.sheet.compose(this.sync.pending);
    if (!this.hasOpened) this.open();
    this.keepPlace();
  }

  private keepPlace(): void {
    const { sheet, selection } = this;
    const first = caretIn(sheet.lines[0] as Line, 0);
    const head = carried(selection.head, sheet) ?? carried(selection.anchor, sheet) ?? first;
    const anchor = carried(selection.anchor, sheet) ?? head;
    if (head !== selection.head || anchor !== selection.anchor) this.selection = { anchor, head };
    // Not a visit: the person did not ask for this glyph.
    if (!this.selected) this.selectedId = this.glyphAtCaret()?.id ?? null;
    const { selected } = this;
    if (selected && this.screen.view === "glyphs") {
      const index = sheet.lineOf(selected).glyphs.indexOf(selected);
      this.selection = covering(sheet.lineOf(selected), index, index + 1);
    }
    this.show();
  }

  private glyphAtCaret(): Shown | undefined {
    const [from] = this.range;
    const glyphs = this.sheet.line(from.line)?.glyphs ?? [];
    return glyphs[from.index] ?? glyphs.at(-1);
  }

  private open(): void {
    const { glyphs } = this.sheet;
    // Suggestions that arrive later open the page again, unless the person has begun without them.
    this.hasOpened = glyphs.length > 0;
    if (!glyphs.length || this.journal.last) return;
    this.screen.reviewing =
      this.config.mode === "review" ||
      (glyphs.some(this.isOthersWork) && glyphs.every((glyph) => glyph.state !== "suggested"));
    this.screen.comparing = this.screen.reviewing;
    const line = this.sheet.lineOf(glyphs.find(this.isOpen) ?? (glyphs[0] as Shown));
    const isTextView = this.screen.view === "text";
    const focus = this.sheet.glyph(this.config.focus) ?? line.glyphs.find(this.isDoubtful);
    if (focus && (!isTextView || focus.id === this.config.focus)) this.select(focus);
    else this.place(collapsed(caretIn(line, 0)));
  }
}
