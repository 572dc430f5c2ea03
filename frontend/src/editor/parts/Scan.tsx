import { useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../../shared/language";
import { forward } from "../boxes";
import type { Editor } from "../editor";
import { keepFocus } from "../focus";
import { onwardFrom } from "../navigation";
import { listenToGestures } from "../view/gestures";
import { Overlay } from "../view/overlay";
import { placeOnScan, typicalSize } from "../view/places";
import { Viewer } from "../view/viewer";
import { CommandButton, Icon, type IconName, type Props } from "./controls";

const CONTRASTS = ["none", "contrast(1.5) brightness(1.05)", "grayscale(1) brightness(1.1) contrast(2.6)"];

export function Scan({ editor }: Props) {
  const [tiles, boxes] = [useRef<HTMLDivElement>(null), useRef<HTMLCanvasElement>(null)];
  const viewer = useRef<Viewer>(null);
  const { contrast } = editor.screen;
  useLayoutEffect(() => {
    if (tiles.current && boxes.current) viewer.current = mount(editor, tiles.current, boxes.current);
  }, []);
  const tool = (icon: IconName, label: string, use: (viewer: Viewer) => void, pressed?: boolean) => (
    <button
      type="button"
      class="quiet"
      data-tool={icon}
      title={label}
      aria-label={label}
      aria-pressed={pressed}
      onMouseDown={keepFocus}
      onClick={() => viewer.current && use(viewer.current)}
    >
      <Icon name={icon} />
    </button>
  );
  const nextContrast = () => editor.show({ contrast: onwardFrom(CONTRASTS, contrast)[0] });
  const rotate = () => editor.show({ rotation: (editor.screen.rotation + 90) % 360 });
  return (
    <section class="scan" aria-label={say("Scan", "画像")}>
      <div class="tiles" ref={tiles} style={{ filter: contrast }} />
      <canvas class="boxes" ref={boxes} />
      <div class="scan-tools">
        {tool("zoomIn", say("Zoom in", "拡大"), (view) => view.zoomBy(1.5))}
        {tool("zoomOut", say("Zoom out", "縮小"), (view) => view.zoomBy(1 / 1.5))}
        {tool("whole", say("Whole page", "ページ全体"), (view) => view.showWholePage())}
        {tool("rotate", say("Rotate", "回転"), rotate)}
        {tool("contrast", say("Contrast", "コントラスト"), nextContrast, contrast !== "none")}
        <CommandButton editor={editor} name="hideBoxes" icon="hide" class="quiet" />
        {editor.config.can_edit && (
          <>
            {editor.screen.view === "glyphs" && <CommandButton editor={editor} name="draw" icon="draw" class="quiet" />}
            <CommandButton editor={editor} name="drawLine" icon="line" class="quiet" />
            <CommandButton editor={editor} name="drawRegion" icon="region" class="quiet" />
          </>
        )}
      </div>
    </section>
  );
}

function mount(editor: Editor, tiles: HTMLElement, boxes: HTMLCanvasElement): Viewer {
  const viewer = new Viewer(tiles, editor.config);
  const overlay = new Overlay(boxes, viewer, editor);
  let followed: string | undefined;
  let wasFinished = true;
  let frame = 0;
  const follow = () => {
    if (viewer.isOpen && editor.rotation !== viewer.rotation) {
      followed = undefined;
      viewer.rotateTo(editor.rotation);
    }
    const place = placeOnScan(editor);
    const subject = editor.selected?.id ?? editor.line.id;
    if (viewer.isOpen && place && subject !== followed) {
      followed = subject;
      viewer.reveal(place, typicalSize(editor), forward(editor.region));
    }
    const isFinished = editor.isFinished && editor.line.glyphs.length > 0;
    if (isFinished && !wasFinished) viewer.standBack();
    wasFinished = isFinished;
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => overlay.draw());
  };
  editor.subscribe(follow);
  viewer.dragon.addHandler("open", follow);
  viewer.dragon.addHandler("viewport-change", () => overlay.draw());
  viewer.dragon.addHandler("after-resize", follow);
  viewer.dragon.addOnceHandler("tile-drawn", () => performance.mark("scan-shown"));
  document.fonts.addEventListener("loadingdone", follow);
  listenToGestures(viewer, editor);
  return viewer;
}
