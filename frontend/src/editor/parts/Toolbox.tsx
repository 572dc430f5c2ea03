import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { say } from "../../shared/language";
import type { CommandName } from "../commands";
import { keepFocus } from "../focus";
import { Commands, type Props } from "./controls";
import { Palette } from "./Palette";

const MARKS: CommandName[] = ["ruby", "leftRuby", "halfLines", "struck", "returnMark", "okurigana", "inserted", "note"];
MARKS.push("unsure", "sic", "lost", "unreadable", "lostStretch", "unreadableStretch", "comma", "fullStop");
MARKS.push("seal", "kao", "indent", "outdent", "slip", "endorsement", "intoRuby", "clearMarks", "deleteRuby");

const listing = (names: CommandName[]) => (props: Props) => <Commands {...props} names={names} />;

const DRAWERS = {
  boxes: { label: say("Boxes", "枠"), Drawer: listing(["split", "merge", "addBox", "deleteBox", "draw"]) },
  marks: { label: say("Marks", "注記"), Drawer: listing(MARKS) },
  palette: { label: say("Palette", "文字表"), Drawer: Palette },
  order: {
    label: say("Order", "順序"),
    Drawer: listing(["glyphEarlier", "glyphLater", "toPreviousLine", "toNextLine", "breakLine", "joinLines"]),
  },
  more: {
    label: say("More", "その他"),
    Drawer: listing(["breakLine", "readLine", "deleteLine", "dispute", "blank"]),
  },
};
type Name = keyof typeof DRAWERS;

export function Toolbox({ editor }: Props) {
  const names: Name[] =
    editor.screen.view === "text" ? ["marks", "palette", "more"] : ["boxes", "marks", "palette", "order", "more"];
  const [chosen, setOpen] = useState<Name | null>(null);
  const open = chosen && names.includes(chosen) ? chosen : (names[0] as Name);
  const toolbox = useRef<HTMLDivElement>(null);
  // On a small screen the drawer lies below the fold.
  useLayoutEffect(() => {
    if (chosen) toolbox.current?.scrollIntoView({ block: "nearest" });
  }, [chosen]);
  const { Drawer } = DRAWERS[open];
  return (
    <div class="toolbox" ref={toolbox}>
      <div class="pane-tabs">
        {names.map((name) => (
          <button
            key={name}
            type="button"
            aria-pressed={name === open}
            onMouseDown={keepFocus}
            onClick={() => setOpen(name)}
          >
            {DRAWERS[name].label}
          </button>
        ))}
      </div>
      <div class="drawer" key={open}>
        <Drawer editor={editor} />
      </div>
    </div>
  );
}
