import { type Box, centre, corners, forward, grown, type Point, sharedArea, union } from "../boxes";
import { glyphsIn } from "../caret";
import type { Editor } from "../editor";
import { type Boxed, boundsOf, hasBox, type Shown } from "../sheet";
import { isRuby } from "../spans";
import { typicalSize } from "./places";
import { projected, type Viewer } from "./viewer";

// These lie on the scan, which is light in both themes.
const INDIGO = "#24487a";
const VERMILION = "#c2381f";
const GREEN = "#2c6539";
const PAPER = "#fffdf8";
const GAP = 9;
/** How far the strip of readings and the selection's handles can lie from their line, in screen pixels. */
const LINE_REACH = 48;

interface Stroke {
  colour: string;
  width: number;
  dashes: number[];
}

const FRAMES = {
  done: { colour: `${GREEN}48`, width: 1, dashes: [] },
  open: { colour: `${INDIGO}80`, width: 1, dashes: [] },
  doubtful: { colour: VERMILION, width: 2, dashes: [5, 3] },
} satisfies Record<string, Stroke>;

type Project = (point: Point) => Point;

/** Draws the boxes over the scan. One canvas stays quick with thousands of them, if a key redraws only its part. */
export class Overlay {
  private readonly pen: CanvasRenderingContext2D;
  private readonly serif = getComputedStyle(document.documentElement).getPropertyValue("--serif");
  private drawn = { setting: "", glyphs: new Set<Boxed>(), inHand: [] as Box[] };

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly viewer: Viewer,
    private readonly editor: Editor,
  ) {
    // Keeps the canvas off the graphics card: hundreds of thin paths are slow on weak or emulated ones.
    this.pen = canvas.getContext("2d", { willReadFrequently: true }) as CanvasRenderingContext2D;
  }

  draw(): void {
    if (!this.viewer.isOpen) return;
    const project = this.viewer.projection();
    // Tells browser tests where the page lies.
    this.canvas.dataset.view = JSON.stringify([project([0, 0]), project([1, 0])]);
    this.fitCanvas();
    const stale = this.takeStaleArea(project);
    if (!stale) return;
    this.pen.save();
    this.clearAndClip(stale);
    if (!this.editor.screen.boxesHidden) this.drawWithin(stale, project);
    this.pen.restore();
  }

  private drawWithin(area: Box, project: Project): void {
    const { screen, selected } = this.editor;
    const isGlyphView = screen.view === "glyphs";
    const [line, ...chosen] = this.inHand().map((box) => box && projected(box, project));
    this.drawLayout(project);
    if (line) this.fill(grown(line, 4), "#f2c14e38");
    for (const box of chosen) if (box && chosen.length > 1) this.fill(box, `${INDIGO}30`);
    if (isGlyphView) this.drawFrames(area, project);
    if (line && isGlyphView) this.drawReadings(line, project);
    const draft = screen.draft && projected(screen.draft.box, project);
    if (hasBox(selected) && !screen.draft?.id) this.drawSelection(projected(selected.box, project));
    if (selected?.outline && !draft && isGlyphView) this.stroke(selected.outline.map(project), INDIGO, 1.5);
    if (draft) this.drawSelection(draft);
  }

  /** The caret's line, where it is known, and then the selected glyphs. */
  private inHand(): (Box | undefined)[] {
    const { screen, line, passage, range, sheet } = this.editor;
    const band = boundsOf(screen.view === "glyphs" ? { ...line, outline: null, glyphs: passage } : line);
    return [
      band,
      ...glyphsIn(range, sheet)
        .filter(hasBox)
        .map(({ box }) => box),
    ];
  }

  /** Regions where there is more than one, and lines that wait for their text. All of both while the layout is open. */
  private outlines(): { box: Box; label?: string; isCurrent?: boolean }[] {
    const { sheet, screen, region } = this.editor;
    const showsAll = screen.tab === "layout" || Boolean(screen.tool && screen.tool !== "box");
    const regions = showsAll || sheet.regions.length > 1 ? sheet.regions : [];
    const labelled = regions.map((each, index) => ({
      box: boundsOf(each),
      label: `${index + 1}`,
      isCurrent: each.id === region.id,
    }));
    const lines = sheet.lines
      .filter(({ glyphs }) => showsAll || !glyphs.length)
      .map((line) => ({ box: boundsOf(line) }));
    return [...labelled, ...lines].flatMap(({ box, ...rest }) => (box ? [{ box, ...rest }] : []));
  }

  private drawLayout(project: Project): void {
    for (const { box, label, isCurrent } of this.outlines()) {
      const frame = grown(projected(box, project), label ? 6 : 0);
      this.stroke(corners(frame), label ? GREEN + (isCurrent ? "" : "70") : `${INDIGO}80`, isCurrent ? 2 : 1);
      if (!label) continue;
      const tag: Box = [frame[0] + frame[2] - 20, frame[1], 20, 20];
      this.fill(tag, GREEN);
      this.write(label, grown(tag, -3), PAPER);
    }
  }

  private fitCanvas(): void {
    const { canvas } = this;
    const { x, y } = this.viewer.dragon.viewport.getContainerSize();
    const [width, height] = [Math.round(x * devicePixelRatio), Math.round(y * devicePixelRatio)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  }

  /** All that may look different since the last drawing: the line in hand, then and now, and any glyph that changed. */
  private takeStaleArea(project: Project): Box | null {
    const { canvas, drawn: before } = this;
    const { screen, sheet, selected } = this.editor;
    const view = [canvas.dataset.view, canvas.width, canvas.height, devicePixelRatio];
    const setting = JSON.stringify([
      view,
      screen.view,
      screen.boxesHidden,
      screen.reviewing,
      selected && isRuby(selected),
      this.outlines(),
    ]);
    const inHand = [...this.inHand(), selected?.box, screen.draft?.box].filter((box): box is Box => Boolean(box));
    const glyphs = new Set(screen.view === "glyphs" ? sheet.glyphs.filter(hasBox) : []);
    this.drawn = { setting, glyphs, inHand };
    if (setting !== before.setting) return [0, 0, canvas.width / devicePixelRatio, canvas.height / devicePixelRatio];
    const gone = [...before.glyphs].filter((glyph) => !glyphs.has(glyph));
    const come = [...glyphs].filter((glyph) => !before.glyphs.has(glyph));
    const boxes = [...before.inHand, ...inHand, ...[...gone, ...come].map(({ box }) => box)];
    return boxes.length ? grown(projected(boxes.map(withCut).reduce(union), project), LINE_REACH) : null;
  }

  /** On the canvas's own pixels, so that no seam shows. */
  private clearAndClip(area: Box): void {
    const { pen } = this;
    const pixels = area.map((length) => Math.round(length * devicePixelRatio)) as [...Box];
    pen.clearRect(...pixels);
    pen.beginPath();
    pen.rect(...pixels);
    pen.clip();
    pen.scale(devicePixelRatio, devicePixelRatio);
  }

  /** A style at a time, and plain rectangles on whole pixels: a canvas is many times quicker at those. */
  private drawFrames(area: Box, project: Project): void {
    const { sheet, selected } = this.editor;
    const region = projected(grown(area, 4), ([x, y]) => this.viewer.toPage({ x, y }));
    const inSight = sheet.glyphs
      .filter(hasBox)
      .filter((glyph) => glyph !== selected && sharedArea(withCut(glyph.box), region) > 0)
      .map((glyph) => ({ glyph, box: projected(glyph.box, project), frame: this.frameOf(glyph) }));
    for (const style of Object.values(FRAMES)) {
      this.takePen(style);
      const inset = style.width / 2;
      for (const { glyph, box } of inSight.filter(({ frame }) => frame === style)) {
        const [left, top, width, height] = box.map(Math.round) as [...Box];
        if (glyph.outline) this.trace(glyph.outline.map(project));
        else this.pen.strokeRect(left - inset, top - inset, width + style.width, height + style.width);
        if (style === FRAMES.doubtful && glyph.doubtful_cut) this.drawCut(glyph.box, project);
      }
    }
  }

  private frameOf(glyph: Shown): Stroke {
    // Ruby keeps its doubts to itself until its turn comes.
    const isQuiet = isRuby(glyph) && !this.editor.passage.some(isRuby);
    if ((!isQuiet && this.editor.isDoubtful(glyph)) || glyph.state === "disputed") return FRAMES.doubtful;
    return (glyph.state === "suggested" && glyph.pending !== "confirm") || this.editor.isOpen(glyph)
      ? FRAMES.open
      : FRAMES.done;
  }

  private drawCut([x, y, width, height]: Box, project: Project): void {
    const [dx, dy] = forward(this.editor.region);
    const edge: Box = dx
      ? [x + (dx > 0 ? width : 0), y - height / 5, 0, height * 1.4]
      : [x - width / 5, y + (dy > 0 ? height : 0), width * 1.4, 0];
    this.fill(grown(projected(edge, project), 1.5), VERMILION);
  }

  /** On a strip beside the line, so that the eye need not leave the scan. Main text and ruby never hide each other. */
  private drawReadings([x, y, width, height]: Box, project: Project): void {
    const { passage, region, screen } = this.editor;
    const size = Math.max(14, Math.min(30, typicalSize(this.editor) * this.viewer.scale * 0.66));
    const isColumn = region.horizontal === (screen.rotation % 180 !== 0);
    const strip: Box = isColumn
      ? [passage.some(isRuby) ? x + width + GAP : x - size - GAP, y, size, height]
      : [x, passage.some(isRuby) ? y - size - GAP : y + height + GAP, width, size];
    this.fill(grown(strip, 4), "#26221d30");
    this.fill(grown(strip, 3), PAPER);
    for (const glyph of passage.filter(hasBox)) {
      const [middleX, middleY] = project(centre(glyph.box));
      const [left, top] = isColumn ? [strip[0], middleY - size / 2] : [middleX - size / 2, strip[1]];
      this.drawReading(glyph, [left, top, size, size]);
    }
  }

  private drawReading(glyph: Shown, cell: Box): void {
    const isSelected = glyph === this.editor.selected;
    if (isSelected) this.fill(grown(cell, 2), INDIGO);
    this.write(glyph.text, cell, isSelected ? PAPER : this.editor.isDoubtful(glyph) ? VERMILION : "#26221d");
  }

  private write(text: string, [left, top, size]: Box, colour: string): void {
    const { pen } = this;
    pen.font = `500 ${size}px ${this.serif}`;
    pen.textAlign = "center";
    pen.textBaseline = "middle";
    pen.fillStyle = colour;
    pen.fillText(text, left + size / 2, top + size * 0.54, size);
  }

  private drawSelection(box: Box): void {
    const frame = corners(grown(box, 3));
    this.stroke(frame, PAPER, 5);
    this.stroke(frame, INDIGO, 2.5);
    if (this.editor.config.can_edit && this.editor.screen.view === "glyphs")
      for (const [x, y] of frame) this.fill([x - 3, y - 3, 6, 6], INDIGO);
  }

  private stroke(shape: Point[], colour: string, width: number): void {
    this.takePen({ colour, width, dashes: [] });
    this.trace(shape);
  }

  private takePen({ colour, width, dashes }: Stroke): void {
    this.pen.strokeStyle = colour;
    this.pen.lineWidth = width;
    this.pen.setLineDash(dashes);
  }

  private trace(shape: Point[]): void {
    const { pen } = this;
    pen.beginPath();
    for (const [x, y] of shape) pen.lineTo(x, y);
    pen.closePath();
    pen.stroke();
  }

  private fill(box: Box, colour: string): void {
    this.pen.fillStyle = colour;
    this.pen.beginPath();
    this.pen.roundRect(...box, 3);
    this.pen.fill();
  }
}

/** The mark of a doubtful cut is wider than its box. */
function withCut(box: Box): Box {
  return grown(box, Math.max(box[2], box[3]) / 5);
}
