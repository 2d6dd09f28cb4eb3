// A CodeMirror editor that turns LaTeX's commands into signs, and underlines what the library points at.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { diagnosticCount, setDiagnostics } from "@codemirror/lint";
import { Annotation, type Extension } from "@codemirror/state";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import type { Place } from "./protocol";

export interface Setup {
  label: string;
  example?: string;
  wraps: boolean;
  signs: Record<string, string>;
  onChange: (text: string) => void;
}

const fromPage = Annotation.define<boolean>();

/** A long command becomes its sign at once. A short one, which may be the start of more, waits for what ends it. */
function signing(signs: Record<string, string>): Extension {
  const names = Object.keys(signs);
  const isWhole = (name: string): boolean => name.length > 3 && names.every((other) => other === name || !other.startsWith(name));
  return EditorView.inputHandler.of((view, from, to, typed) => {
    const isLetter = /^[a-z]$/i.test(typed);
    const before = view.state.sliceDoc(Math.max(0, from - 20), from);
    const name = /\\([a-z]+)$/i.exec(isLetter ? before + typed : before)?.[1] ?? "";
    const sign = Object.hasOwn(signs, name) ? signs[name] : undefined;
    if (sign === undefined || typed.length > 1 || (isLetter && !isWhole(name))) return false;
    const start = from - name.length - (isLetter ? 0 : 1);
    const insert = isLetter || (typed === " " && /\p{L}/u.test(sign)) ? sign : sign + typed;
    view.dispatch({ changes: { from: start, to, insert }, selection: { anchor: start + insert.length }, userEvent: "input.type" });
    return true;
  });
}

export class TextEditor {
  private readonly view: EditorView;

  constructor(parent: HTMLElement, { label, example = "", wraps, signs, onChange }: Setup) {
    const extensions = [
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      placeholder(example),
      signing(signs),
      wraps ? EditorView.lineWrapping : [],
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of(({ docChanged, transactions, state }) => {
        if (docChanged && !transactions.some((change) => change.annotation(fromPage))) onChange(state.doc.toString());
      }),
    ];
    this.view = new EditorView({ parent, extensions });
  }

  show(text: string): void {
    const { doc } = this.view.state;
    if (doc.toString() === text) return;
    this.view.dispatch({ changes: { from: 0, to: doc.length, insert: text }, annotations: fromPage.of(true) });
  }

  underline(places: Place[]): void {
    const { state } = this.view;
    if (places.length + diagnosticCount(state) === 0) return;
    const within = (offset: number): number => Math.min(offset, state.doc.length);
    const marks = places.map(({ from, to, message }) => ({ from: within(from), to: within(to), message, severity: "error" as const }));
    this.view.dispatch(setDiagnostics(state, marks));
  }

  goTo(offset: number): void {
    const { doc } = this.view.state;
    const anchor = Math.min(offset, doc.length);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(doc.lineAt(anchor).to, { y: "center", x: "end" }) });
    this.view.focus();
  }
}
