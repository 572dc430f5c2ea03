import { type Box, centre, corners, onPage } from "../boxes";
import type { Boxed } from "../sheet";
import type { Props } from "./controls";

const CLOSE_UP_SIDE = 320;

interface CropProps extends Props {
  shape: Pick<Boxed, "box" | "outline">;
  /** Also fetch the region at full sharpness. */
  sharp?: boolean;
}

/** A glyph in its surroundings. It is cut from one picture of the page, so it shows at once, and offline. */
export function Crop({ shape: { box, outline }, editor, sharp }: CropProps) {
  const { config, screen } = editor;
  const side = Math.max(box[2], box[3]) * 1.45;
  const [x, y] = centre(box);
  const view: Box = [x - side / 2, y - side / 2, side, side];
  const region = onPage(view, config);
  const fit = Math.min(CLOSE_UP_SIDE, Math.max(region[2], region[3]));
  const picture = (href: string, [left, top, width, height]: Box) => (
    <image key={href} href={href} x={left} y={top} width={width} height={height} preserveAspectRatio="none" />
  );
  return (
    <svg class="crop" viewBox={view.join(" ")} aria-hidden="true">
      <g transform={`rotate(${editor.rotation} ${x} ${y})`}>
        <g style={{ filter: screen.contrast }}>
          {picture(config.overview, [0, 0, config.width, config.height])}
          {sharp && picture(`${config.image_service}/${region}/!${fit},${fit}/0/default.jpg`, region)}
        </g>
        <polygon points={(outline ?? corners(box)).join(" ")} />
      </g>
    </svg>
  );
}
