import { say } from "../shared/language";
import { isTyped, type Shown } from "./sheet";
import { spanOf } from "./spans";

/** Below this confidence a suggestion is marked as doubtful. */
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
  const isSuggestion = glyph.state === "suggested" && !isTyped(glyph);
  const reasons = [
    !glyph.text && say("This box has no reading yet.", "この枠にはまだ読みがありません。"),
    glyph.state === "disputed" && say("Readers disagree about it.", "読みが分かれています。"),
    glyph.flag === "sent_back" && say("A reviewer sent it back.", "点検で差し戻されました。"),
    glyph.flag === "model" && say("The machine now reads it differently.", "機械は現在、別の字と読んでいます。"),
    glyph.flag === "deletion" && say("Someone proposes to delete it.", "削除が提案されています。"),
    spanOf(glyph, "broken") && say("This markup makes no sense here.", "この記号は、ここでは記法として読めません。"),
    glyph.state !== "suggested" &&
      spanOf(glyph, "unsure") &&
      say("Its reader was unsure.", "「自信なし」の印があります。"),
    glyph.rereadAfter && say("Read again after your fix.", "修正に合わせて読み直しました。"),
    isSuggestion &&
      glyph.inferred &&
      say("Inferred from the words around it, not seen.", "字形からではなく、前後の語から推定した字です。"),
    isSuggestion && glyph.doubtful_cut && say("Its box may be cut wrongly.", "文字の切れ目が違うかもしれません。"),
  ].filter((reason): reason is string => typeof reason === "string");
  if (reasons.length) return reasons;
  if (isTyped(glyph)) return glyph.state === "suggested" ? [] : [whatWasChanged(glyph)];
  return (glyph.confidence ?? 0) < SURE_ENOUGH ? [say("The machine is unsure.", "機械の確信度が低い字です。")] : [];
}

function whatWasChanged({ suggested }: Shown): string {
  return suggested
    ? say(`The machine read it as ${suggested}.`, `機械の読みは「${suggested}」でした。`)
    : say("A person added it.", "人が追加した文字です。");
}
