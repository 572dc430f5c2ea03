import OpenSeadragon from "openseadragon";
import { area, type Box, between, contains, grown, moved, type Point } from "../boxes";
import type { Editor } from "../editor";
import { keepDraft } from "../edits/boxes";
import { toStartOf } from "../edits/layout";
import { focusInput } from "../focus";
import { hasBox, smallestAt } from "../sheet";
import type { Viewer } from "./viewer";

// In screen pixels.
const REACH = { mouse: 6, touch: 14 };
const SHORTEST_DRAG = 7;

/** What a drag from some point would do. */
interface Grip {
  id?: string;
  cursor: string;
  boxAt(point: Point): Box;
}

/** A tap selects. A drag pans, unless it holds the selected box or draws. Two fingers only ever zoom. */
export function listenToGestures(viewer: Viewer, editor: Editor): void {
  const { dragon } = viewer;
  const fingers = new Set<number>();
  let drag: { grip: Grip; start: OpenSeadragon.Point } | null = null;
  const positionOf = (event: PointerEvent) => {
    const { left, top } = dragon.element.getBoundingClientRect();
    return new OpenSeadragon.Point(event.clientX - left, event.clientY - top);
  };
  const gripAt = (event: PointerEvent) =>
    viewer.isOpen ? gripFor(editor, viewer.toPage(positionOf(event)), event, viewer.scale) : null;
  const abandon = () => {
    drag = null;
    editor.show({ draft: null });
  };
  const on = (target: EventTarget, name: string, listener: (event: PointerEvent) => void) =>
    target.addEventListener(name, listener as EventListener, { capture: true });

  on(dragon.element, "pointerdown", (event) => {
    fingers.add(event.pointerId);
    const grip = fingers.size === 1 && event.button === 0 && gripAt(event);
    if (grip) drag = { grip, start: positionOf(event) };
    else abandon();
  });
  on(dragon.element, "pointermove", (event) => {
    if (!fingers.size) dragon.element.style.cursor = gripAt(event)?.cursor ?? "grab";
    if (!drag || (!editor.screen.draft && drag.start.distanceTo(positionOf(event)) < SHORTEST_DRAG)) return;
    editor.show({ draft: { id: drag.grip.id, box: drag.grip.boxAt(viewer.toPage(positionOf(event))) } });
  });
  on(window, "pointerup", (event) => {
    if (!fingers.delete(event.pointerId)) return;
    if (drag) keepDraft(editor);
    drag = null;
    setTimeout(focusInput); // After OpenSeadragon has taken the focus.
  });
  on(window, "pointercancel", (event) => fingers.delete(event.pointerId) && abandon());

  let wasHeld = false;
  dragon.addHandler("canvas-drag", (event) => {
    wasHeld = drag !== null;
    event.preventDefaultAction = wasHeld;
  });
  dragon.addHandler("canvas-drag-end", (event) => Object.assign(event, { preventDefaultAction: wasHeld }));
  dragon.addHandler("canvas-click", ({ quick, position }) => {
    if (quick && viewer.isOpen) selectAt(editor, viewer.toPage(position), REACH.mouse / viewer.scale);
  });
}

function selectAt(editor: Editor, point: Point, reach: number): void {
  const { glyphs, lines, regions } = editor.sheet;
  const within = (margin: number) => glyphs.filter(hasBox).filter(({ box }) => contains(grown(box, margin), point));
  const hit = within(0);
  const [glyph] = (hit.length ? hit : within(reach)).sort((a, b) => area(a.box) - area(b.box));
  if (glyph) editor.select(glyph);
  else if (editor.screen.view === "text") {
    const region = smallestAt(regions, point);
    toStartOf(editor, smallestAt(lines, point) ?? (region?.id === editor.region.id ? undefined : region?.lines[0]));
  }
}

function gripFor(editor: Editor, point: Point, event: PointerEvent, scale: number): Grip | null {
  const { selected, screen, config } = editor;
  const isTouch = event.pointerType === "touch";
  // A finger that only means to pan would otherwise drag a box along.
  if (!config.can_edit || screen.boxesHidden || (isTouch && !screen.tool)) return null;
  const reach = REACH[isTouch ? "touch" : "mouse"] / scale;
  const movesBoxes = screen.view === "glyphs" && (screen.tool ?? "box") === "box" && !event.shiftKey;
  if (movesBoxes && hasBox(selected) && contains(grown(selected.box, reach), point)) {
    return { id: selected.id, ...gripOnBox(selected.box, point, reach) };
  }
  return event.shiftKey || screen.tool ? { cursor: "crosshair", boxAt: (end) => between(point, end) } : null;
}

function gripOnBox(box: Box, [startX, startY]: Point, reach: number): Grip {
  const [x, y, width, height] = box;
  const [insideX, insideY] = [Math.min(reach, width / 4), Math.min(reach, height / 4)];
  const [west, east] = [startX < x + insideX, startX > x + width - insideX];
  const [north, south] = [startY < y + insideY, startY > y + height - insideY];
  const edges = `${north ? "n" : south ? "s" : ""}${west ? "w" : east ? "e" : ""}`;
  const boxAt = ([endX, endY]: Point): Box => {
    const [dx, dy] = [endX - startX, endY - startY];
    if (!edges) return moved(box, [dx, dy]);
    return between(
      [x + (west ? dx : 0), y + (north ? dy : 0)],
      [x + width + (east ? dx : 0), y + height + (south ? dy : 0)],
    );
  };
  return { cursor: edges ? `${edges}-resize` : "move", boxAt };
}
