import { type Box, centre, corners, onPage } from "../boxes";
import type { Config, Content } from "../protocol";

const OVERVIEW_SIDE = 1400;
const CLOSE_UP_SIDE = 320;

interface Props {
  shape: Pick<Content, "box" | "outline">;
  config: Config;
  /** Also fetch the region at full sharpness. */
  sharp?: boolean;
}

/** A glyph in its surroundings. It is cut from one picture of the page, so it shows at once, and offline. */
export function Crop({ shape: { box, outline }, config, sharp }: Props) {
  const side = Math.max(box[2], box[3]) * 1.45;
  const [x, y] = centre(box);
  const view: Box = [x - side / 2, y - side / 2, side, side];
  const region = onPage(view, config);
  const picture = ([left, top, width, height]: Box, most: number) => {
    const fit = Math.min(most, Math.max(width, height));
    const href = `${config.image_service}/${left},${top},${width},${height}/!${fit},${fit}/0/default.jpg`;
    return <image key={href} href={href} x={left} y={top} width={width} height={height} preserveAspectRatio="none" />;
  };
  return (
    <svg class="crop" viewBox={view.join(" ")} aria-hidden="true">
      {picture([0, 0, config.width, config.height], OVERVIEW_SIDE)}
      {sharp && picture(region, CLOSE_UP_SIDE)}
      <polygon points={(outline ?? corners(box)).join(" ")} />
    </svg>
  );
}
