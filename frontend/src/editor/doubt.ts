import { say } from "../shared/language";
import type { Shown } from "./sheet";

/** Below this confidence a suggestion must be looked at before its line can be confirmed. */
export const SURE_ENOUGH = 0.6;

// A glyph is replaced, never changed, and every key asks about all of them.
const known = new WeakMap<Shown, string[]>();

/** Why a glyph deserves a look of its own; empty when it does not. */
export function reasonsForDoubt(glyph: Shown): string[] {
  const reasons = known.get(glyph) ?? findReasons(glyph);
  known.set(glyph, reasons);
  return reasons;
}

function findReasons(glyph: Shown): string[] {
  const [first] = glyph.candidates;
  const isSuggestion = glyph.state === "suggested";
  const reasons = [
    !glyph.text && say("This box has no reading yet.", "この枠にはまだ読みがありません。"),
    glyph.state === "disputed" && say("Readers disagree about it.", "読みが分かれています。"),
    glyph.flag === "sent_back" && say("A reviewer sent it back.", "点検で差し戻されました。"),
    glyph.flag === "model" && say("The machine now reads it differently.", "機械は現在、別の字と読んでいます。"),
    glyph.unsure && say("Its reader was unsure.", "「自信なし」の印があります。"),
    glyph.reread && say("Read again after your fix.", "修正に合わせて読み直しました。"),
    isSuggestion &&
      glyph.inferred &&
      say("Inferred from the words around it, not seen.", "字形からではなく、前後の語から推定した字です。"),
    isSuggestion &&
      glyph.doubtful_cut &&
      say("The cut after it may be wrong.", "次の文字との切れ目が違うかもしれません。"),
  ].filter((reason) => typeof reason === "string");
  if (reasons.length) return reasons;
  if (glyph.confidence === null) return [say("A person drew this box.", "人が描いた枠です。")];
  if (glyph.confidence < SURE_ENOUGH) return [say("The machine is unsure.", "機械の確信度が低い字です。")];
  const wasFixed = !isSuggestion && first && first[0] !== glyph.text;
  return wasFixed ? [say("It differs from the machine's reading.", "機械の読みと異なります。")] : [];
}
