import type { Box } from "../editor/boxes";
import { SURE_ENOUGH } from "../editor/doubt";
import type { Glyph } from "../editor/protocol";
import { spanOf } from "../editor/spans";
import { getJson, postJson } from "../shared/requests";

export interface GridConfig {
  text: string;
  review: boolean;
  user: number;
  urls: Record<"glyphs" | "characters" | "likeness" | "decisions" | "login", string>;
}

export interface Tile extends Glyph {
  box: Box;
  page: number;
  place: string;
  url: string;
  image: string;
  context: { image: string; region: Box };
}

export interface Round {
  glyphs: Tile[];
  next: string | null;
}

/** The most typical glyphs first, so that the odd ones stand together at the end. */
export async function fetchRound({ urls, text }: GridConfig, after: string): Promise<Round> {
  const round = await getJson<Round>(`${urls.glyphs}&after=${after}`);
  if (round.glyphs.length < 2) return round;
  const ids = round.glyphs.map(({ id }) => id);
  const sorted = await postJson<{ glyphs: string[] }>(urls.likeness, { text, glyphs: ids }).catch(() => null);
  const ranks = new Map((sorted?.glyphs ?? ids).map((id, rank) => [id, rank]));
  const rankOf = ({ id }: Tile) => ranks.get(id) ?? ids.length;
  return { ...round, glyphs: round.glyphs.sort((a, b) => rankOf(a) - rankOf(b)) };
}

/** These start unticked: confirming one takes a look and a tap of its own. */
export function isDoubtful(tile: Tile): boolean {
  if (tile.flag || spanOf(tile, "unsure")) return true;
  return tile.state === "suggested" && (tile.inferred || (tile.confidence ?? 0) < SURE_ENOUGH);
}
