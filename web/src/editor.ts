// A CodeMirror editor that underlines what the library points at.
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { diagnosticCount, setDiagnostics } from "@codemirror/lint";
import { EditorSelection, EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { box } from "./dom";
import type { Editor, Place } from "./protocol";
import type { Field, Typing } from "./typing";

const DERIVATION = "{} |- 1 + 2 => 3  by Add\n  {} |- 1 => 1\n  {} |- 2 => 2";
const label = (text: string): Extension => EditorView.contentAttributes.of({ "aria-label": text, tabindex: "0" });
const MANNERS: Record<Editor, Extension> = {
  program: [label("Program or goal"), EditorView.lineWrapping],
  rules: [label("Rule file"), EditorView.lineWrapping, lineNumbers()],
  derivation: [label("Derivation to check"), lineNumbers(), placeholder(DERIVATION), keymap.of([indentWithTab])],
};

export class TextEditor implements Field {
  readonly isProgram: boolean;
  private readonly extensions: Extension;
  private readonly view: EditorView;

  constructor(name: Editor, typing: Typing, onChange: (text: string) => void) {
    this.isProgram = name === "program";
    this.extensions = [
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      MANNERS[name],
      EditorView.domEventObservers({
        focus: () => { typing.aim(this); },
        // The editor reads the last of a composition only after this event.
        compositionend: () => { setTimeout(() => { typing.typed(this); }); },
      }),
      EditorView.updateListener.of(({ docChanged, transactions, state, view }) => {
        if (docChanged) onChange(state.doc.toString());
        if (!view.compositionStarted && transactions.some((change) => change.isUserEvent("input.type"))) typing.typed(this);
      }),
    ];
    this.view = new EditorView({ parent: box(name), extensions: this.extensions });
  }

  /** A text that nobody typed starts a history of its own, so that undo cannot go back past it. */
  show(text: string): void {
    if (this.view.state.doc.toString() !== text) this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
  }

  underline(places: Place[]): void {
    const { state } = this.view;
    if (places.length + diagnosticCount(state) === 0) return;
    const marks = places.map(({ from, to, message }) => ({ from: this.within(from), to: this.within(to), message, severity: "error" as const }));
    this.view.dispatch(setDiagnostics(state, marks));
  }

  /** Puts the caret `at` an offset, and brings all between the other two into sight. */
  goTo({ from, at, to }: { from: number; at: number; to: number }): void {
    const effects = EditorView.scrollIntoView(EditorSelection.range(this.within(to), this.within(from)), { y: "center" });
    this.view.dispatch({ selection: { anchor: this.within(at) }, effects });
  }

  /** Adds `text` as a paragraph, which undo takes back. */
  append(text: string): void {
    const from = this.view.state.doc.length;
    this.view.dispatch({ changes: { from, insert: `\n${text}\n` } });
    this.goTo({ from, at: from + 1, to: from + text.length });
  }

  before(): string {
    const { doc, selection } = this.view.state;
    return doc.sliceString(doc.lineAt(selection.main.from).from, selection.main.from);
  }

  put(insert: string, back: number): void {
    const { from, to } = this.view.state.selection.main;
    this.view.dispatch({ changes: { from: from - back, to, insert }, selection: { anchor: from - back + insert.length } });
  }

  focus(): void {
    this.view.focus();
  }

  private within(offset: number): number {
    return Math.min(offset, this.view.state.doc.length);
  }
}
