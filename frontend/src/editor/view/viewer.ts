import OpenSeadragon from "openseadragon";
import { type Box, between, centre, grown, onPage, type Point } from "../boxes";
import type { Config } from "../protocol";

/** Glyphs smaller than this on screen are zoomed to, unless the person has chosen a zoom. */
const LEGIBLE_PIXELS = 18;
const COMFORTABLE_PIXELS = 34;

/** The tiled scan, and the way between its pixels and the screen's. */
export class Viewer {
  readonly dragon: OpenSeadragon.Viewer;
  isOpen = false;
  rotation = 0;
  private hasChosenZoom = false;

  constructor(
    element: HTMLElement,
    private readonly config: Config,
  ) {
    forestallInlineStyle();
    this.dragon = OpenSeadragon({
      element,
      drawer: "canvas",
      tabIndex: -1,
      showNavigationControl: false,
      keyboardNavEnabled: false,
      animationTime: matchMedia("(prefers-reduced-motion)").matches ? 0 : 0.35,
      maxZoomPixelRatio: 4,
      minZoomImageRatio: 0.8,
      visibilityRatio: 0.6,
      immediateRender: true,
      tileRetryMax: 20,
      gestureSettingsMouse: { clickToZoom: false },
      gestureSettingsTouch: { dblClickToZoom: false },
      gestureSettingsPen: { clickToZoom: false },
    });
    this.dragon.addHandler("open", () => {
      this.isOpen = true;
    });
    for (const name of ["canvas-scroll", "canvas-pinch"] as const) {
      this.dragon.addHandler(name, () => {
        this.hasChosenZoom = true;
      });
    }
    const tileSource = new OpenSeadragon.IIIFTileSource({ ...config.image_info, version: 3 } as never);
    this.dragon.open({ tileSource });
    this.prefetchWholePage(tileSource);
  }

  /** OpenSeadragon asks for these tiles only some frames later, when the text has been laid out and painted. */
  private prefetchWholePage(source: OpenSeadragon.TileSource): void {
    const { x, y } = this.dragon.viewport.getContainerSize();
    const scale = devicePixelRatio * Math.min(x / this.config.width, y / this.config.height);
    const level = Math.max(0, Math.min(source.maxLevel, source.maxLevel + Math.floor(Math.log2(2 * scale))));
    const tiles = source.getNumTiles(level);
    for (let column = 0; column < tiles.x; column++) {
      for (let row = 0; row < tiles.y; row++) new Image().src = source.getTileUrl(level, column, row) as string;
    }
  }

  toPage({ x, y }: { x: number; y: number }): Point {
    const point = this.dragon.viewport.viewerElementToImageCoordinates(new OpenSeadragon.Point(x, y));
    return [point.x, point.y];
  }

  /** From page pixels to screen pixels, as the view stands now. */
  projection(): (point: Point) => Point {
    const at = (x: number) => this.dragon.viewport.imageToViewerElementCoordinates(new OpenSeadragon.Point(x, 0));
    const origin = at(0);
    const { x: cos, y: sin } = at(1000).minus(origin).divide(1000);
    return ([x, y]) => [origin.x + x * cos - y * sin, origin.y + x * sin + y * cos];
  }

  /** Screen pixels for one of the page's. */
  get scale(): number {
    const { viewport } = this.dragon;
    return viewport.viewportToImageZoom(viewport.getZoom());
  }

  zoomBy(factor: number): void {
    this.hasChosenZoom = true;
    this.dragon.viewport.zoomBy(factor).applyConstraints();
  }

  showWholePage(): void {
    this.hasChosenZoom = true;
    this.dragon.viewport.goHome();
  }

  /** Undoes the zooming that followed the work, but not the person's own. */
  standBack(): void {
    if (!this.hasChosenZoom) this.dragon.viewport.goHome();
  }

  rotateTo(degrees: number): void {
    const { viewport } = this.dragon;
    this.rotation = degrees;
    viewport.setRotation(degrees, true);
    viewport.goHome(true);
  }

  /** Moves only as far as it must, so that the page stays still while its glyphs are in sight. */
  reveal(box: Box, glyphSize: number, [dx, dy]: Point): void {
    const { viewport } = this.dragon;
    if (!this.hasChosenZoom && glyphSize * this.scale < LEGIBLE_PIXELS) {
      viewport.zoomTo(viewport.imageToViewportZoom(COMFORTABLE_PIXELS / glyphSize));
    }
    const bounds = viewport.viewportToImageRectangle(viewport.getBounds().getBoundingBox());
    const seen = grown([bounds.x, bounds.y, bounds.width, bounds.height], 1);
    const [x, y, width, height] = onPage(grown(box, glyphSize / 2), this.config);
    // Leaves more room for what comes next than for what was read.
    const [middleX, middleY] = centre(box);
    const ahead: Point = [middleX + (dx * seen[2]) / 4, middleY + (dy * seen[3]) / 4];
    // But none for what lies beyond the page's edge.
    const within = (value: number, span: number, size: number) =>
      Math.max(Math.min(span, size) / 2, Math.min(size - Math.min(span, size) / 2, value));
    const { width: pageWidth, height: pageHeight } = this.config;
    const middle = viewport.imageToViewportCoordinates(
      within(ahead[0], seen[2], pageWidth),
      within(ahead[1], seen[3], pageHeight),
    );
    const target = viewport.getCenter();
    if (x < seen[0] || x + width > seen[0] + seen[2]) target.x = middle.x;
    if (y < seen[1] || y + height > seen[1] + seen[3]) target.y = middle.y;
    if (!target.equals(viewport.getCenter())) viewport.panTo(target);
  }
}

export function projected([x, y, width, height]: Box, project: (point: Point) => Point): Box {
  return between(project([x, y]), project([x + width, y + height]));
}

/** OpenSeadragon adds a style element, which the site's policy forbids, unless it finds one. This one is inert. */
function forestallInlineStyle(): void {
  const standIn = document.createElementNS("urn:fudeato", "style");
  standIn.setAttribute("data-openseadragon-mobile-css", "");
  document.head.append(standIn);
}
