import { language, say } from "../../shared/language";
import type { Role, State } from "../protocol";

export const ROLES: Record<Role, string> = {
  main: say("Main text", "本文"),
  ruby: say("Ruby", "振り仮名"),
  half_line: say("Half-width line", "割書"),
  return_mark: say("Return mark", "返り点"),
  struck: say("Struck out", "見せ消ち"),
};

export const STATES: Record<State, { label: string; badge: string }> = {
  suggested: { label: say("Suggested", "候補"), badge: "badge" },
  confirmed: { label: say("Confirmed", "確定"), badge: "badge info" },
  verified: { label: say("Verified", "検証済み"), badge: "badge good" },
  disputed: { label: say("Disputed", "要裁定"), badge: "badge bad" },
};

export const NO_READING = say("no reading", "読みなし");

export function moment(at: string): string {
  return new Date(at).toLocaleString(language, { dateStyle: "medium", timeStyle: "short" });
}
