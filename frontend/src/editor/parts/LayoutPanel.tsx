import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../../shared/language";
import { setLine, setRegion } from "../edits/layout";
import type { Cell, RegionKind } from "../protocol";
import { Commands, type Props } from "./controls";
import { REGIONS } from "./labels";
import { ReadingOrder } from "./ReadingOrder";

const TURNS = {
  0: say("Upright", "正立"),
  90: say("Turn right", "右へ90°"),
  180: say("Upside down", "天地逆"),
  270: say("Turn left", "左へ90°"),
};
const DIRECTIONS = { false: say("Vertical", "縦書き"), true: say("Horizontal", "横書き") };
const CELL_FIELDS = [say("Row", "段"), say("Column", "列"), say("Rows", "段数"), say("Columns", "列数")];

export function LayoutPanel({ editor }: Props) {
  return (
    <section class="side padded layout-panel" aria-label={say("Layout", "配置")}>
      {editor.config.can_edit && (
        <>
          <Commands editor={editor} names={["drawRegion", "drawLine"]} />
          <RegionFields editor={editor} />
          <LineFields editor={editor} />
        </>
      )}
      <h2>{say("Reading order", "読む順序")}</h2>
      <ReadingOrder editor={editor} />
    </section>
  );
}

function RegionFields({ editor }: Props) {
  const { region, sheet } = editor;
  const number = sheet.regions.indexOf(region) + 1;
  return (
    <>
      <h2>{say(`Region ${number}`, `領域 ${number}`)}</h2>
      <div class="fields">
        <Choice
          label={say("Kind", "種類")}
          options={REGIONS}
          value={region.kind}
          set={(kind) => setRegion(editor, { kind: kind as RegionKind })}
        />
        <Choice
          label={say("Turn", "向き")}
          options={TURNS}
          value={region.turn}
          set={(turn) => setRegion(editor, { turn: Number(turn) })}
        />
        <Choice
          label={say("Writing", "書字方向")}
          options={DIRECTIONS}
          value={region.horizontal}
          set={(value) => setRegion(editor, { horizontal: value === "true" })}
        />
        <Words
          key={region.id}
          label={say("Label", "名前")}
          value={region.label}
          set={(label) => setRegion(editor, { label })}
        />
      </div>
      <Commands
        editor={editor}
        names={["readRegion", "redrawRegion", "regionEarlier", "regionLater", "deleteRegion"]}
      />
    </>
  );
}

function LineFields({ editor }: Props) {
  const { line, region } = editor;
  const number = region.lines.indexOf(line) + 1;
  const cell = region.kind === "table" ? (line.cell ?? [0, 0, 1, 1]) : undefined;
  const setCell = (index: number, value: number) =>
    setLine(editor, { cell: cell?.with(index, value) as unknown as Cell });
  return (
    <details open={Boolean(cell) || undefined}>
      <summary>{say(`Line ${number}`, `${number}行目`)}</summary>
      <div class="fields" key={line.id}>
        <Count
          label={say("Indent", "字下げ")}
          value={line.indent}
          least={0}
          set={(indent) => setLine(editor, { indent })}
        />
        <Words
          label={say("Begins leaf (3オ)", "ここから丁（3オ）")}
          value={line.folio}
          set={(folio) => setLine(editor, { folio })}
        />
        {cell?.map((value, index) => {
          const offset = index < 2 ? 1 : 0; // People count rows and columns from 1.
          const label = CELL_FIELDS[index] ?? "";
          return (
            <Count
              key={label}
              label={label}
              value={value + offset}
              least={1}
              set={(count) => setCell(index, count - offset)}
            />
          );
        })}
      </div>
      {cell && <Commands editor={editor} names={["sameCell", "nextCell", "nextRow"]} />}
      <Commands
        editor={editor}
        names={["readLine", "redrawLine", "lineEarlier", "lineLater", "joinLines", "deleteLine"]}
      />
    </details>
  );
}

interface FieldProps<Value> {
  label: string;
  value: Value;
  set(value: Value): void;
}

function Field({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is among the children
    <label>
      <span class="small-print">{label}</span>
      {children}
    </label>
  );
}

function Choice({
  label,
  options,
  value,
  set,
}: Omit<FieldProps<string>, "value"> & { options: object; value: unknown }) {
  return (
    <Field label={label}>
      <select aria-label={label} value={String(value)} onChange={(event) => set(event.currentTarget.value)}>
        {Object.entries(options).map(([name, text]) => (
          <option key={name} value={name}>
            {text}
          </option>
        ))}
      </select>
    </Field>
  );
}

/** The field keeps what is being typed, whatever is drawn meanwhile, until the stored value changes. */
function useStored(value: string) {
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    if (field.current) field.current.value = value;
  }, [value]);
  return field;
}

function Words({ label, value, set }: FieldProps<string>) {
  return (
    <Field label={label}>
      <input ref={useStored(value)} maxLength={32} onChange={(event) => set(event.currentTarget.value.trim())} />
    </Field>
  );
}

function Count({ label, value, least, set }: FieldProps<number> & { least: number }) {
  const take = (field: HTMLInputElement) => field.reportValidity() && set(field.valueAsNumber);
  return (
    <Field label={label}>
      <input
        ref={useStored(String(value))}
        type="number"
        required
        min={least}
        max={99}
        onChange={(event) => take(event.currentTarget)}
      />
    </Field>
  );
}
