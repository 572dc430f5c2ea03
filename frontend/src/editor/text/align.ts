/** An old item with its new one, an old one that is gone, or a new one. */
export interface Pairing<Old, New> {
  old?: Old;
  now?: New;
}

/** Beyond this, as when one book is pasted over another, the texts are not compared. */
const MOST_CELLS = 4_000_000;

/**
 * The cheapest way from one sequence to another. Leaving an item unpaired costs 1, but old items after the last new one
 * cost less: the person may be typing over them, a word at a time.
 */
export function align<Old, New>(olds: Old[], news: New[], cost: (old: Old, now: New) => number): Pairing<Old, New>[] {
  const width = news.length + 1;
  if (olds.length * width > MOST_CELLS) return [...news.map((now) => ({ now })), ...olds.map((old) => ({ old }))];
  // The least cost of all that follows each pair of places.
  const costs = new Float64Array((olds.length + 1) * width);
  const at = (i: number, j: number) => costs[i * width + j] ?? 0;
  const ways = (i: number, j: number): [paired: number, dropped: number, added: number] => [
    i < olds.length && j < news.length ? cost(olds[i] as Old, news[j] as New) + at(i + 1, j + 1) : Infinity,
    i < olds.length ? (j < news.length ? 1 : 0.5) + at(i + 1, j) : Infinity,
    j < news.length ? 1 + at(i, j + 1) : Infinity,
  ];
  for (let cell = costs.length - 2; cell >= 0; cell--) {
    costs[cell] = Math.min(...ways(Math.floor(cell / width), cell % width));
  }
  const pairings: Pairing<Old, New>[] = [];
  for (let [i, j] = [0, 0]; i < olds.length || j < news.length; ) {
    const way = ways(i, j).indexOf(at(i, j));
    pairings.push(way === 0 ? { old: olds[i++], now: news[j++] } : way === 1 ? { old: olds[i++] } : { now: news[j++] });
  }
  return pairings;
}
