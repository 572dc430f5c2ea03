import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { say } from "../../shared/language";
import { COMMANDS, type Command, type CommandName, isPossible, keysOf } from "../commands";
import type { Editor } from "../editor";
import { focusInput, keepFocus } from "../focus";

export interface Props {
  editor: Editor;
}

const ICONS = {
  undo: "M9 14 4 9l5-5M4 9h10a6 6 0 0 1 0 12h-3",
  redo: "m15 14 5-5-5-5M20 9H10a6 6 0 0 0 0 12h3",
  help: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M9.5 9.5a2.5 2.5 0 1 1 3.5 2.3c-.7.4-1 .9-1 1.7M12 17v.01",
  zoomIn: "M12 5v14M5 12h14",
  zoomOut: "M5 12h14",
  whole: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  rotate: "M20 12a8 8 0 1 1-2.5-5.8L20 8.5M20 3.5v5h-5",
  contrast: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18v18M12 7h7M12 10.3h8.5M12 13.6h8.5M12 17h7",
  hide: "M2 12s4-7 10-7 10 7 10 7-4 7-10 7-10-7-10-7M12 9a3 3 0 1 0 0 6 3 3 0 0 0 0-6M4 20 20 4",
  line: "M9 3h6v18H9zM12 7v10",
  region: "M3 4h18v16H3zM17 8v8M12 8v5M7 8v8",
  draw: "M4 8V4h4M12 4h4v4M4 12v4h4M17 12v9M12.5 16.5h9",
};
export type IconName = keyof typeof ICONS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

export function Key({ name }: { name: string }) {
  const isApple = /Mac|iPad|iPhone/.test(navigator.platform);
  return <kbd>{isApple ? name.replace("Ctrl", "⌘").replace("Alt", "⌥") : name}</kbd>;
}

/** The second click of a double click would act on a line that the first only just brought up. */
const ONCE: CommandName[] = ["confirmLine", "confirmPage", "deleteLine", "deleteRegion", "nextPage"];

interface ButtonProps extends Props {
  name: CommandName;
  class?: string;
  icon?: IconName;
  label?: string;
}

export function CommandButton({ editor, name, icon, ...given }: ButtonProps) {
  const command: Command = COMMANDS[name];
  const label = given.label ?? command.label;
  const key = keysOf(command, editor)[0];
  return (
    <button
      type="button"
      class={given.class ?? "small"}
      data-command={name}
      disabled={!isPossible(editor, command)}
      aria-pressed={command.isOn && Boolean(command.isOn(editor))}
      aria-label={icon && label}
      title={key ? `${command.label} (${key})` : command.label}
      onMouseDown={keepFocus}
      onClick={({ detail }) => (detail > 1 && ONCE.includes(name)) || command.run(editor)}
    >
      {icon ? <Icon name={icon} /> : label}
      {key && !icon && (
        <span class="key-hint" aria-hidden="true">
          <Key name={key.replace("Shift+", "⇧").replace("Backspace", "⌫")} />
        </span>
      )}
    </button>
  );
}

export function Commands({ editor, names }: Props & { names: CommandName[] }) {
  return (
    <div class="commands">
      {names.map((name) => (
        <CommandButton key={name} editor={editor} name={name} />
      ))}
    </div>
  );
}

interface DialogProps {
  title: string;
  onClose(): void;
  children: ComponentChildren;
}

export function Dialog({ title, onClose, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    dialog.current?.showModal();
    dialog.current?.querySelector<HTMLElement>("[data-focus]")?.focus();
    return () => queueMicrotask(focusInput);
  }, []);
  // The browser reports a closing only later, when the next key may have opened another dialog.
  const cancel = (event: Event) => {
    event.preventDefault();
    onClose();
  };
  return (
    <dialog ref={dialog} aria-label={title} onCancel={cancel} onClose={onClose}>
      <div class="row spread">
        <h2>{title}</h2>
        <button type="button" class="quiet" aria-label={say("Close", "閉じる")} onClick={onClose}>
          ✕
        </button>
      </div>
      {children}
    </dialog>
  );
}
