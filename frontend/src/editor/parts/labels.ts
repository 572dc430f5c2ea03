import { language, say } from "../../shared/language";
import type { Editor } from "../editor";
import type { Cell, Layer, RegionFacts, RegionKind, SpanKind, State } from "../protocol";
import { isTyped, type Shown } from "../sheet";

export const SPANS: Record<SpanKind, string> = {
  ruby: say("Ruby", "振り仮名"),
  half_lines: say("Half-lines", "割書"),
  struck: say("Struck out", "見せ消ち"),
  return_mark: say("Return mark", "返り点"),
  okurigana: say("Okurigana", "送り仮名"),
  inserted: say("Inserted", "補入"),
  sic: say("Sic ママ", "ママ"),
  unsure: say("Unsure", "自信なし"),
  emphasis: say("Emphasis", "圏点"),
  title: say("Title", "題"),
  gap: say("A stretch of unknown length", "字数不明"),
  punctuation: say("The editor's punctuation", "補った句読点"),
  seal: say("Seal", "印"),
  kao: say("Kaō 花押", "花押"),
  note: say("Note", "注"),
  person: say("Person", "人名"),
  place: say("Place", "地名"),
  date: say("Date", "日付"),
  amount: say("Amount", "数量"),
  other: say("Other markup", "その他の記法"),
  broken: say("Broken markup", "読めない記法"),
};

export const REGIONS: Record<RegionKind, string> = {
  text: say("Text", "本文"),
  table: say("Table", "表"),
  picture: say("Picture", "絵"),
  margin: say("Margin", "欄外"),
  slip: say("Slip 付箋", "付箋"),
  endorsement: say("Endorsement", "端裏書"),
};

export const LAYERS: Record<Layer, string> = {
  reading: say("Reading (読み下し)", "読み下し"),
  translation: say("Translation", "現代語訳"),
};

export const STATES: Record<State, { label: string; badge: string }> = {
  suggested: { label: say("Suggested", "候補"), badge: "badge" },
  confirmed: { label: say("Confirmed", "確定"), badge: "badge info" },
  verified: { label: say("Verified", "検証済み"), badge: "badge good" },
  disputed: { label: say("Disputed", "要裁定"), badge: "badge bad" },
};

export const NO_READING = say("no reading", "読みなし");

export function standingOf(glyph: Shown): { label: string; badge: string } {
  if (glyph.pending && glyph.pending !== "change") return { label: say("Being sent", "送信中"), badge: "badge warn" };
  return glyph.state === "suggested" && isTyped(glyph)
    ? { label: say("Typed", "入力済み"), badge: "badge" }
    : STATES[glyph.state];
}

export function classesOf(editor: Editor, glyph: Shown): string {
  const isSuggestion = glyph.state === "suggested" && !isTyped(glyph);
  const marks = [
    editor.isOpen(glyph) && "open",
    editor.isDoubtful(glyph) && "doubtful",
    isTyped(glyph) && "typed",
    glyph.pending === "confirm" && "sent",
    glyph.flag === "deletion" && "doomed",
    isSuggestion && glyph.inferred && "inferred",
    isSuggestion && glyph.doubtful_cut && "doubtful-cut",
  ];
  return ["glyph", glyph.state, ...marks.filter(Boolean)].join(" ");
}

export function regionLabel({ kind, turn, label }: RegionFacts, index: number): string {
  return [`${index + 1}. ${REGIONS[kind]}`, label, turn && `${turn}°`].filter(Boolean).join(" · ");
}

export function cellLabel(cell: Cell | null): string {
  return cell ? `${cell[0] + 1}-${cell[1] + 1}` : "";
}

export function moment(at: string): string {
  return new Date(at).toLocaleString(language, { dateStyle: "medium", timeStyle: "short" });
}
