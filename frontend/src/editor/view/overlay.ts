import { type Box, corners, grown, type Point, union } from "../boxes";
import type { Editor } from "../editor";
import type { Shown } from "../sheet";
import { projected, type Viewer } from "./viewer";

// These lie on the scan, which is light in both themes.
const INDIGO = "#24487a";
const VERMILION = "#c2381f";
const GREEN = "#2c6539";
const PAPER = "#fffdf8";

type Project = (point: Point) => Point;

/** Draws the boxes over the scan. One canvas stays quick with thousands of them. */
export class Overlay {
  private readonly pen: CanvasRenderingContext2D;
  private readonly serif = getComputedStyle(document.documentElement).getPropertyValue("--serif");

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly viewer: Viewer,
    private readonly editor: Editor,
  ) {
    this.pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  }

  draw(): void {
    this.clear();
    const { sheet, screen, selected, passage } = this.editor;
    if (!this.viewer.isOpen) return;
    const project = this.viewer.projection();
    // Tells browser tests where the page lies.
    this.canvas.dataset.view = JSON.stringify([project([0, 0]), project([1, 0])]);
    if (screen.boxesHidden) return;
    const band = selected && projected(passage.map((glyph) => glyph.box).reduce(union), project);
    if (band) this.fill(grown(band, 4), "#f2c14e38");
    for (const glyph of sheet.glyphs) if (glyph !== selected) this.drawGlyph(glyph, project);
    if (band) for (const glyph of passage) this.drawReading(glyph, projected(glyph.box, project), band);
    const draft = screen.draft && projected(screen.draft.box, project);
    if (selected && !screen.draft?.id) this.drawSelection(projected(selected.box, project));
    if (selected?.outline && !draft) this.stroke(selected.outline.map(project), INDIGO, 1.5);
    if (draft) this.drawSelection(draft);
  }

  private clear(): void {
    const { canvas, pen } = this;
    const { x, y } = this.viewer.dragon.viewport.getContainerSize();
    const [width, height] = [Math.round(x * devicePixelRatio), Math.round(y * devicePixelRatio)];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, x, y);
  }

  private drawGlyph(glyph: Shown, project: Project): void {
    const box = projected(glyph.box, project);
    const shape = glyph.outline?.map(project) ?? corners(box);
    // Ruby keeps its doubts to itself until its turn comes.
    const isQuiet = glyph.role === "ruby" && this.editor.selected?.role !== "ruby";
    if ((this.editor.isDoubtful(glyph) && !isQuiet) || glyph.state === "disputed") {
      this.stroke(shape, VERMILION, 1.75, [5, 3]);
      if (glyph.doubtful_cut) this.drawCut(glyph.box, project);
    } else if (glyph.state === "suggested" || this.editor.isOpen(glyph)) this.stroke(shape, `${INDIGO}90`, 1);
    else this.stroke(shape, `${GREEN}55`, 1);
  }

  private drawCut([x, y, width, height]: Box, project: Project): void {
    const edge: Box = this.editor.config.horizontal
      ? [x + width, y - height / 5, 0, height * 1.4]
      : [x - width / 5, y + height, width * 1.4, 0];
    this.fill(grown(projected(edge, project), 1.5), VERMILION);
  }

  /** Beside the line, so that the eye need not leave the scan to compare. Main text and ruby never hide each other. */
  private drawReading(glyph: Shown, [x, y, width, height]: Box, band: Box): void {
    if (!glyph.text) return;
    const { pen } = this;
    const size = Math.max(14, Math.min(30, typicalSize(this.editor) * this.viewer.scale * 0.66));
    const isColumn = this.editor.config.horizontal === (this.viewer.dragon.viewport.getRotation() % 180 !== 0);
    const isRuby = glyph.role === "ruby";
    const [left, top] = isColumn
      ? [isRuby ? band[0] + band[2] + 7 : band[0] - size - 7, y + (height - size) / 2]
      : [x + (width - size) / 2, isRuby ? band[1] - size - 7 : band[1] + band[3] + 7];
    const isSelected = glyph === this.editor.selected;
    this.fill(grown([left, top, size, size], 2), isSelected ? INDIGO : `${PAPER}f0`);
    pen.font = `500 ${size}px ${this.serif}`;
    pen.textAlign = "center";
    pen.textBaseline = "middle";
    pen.fillStyle = isSelected ? PAPER : this.editor.isDoubtful(glyph) ? VERMILION : "#26221d";
    pen.fillText(glyph.text, left + size / 2, top + size * 0.54, size);
  }

  private drawSelection(box: Box): void {
    const frame = corners(grown(box, 1));
    this.stroke(frame, PAPER, 5);
    this.stroke(frame, INDIGO, 2.5);
    if (this.editor.config.can_edit) for (const [x, y] of frame) this.fill([x - 3.5, y - 3.5, 7, 7], INDIGO);
  }

  private stroke(shape: Point[], colour: string, lineWidth: number, dashes: number[] = []): void {
    const { pen } = this;
    pen.strokeStyle = colour;
    pen.lineWidth = lineWidth;
    pen.setLineDash(dashes);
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

/** The median glyph's longer side in the selected line, in page pixels. */
export function typicalSize({ line }: Editor): number {
  const sizes = line?.glyphs.map(({ box }) => Math.max(box[2], box[3])).sort((a, b) => a - b) ?? [];
  return sizes[Math.floor(sizes.length / 2)] ?? 1;
}
