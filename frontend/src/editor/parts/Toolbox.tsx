import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { say } from "../../shared/language";
import type { CommandName } from "../commands";
import { giveLineRole, mark } from "../edits/readings";
import type { Role } from "../protocol";
import { CommandButton, keepFocus, type Props } from "./controls";
import { ROLES } from "./labels";
import { Palette } from "./Palette";

const DRAWERS = {
  boxes: { label: say("Boxes", "枠"), Drawer: Boxes },
  palette: { label: say("Palette", "文字表"), Drawer: Palette },
  marks: { label: say("Marks", "注記"), Drawer: Marks },
  order: { label: say("Order", "順序"), Drawer: Order },
};

export function Toolbox({ editor }: Props) {
  const [chosen, setOpen] = useState<keyof typeof DRAWERS | null>(null);
  const open = chosen ?? "boxes";
  const toolbox = useRef<HTMLDivElement>(null);
  // On a small screen the drawer lies below the fold.
  useLayoutEffect(() => {
    if (chosen) toolbox.current?.scrollIntoView({ block: "nearest" });
  }, [chosen]);
  const { Drawer } = DRAWERS[editor.sheet.glyphs.length ? open : "marks"];
  return (
    <div class="toolbox" ref={toolbox}>
      <div class="pane-tabs" hidden={!editor.sheet.glyphs.length}>
        {Object.entries(DRAWERS).map(([name, { label }]) => (
          <button
            key={name}
            type="button"
            aria-pressed={name === open}
            onMouseDown={keepFocus}
            onClick={() => setOpen(name as typeof open)}
          >
            {label}
          </button>
        ))}
      </div>
      <div class="drawer" key={open}>
        <Drawer editor={editor} />
      </div>
    </div>
  );
}

function Commands({ editor, names }: Props & { names: CommandName[] }) {
  return (
    <div class="commands">
      {names.map((name) => (
        <CommandButton key={name} editor={editor} name={name} />
      ))}
    </div>
  );
}

function Boxes({ editor }: Props) {
  return <Commands editor={editor} names={["split", "merge", "addBox", "deleteBox", "retypeLine", "draw"]} />;
}

function Order({ editor }: Props) {
  const names: CommandName[] = ["glyphEarlier", "glyphLater", "toPreviousLine", "toNextLine"];
  names.push("lineEarlier", "lineLater", "breakLine", "joinLines", "deleteLine");
  return <Commands editor={editor} names={names} />;
}

function Marks({ editor }: Props) {
  const { selected } = editor;
  if (!selected) return <Commands editor={editor} names={["blank", "addBox"]} />;
  return (
    <>
      <Commands editor={editor} names={["unsure", "lost", "unreadable", "dispute", "deleteRuby", "blank"]} />
      <fieldset class="commands">
        <legend class="small-print">{say("Kind of text", "文字の種類")}</legend>
        {Object.entries(ROLES).map(([role, label]) => (
          <button
            key={role}
            type="button"
            class="small"
            aria-pressed={role === selected.role}
            onMouseDown={keepFocus}
            onClick={() => role === selected.role || mark(editor, { role: role as Role })}
          >
            {label}
          </button>
        ))}
        <button
          type="button"
          class="small"
          disabled={editor.line?.glyphs.every((glyph) => glyph.role === selected.role)}
          onMouseDown={keepFocus}
          onClick={() => giveLineRole(editor, selected.role)}
        >
          {say("Same for the whole line", "行全体を同じ種類に")}
        </button>
      </fieldset>
    </>
  );
}
