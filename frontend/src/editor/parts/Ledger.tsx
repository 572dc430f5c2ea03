import { say } from "../../shared/language";
import { selectGlyphs } from "../edits/tags";
import { keepFocus } from "../focus";
import type { Props } from "./controls";

export interface LedgerRow {
  glyphs: string[];
  item: string;
  amount: string;
  unit: string;
  party: string;
  is_total: boolean;
  verdict: "" | "agrees" | "differs" | "look_again";
  remark: string;
}

const BADGES = { "": "", agrees: "badge good", differs: "badge bad", look_again: "badge warn" };

export function Ledger({ editor, rows, files }: Props & { rows: LedgerRow[]; files: Record<string, string> }) {
  return (
    <details class="ledger" open>
      <summary>{say("As a table", "表にする")}</summary>
      <table>
        <thead>
          <tr>
            <th>{say("Item", "項目")}</th>
            <th class="number">{say("Amount", "数量")}</th>
            <th>{say("Person or place", "人名・地名")}</th>
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.glyphs[0]} class={row.is_total ? "total" : undefined}>
              <td lang="ja">{row.item}</td>
              <td class="number" lang="ja">
                <button
                  type="button"
                  class="small quiet"
                  onMouseDown={keepFocus}
                  onClick={() => selectGlyphs(editor, row.glyphs)}
                >
                  {row.amount || "?"} {row.unit}
                </button>
              </td>
              <td>
                <span lang="ja">{row.party}</span> {row.remark && <span class={BADGES[row.verdict]}>{row.remark}</span>}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="row small-print">
        {say("The whole document:", "史料全体：")}
        {Object.entries(files).map(([form, address]) => (
          <a key={form} href={address} download>
            {form.toUpperCase()}
          </a>
        ))}
      </p>
    </details>
  );
}
