import { useState } from "preact/hooks";
import { say } from "../../shared/language";
import { enter } from "../commands";
import { keepFocus } from "../focus";
import { characters, codePoints } from "../text/characters";
import { HENTAIGANA, plainKana } from "../text/hentaigana";
import type { Props } from "./controls";

// Compatibility ideographs are escaped, because some editors normalise them away.
const GROUPS = [
  [say("Repeat marks", "踊り字"), "ゝゞヽヾ々〻〳〵〴〵〱〲〃"],
  [say("Ligatures and old kana", "合字・古い仮名"), "ゟヿ〆𬼀𪜈𬻿ゐゑヰヱヶ〼"],
  [say("Particles in kanji", "助詞の漢字"), "而者江茂与之ニ"],
  [say("Return marks", "返り点"), "㆑㆒㆓㆔㆕㆖㆗㆘㆙㆚㆛㆐"],
  [
    say("Variant forms", "異体字"),
    "𠮷髙\uFA11\uFA19\uFA1A\uFA1B葛\u{E0100}辻\u{E0100}邊邉壱弐廿卅㕝扣抔躰喜㐂處數國當",
  ],
] as const;
const KANA = [...new Set(HENTAIGANA.map((form) => form.kana))];

export function Palette({ editor }: Props) {
  const { selected } = editor;
  const [picked, setPicked] = useState({ glyph: "", kana: "あ" });
  const kana = (picked.glyph !== selected?.id && plainKana(selected?.text ?? "")) || picked.kana;
  const entry = (text: string, origin?: string) => (
    <button
      key={text}
      type="button"
      lang="ja"
      title={codePoints(text)}
      onMouseDown={keepFocus}
      onClick={() => enter(editor, text)}
    >
      {text}
      {origin && <small>{origin}</small>}
    </button>
  );
  return (
    <div class="palette">
      <label class="small-print">
        {say("Hentaigana for ", "変体仮名 ")}
        <select
          value={kana}
          onChange={(event) => setPicked({ glyph: selected?.id ?? "", kana: event.currentTarget.value })}
        >
          {KANA.map((each) => (
            <option key={each}>{each}</option>
          ))}
        </select>
      </label>
      <div>{HENTAIGANA.filter((form) => form.kana === kana).map((form) => entry(form.text, form.origin))}</div>
      {GROUPS.map(([label, texts]) => (
        <fieldset key={label}>
          <legend class="small-print">{label}</legend>
          {characters(texts).map((text) => entry(text))}
        </fieldset>
      ))}
    </div>
  );
}
