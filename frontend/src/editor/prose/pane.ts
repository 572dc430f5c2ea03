// ProseMirror keeps the DOM, its selection and the IME in step. Only during a composition does it hold text of its own.

import { EditorState, TextSelection, type Transaction } from "prosemirror-state";
import { Decoration, DecorationSet, EditorView } from "prosemirror-view";
import { belongsToIme } from "../../shared/dom";
import { say } from "../../shared/language";
import { covering, isCollapsed } from "../caret";
import type { Editor } from "../editor";
import { copy, cut, paste } from "../edits/clipboard";
import { pressEnter } from "../edits/confirm";
import { keepTyping } from "../edits/replace";
import { breakLine, erase, eraseRange, finishLetters, takeInput, takeKey } from "../edits/typing";
import { differenceOf, Layout, schema } from "./document";
import { SPACER } from "./tokens";

/** What the `beforeinput` events of keyboards, menus and touch screens ask for. */
const INPUTS: Record<string, (editor: Editor, event: InputEvent) => void> = {
  insertText: (editor, { data }) => takeKey(editor, data ?? ""),
  insertParagraph: pressEnter,
  insertLineBreak: breakLine,
  deleteContentBackward: (editor) => erase(editor, -1),
  deleteContentForward: (editor) => erase(editor, 1),
  deleteWordBackward: (editor) => erase(editor, -1),
  deleteWordForward: (editor) => erase(editor, 1),
  historyUndo: (editor) => editor.reverse("undo"),
  historyRedo: (editor) => editor.reverse("redo"),
};

export class ProsePane {
  readonly view: EditorView;
  private layout: Layout;
  /** What was selected when the document began to differ from `layout`. */
  private diverged: { from: number; to: number } | null = null;
  private pressed?: string;
  private isDragging = false;
  /** The selection as it was last read from the browser, which then needs no telling. */
  private read: unknown;
  private revealed = -1;

  constructor(
    mount: HTMLElement,
    private readonly frame: HTMLElement,
    private readonly editor: Editor,
  ) {
    this.layout = new Layout(editor);
    const { can_edit } = editor.config;
    const aria = { role: "textbox", "aria-multiline": "true", "aria-readonly": String(!can_edit) };
    const plain = { spellcheck: "false", autocapitalize: "off", autocorrect: "off", lang: "ja", tabindex: "0" };
    this.view = new EditorView(
      { mount },
      {
        state: EditorState.create({ doc: this.layout.doc }),
        editable: () => can_edit,
        attributes: { ...aria, ...plain, "aria-label": say("The page's text", "ページの本文") },
        dispatchTransaction: (transaction) => this.dispatch(transaction),
        decorations: (state) => this.decorations(state),
        handleScrollToSelection: () => true,
        handleDoubleClick: () => this.selectPressed(),
        handleTripleClick: () => this.selectLine(),
        handleDOMEvents: {
          keydown: (_, event) => this.beforeKey(event),
          keypress: () => true,
          beforeinput: (_, event) => this.beforeInput(event),
          compositionstart: () => this.beforeComposition(),
          compositionend: () => void setTimeout(() => this.absorb()),
          mousedown: (_, event) => this.beforePress(event),
          click: () => this.readSelection(true),
          blur: () => void finishLetters(editor),
          copy: (_, event) => this.clip(event, (data) => data.setData("text/plain", copy(editor))),
          cut: (_, event) => this.clip(event, (data) => data.setData("text/plain", (can_edit ? cut : copy)(editor))),
          paste: (_, event) => this.clip(event, (data) => can_edit && paste(editor, data.getData("text/plain"))),
          dragstart: (_, event) => event.preventDefault(),
          drop: (_, event) => event.preventDefault(),
        },
      },
    );
    this.draw();
  }

  draw(): void {
    const { view, editor } = this;
    if (this.diverged || view.composing) return;
    // Setting the selection would undo what the mouse has dragged since it was last read.
    if (this.isDragging && this.read === editor.selection) return this.frameGlyph();
    this.layout = new Layout(editor);
    const { doc } = this.layout;
    const transaction = view.state.tr;
    if (!doc.eq(view.state.doc)) transaction.replaceWith(0, view.state.doc.content.size, doc.content);
    const isFromBrowser = this.read === editor.selection;
    if (transaction.docChanged || !isFromBrowser) {
      transaction.setSelection(TextSelection.create(transaction.doc, ...this.layout.positionsOf(editor.selection)));
    }
    view.updateState(view.state.apply(transaction));
    this.frameGlyph(this.revealed !== editor.moves && !isFromBrowser);
    this.revealed = editor.moves;
  }

  /** Ends a composition, so that a button acts on the finished text. */
  settle(): void {
    if (this.view.composing) this.view.dom.blur();
    this.absorb();
    finishLetters(this.editor);
  }

  /** The frame lies over the text, because a change inside the text could disturb an IME or a drag. */
  frameGlyph(scroll = false): void {
    const { view, editor, frame } = this;
    const glyph = view.dom.querySelector(`[data-glyph="${editor.selected?.id}"]`);
    const line = view.dom.querySelector(`[data-line="${editor.caret.line}"]`);
    if (scroll)
      (glyph && line?.contains(glyph) ? glyph : line)?.scrollIntoView({ block: "nearest", inline: "nearest" });
    frame.hidden = !glyph || Boolean(editor.run);
    if (!glyph || frame.hidden) return;
    const [box, origin] = [glyph.getBoundingClientRect(), view.dom.getBoundingClientRect()];
    const translate = `${box.left - origin.left}px ${box.top - origin.top}px`;
    Object.assign(frame.style, { translate, width: `${box.width}px`, height: `${box.height}px` });
  }

  private decorations({ doc, selection }: EditorState): DecorationSet {
    const { $head } = selection;
    const { typed } = this.editor.screen;
    if (!$head.parent.isTextblock) return DecorationSet.empty;
    const letters = () => Object.assign(document.createElement("span"), { className: "letters", textContent: typed });
    return DecorationSet.create(doc, [
      Decoration.node($head.before(), $head.after(), { class: "current" }),
      ...(typed ? [Decoration.widget($head.pos, letters, { key: typed, side: -1, ignoreSelection: true })] : []),
    ]);
  }

  private dispatch(transaction: Transaction): void {
    const { view } = this;
    if (transaction.docChanged) this.diverged ??= view.state.selection;
    view.updateState(view.state.apply(transaction));
    if (view.composing) keepTyping(this.editor);
    else if (this.diverged) setTimeout(() => this.absorb());
    else if (transaction.selectionSet) this.takeSelection();
  }

  /** Hands the sheet what the browser typed by itself. An IME that goes straight on to the next word is waited for. */
  private absorb(): void {
    const { view, editor, layout, diverged } = this;
    if (view.composing || view.isDestroyed) return;
    this.diverged = null;
    if (diverged) {
      const { from, to, text } = differenceOf(layout.doc, view.state.doc, diverged.from, diverged.to);
      const isAsSelected = from === diverged.from && to === diverged.to;
      const range = isAsSelected ? editor.range : ([layout.caretAt(from), layout.caretAt(to)] as const);
      const typed = text.replaceAll(SPACER, "");
      // A composition that was given up leaves the selected text as it was.
      if (typed) takeInput(editor, typed, range);
      else if (!isAsSelected && !isCollapsed(range)) eraseRange(editor, range);
      this.read = undefined;
    }
    this.draw();
  }

  private beforeComposition(): boolean {
    const { view } = this;
    if (this.diverged) return false;
    this.readSelection();
    finishLetters(this.editor);
    this.draw();
    const { selection, tr } = view.state;
    this.diverged = selection;
    this.frame.hidden = true;
    // In an element of its own, it is safe from whatever happens to the marks of the text that it replaces.
    if (!selection.empty) {
      const around = selection.$from.nodeAfter?.marks.slice(0, -1) ?? [];
      const shared = around.filter((mark) => mark.isInSet(selection.$to.nodeBefore?.marks ?? []));
      const own = schema.mark("wrap", { html: { class: "composing" } });
      tr.delete(selection.from, selection.to).insert(selection.from, schema.text(SPACER, [...shared, own]));
      view.updateState(view.state.apply(tr.setSelection(TextSelection.create(tr.doc, selection.from + 1))));
    }
    return false;
  }

  /** The keys themselves are answered by the page's own listener. */
  private beforeKey(event: KeyboardEvent): boolean {
    if (belongsToIme(event)) return false;
    if (this.diverged) this.absorb();
    else this.readSelection();
    return true;
  }

  private beforeInput(event: InputEvent): boolean {
    if (event.isComposing || this.view.composing || !event.cancelable || event.inputType.includes("Composition"))
      return false;
    event.preventDefault();
    if (this.diverged) this.absorb();
    else this.readSelection();
    INPUTS[event.inputType]?.(this.editor, event);
    return true;
  }

  private beforePress({ target, button, shiftKey, detail }: MouseEvent): boolean {
    const release = () => {
      this.isDragging = false;
      if (this.read === this.editor.selection) this.readSelection();
      this.editor.show();
    };
    this.isDragging = button === 0;
    if (this.isDragging) addEventListener("mouseup", release, { once: true, capture: true });
    // A drag that starts on selected text, such as the last doubt, should select and not carry that text away.
    const selection = getSelection();
    if (this.isDragging && !shiftKey && detail === 1 && !this.diverged && selection?.rangeCount)
      selection.collapseToStart();
    finishLetters(this.editor);
    this.pressed = (target as Element).closest<HTMLElement>("[data-glyph]")?.dataset.glyph;
    return false;
  }

  private selectPressed(): boolean {
    this.editor.select(this.editor.sheet.glyph(this.pressed));
    return Boolean(this.pressed);
  }

  private selectLine(): boolean {
    const { line } = this.editor;
    this.editor.place(covering(line, 0, line.glyphs.length));
    return true;
  }

  private clip(event: ClipboardEvent, use: (data: DataTransfer) => unknown): boolean {
    event.preventDefault();
    this.readSelection();
    if (event.clipboardData) use(event.clipboardData);
    return true;
  }

  /** The browser tells of a new selection only a moment later, and a quick key can come first. */
  private readSelection(isClick = false): boolean {
    const { view } = this;
    const { anchorNode, anchorOffset, focusNode, focusOffset } = getSelection() as globalThis.Selection;
    if (this.diverged || !anchorNode || !focusNode || !view.dom.contains(anchorNode) || !view.dom.contains(focusNode))
      return false;
    const [anchor, head] = [view.posAtDOM(anchorNode, anchorOffset), view.posAtDOM(focusNode, focusOffset)];
    const selection = TextSelection.between(view.state.doc.resolve(anchor), view.state.doc.resolve(head));
    if (!selection.eq(view.state.selection)) view.dispatch(view.state.tr.setSelection(selection));
    else if (isClick) this.takeSelection();
    return false;
  }

  private takeSelection(): void {
    const { editor, layout } = this;
    const [anchor, head] = [
      layout.caretAt(this.view.state.selection.anchor),
      layout.caretAt(this.view.state.selection.head),
    ];
    const beside = editor.sheet.line(head.line)?.glyphs.slice(Math.max(0, head.index - 1), head.index + 1);
    const isCaret = isCollapsed([anchor, head]);
    editor.place(
      { anchor: isCaret ? head : anchor, head },
      isCaret ? beside?.find(({ id }) => id === this.pressed) : undefined,
    );
    this.read = editor.selection;
  }
}
