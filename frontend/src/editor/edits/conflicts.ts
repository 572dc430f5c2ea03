import { area, sharedArea } from "../boxes";
import type { Editor } from "../editor";
import { type Content, isSame } from "../protocol";
import type { Conflict, Draft } from "../saving/outbox";
import { type Boxed, hasBox, type Line, NEW_GLYPH, type Sheet, type Shown } from "../sheet";
import { wordingOf } from "../spans";
import { setLayer } from "./layers";
import { rewrite } from "./rewrite";

/** This page's conflicts, once the server's side of them is on the sheet. */
export function conflictsHere({ outbox, config, sync }: Editor): Conflict[] {
  return sync.isStale || sync.pending.length ? [] : outbox.conflicts.all.filter(({ page }) => page === config.page);
}

/** Both people may have made the same change. */
export function dropFalseConflicts(editor: Editor): void {
  for (const conflict of conflictsHere(editor)) if (isAgreed(conflict, editor.sheet)) keepTheirs(editor, conflict);
}

export function keepTheirs(editor: Editor, conflict: Conflict): void {
  editor.outbox.conflicts.remove(conflict.id);
  editor.show();
}

export function keepMine(editor: Editor, conflict: Conflict): void {
  if ("layer" in conflict) setLayer(editor, conflict.layer, conflict.mine);
  else if ("drafts" in conflict) retype(editor, conflict.drafts);
  else {
    const { id, mine, theirs } = conflict;
    const shown = editor.sheet.glyph(id);
    if (!shown && mine?.box) reviveBox(editor, { ...NEW_GLYPH, ...theirs, ...mine, id });
    else if (shown || mine) {
      const glyph = shown ?? { ...NEW_GLYPH, ...theirs, id };
      editor.decide([{ glyph, to: mine, confirm: Boolean(mine?.text) }]);
    }
  }
  keepTheirs(editor, conflict);
}

/** The other person split or merged its box, so their boxes over the same ink give way to it. */
function reviveBox(editor: Editor, glyph: Shown): void {
  const overlaps = ({ box }: Boxed) =>
    glyph.box && sharedArea(box, glyph.box) > Math.min(area(box), area(glyph.box)) / 2;
  const rivals = editor.sheet.lineOf(glyph).glyphs.filter(hasBox).filter(overlaps);
  const gone = rivals.map((each) => ({ glyph: each, to: null }));
  editor.decide([...gone, { glyph, to: {}, confirm: Boolean(glyph.text) }]);
}

/** The lines become what their writer left, whatever stands in them now. */
function retype(editor: Editor, drafts: Draft[]): void {
  const { sheet } = editor;
  const mine = new Set(drafts.flatMap(({ glyphs }) => glyphs.map(({ id }) => id)));
  const lines = drafts.map(({ line, glyphs }): Line => {
    const revived = glyphs.map(({ confirm: _, ...content }) => {
      const known = sheet.glyph(content.id) ?? sheet.stored.glyphs.get(content.id);
      // A box that the machine has found since is kept.
      return { ...NEW_GLYPH, ...known, ...content, ...(!content.box && { box: known?.box ?? null }) };
    });
    return { ...line, ...(!line.outline && { outline: sheet.line(line.id)?.outline ?? null }), glyphs: revived };
  });
  const others = linesAgainst(drafts, sheet).filter(({ id }) => !lines.some((line) => line.id === id));
  const emptied = others.map((line) => {
    const glyphs = line.glyphs.filter(({ id }) => !mine.has(id));
    return { ...line, glyphs, deleted: !glyphs.length };
  });
  const unknown = drafts.map(({ region }) => region).filter(({ id }) => !sheet.stored.regions.has(id));
  const confirmed = new Set(
    drafts.flatMap(({ glyphs }) => glyphs.filter(({ confirm }) => confirm).map(({ id }) => id)),
  );
  const regions = [...new Map(unknown.map((region) => [region.id, region])).values()];
  rewrite(editor, [...lines, ...emptied], { regions, confirm: ({ id }) => confirmed.has(id) });
}

/** The lines as they stand now: those of the drafts, and any into which their glyphs were moved. */
export function linesAgainst(drafts: Draft[], sheet: Sheet): Line[] {
  const ids = drafts.flatMap(({ line, glyphs }) => [line.id, ...glyphs.map(({ id }) => sheet.glyph(id)?.line)]);
  return sheet.lines.filter(({ id }) => ids.includes(id));
}

function isAgreed(conflict: Conflict, sheet: Sheet): boolean {
  if ("layer" in conflict) return conflict.mine === sheet.layers[conflict.layer];
  if ("drafts" in conflict) {
    return conflict.drafts.every(({ line, glyphs }) => {
      const theirs = sheet.line(line.id);
      return wordingOf(glyphs) === wordingOf(theirs?.glyphs ?? []) && line.indent === (theirs ?? line).indent;
    });
  }
  const essence = (content: Content | null | undefined) =>
    content && [wordingOf([{ ...NEW_GLYPH, ...content }]), content.box];
  return isSame(essence(conflict.mine) ?? null, essence(sheet.glyph(conflict.id)) ?? null);
}
