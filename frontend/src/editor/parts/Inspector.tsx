import { say } from "../../shared/language";
import { reasonsForDoubt } from "../doubt";
import { hasBox, type Shown } from "../sheet";
import { codePoints } from "../text/characters";
import { Candidates } from "./Candidates";
import { Crop } from "./Crop";
import type { Props } from "./controls";
import { useSettled } from "./fetched";
import { NO_READING, SPANS, standingOf } from "./labels";
import { Meanings, ReadingField } from "./ReadingField";
import { Toolbox } from "./Toolbox";

export function Inspector({ editor }: Props) {
  const { selected, config, screen } = editor;
  const hasField = config.can_edit && screen.view === "glyphs";
  return (
    <section class="side inspector" aria-label={say("Selected glyph", "選択中の文字")}>
      {selected ? <CloseUp editor={editor} glyph={selected} /> : <div class="close-up" />}
      {hasField && <ReadingField editor={editor} />}
      {hasField && screen.typed ? (
        <Meanings editor={editor} />
      ) : selected ? (
        <Candidates editor={editor} glyph={selected} />
      ) : (
        <div class="choices" />
      )}
      {config.can_edit && <Toolbox editor={editor} />}
    </section>
  );
}

function CloseUp({ editor, glyph }: Props & { glyph: Shown }) {
  const isSettled = useSettled(String(glyph.box));
  const state = standingOf(glyph);
  const names = [glyph.author, glyph.reviewer].flatMap((id) => editor.sheet.people[id ?? ""] ?? []);
  const { engines = [] } = glyph;
  const isFromOutside =
    glyph.text === glyph.suggested && engines.some((name) => name !== editor.sheet.facts.model?.split("+")[0]);
  if (isFromOutside) names.push(say(`Read by ${engines.join(" and ")}`, `読み：${engines.join("、")}`));
  const reasons = editor.isOpen(glyph) || glyph.state === "disputed" ? reasonsForDoubt(glyph) : [];
  return (
    <div class="close-up">
      {hasBox(glyph) ? (
        <Crop shape={glyph} editor={editor} sharp={isSettled} />
      ) : (
        <p class="crop no-box small-print">{say("No box yet", "枠はまだありません")}</p>
      )}
      <div aria-live={editor.run ? "off" : "polite"} aria-atomic="true">
        <div class="row">
          <span class="reading" lang="ja">
            {glyph.text || <span class="visually-hidden">{NO_READING}</span>}
          </span>
          <span class="facts">
            <span class={state.badge}>{state.label}</span>
            <span class="small-print" aria-hidden="true">
              {codePoints(glyph.text)}
            </span>
          </span>
        </div>
        <p class="why">
          <span class="doubt">{reasons.join(" ")}</span>{" "}
          {[...glyph.spans.map(({ kind }) => SPANS[kind]), ...names].join(" · ")}
        </p>
      </div>
    </div>
  );
}
