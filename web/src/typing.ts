// One way to type signs, for every editor and every blank: LaTeX's commands, and a row of signs to tap.
import { all, box } from "./dom";
import type { Sign } from "./protocol";

/** Anything with a caret. */
export interface Field {
  /** Whether it holds the program, which may have fewer signs than a judgment. */
  isProgram: boolean;
  /** Some of the text before the caret. */
  before(): string;
  /** Puts `text` in the place of the selection, and of so many units before it. */
  put(text: string, back: number): void;
  focus(): void;
}

const LONGEST_LOOK = 100;
const LEAVING = /^(Arrow|Page|Home|End|Enter|Tab)/;

export class Typing {
  /** The field that a tapped sign goes into. */
  private target?: Field;
  /** The field whose caret is still where its last key left it. */
  private typedIn?: Field;
  private signs: Sign[] = [];

  constructor(private readonly commands: Record<string, string>) {
    const row = box("signs");
    const inputs = (listener: (field: Field, event: Event) => void) => (event: Event) => {
      if (event.target instanceof HTMLInputElement && event.target.type === "text") listener(fieldOf(event.target), event);
    };
    addEventListener("focusin", inputs((field) => { this.aim(field); }));
    addEventListener("compositionend", inputs((field) => { this.typed(field); }));
    addEventListener("input", inputs((field, event) => {
      if (event instanceof InputEvent && event.inputType === "insertText") this.typed(field);
    }));
    addEventListener("keydown", ({ key, isComposing }) => { if (LEAVING.test(key) && !isComposing) this.leave(); }, true);
    for (const type of ["pointerdown", "focusout"]) addEventListener(type, () => { this.leave(); }, true);
    // The field keeps the focus, and a phone its keyboard.
    row.onmousedown = (event) => { event.preventDefault(); };
    row.onkeydown = rove;
  }

  aim(field: Field): void {
    const isAlike = this.target?.isProgram === field.isProgram;
    this.target = field;
    if (!isAlike) this.showSigns();
  }

  offer(signs: Sign[]): void {
    if (JSON.stringify(signs) === JSON.stringify(this.signs)) return;
    this.signs = signs;
    for (const { sign, command } of signs) if (!Object.hasOwn(this.commands, command)) this.commands[command] = sign;
    this.showSigns();
  }

  typed(field: Field): void {
    this.typedIn = field;
    this.convert(field, false);
  }

  private leave(): void {
    const field = this.typedIn;
    this.typedIn = undefined;
    if (field) this.convert(field, true);
  }

  /** A long command becomes its sign at once. A short one, which may be the start of more, waits for what ends it. */
  private convert(field: Field, isOver: boolean): void {
    const [typed, word = "", end = ""] = /\\([a-z]+)([^a-z]\s*)?$/i.exec(field.before()) ?? [];
    if (typed === undefined) return;
    const names = Object.keys(this.commands);
    const isWhole = (name: string): boolean => name.length > 3 && names.every((other) => other === name || !other.startsWith(name));
    // A keyboard that composes words gives `\lambdax` all at once.
    const name = (isOver || end !== "") && names.includes(word) ? word : names.find((name) => word.startsWith(name) && isWhole(name));
    if (name !== undefined) field.put(`${this.commands[name] ?? ""}${typed.slice(1 + name.length)}`, typed.length);
  }

  private showSigns(): void {
    const usable = this.signs.filter(({ isInPrograms }) => isInPrograms || this.target?.isProgram === false);
    box("signs").replaceChildren(...usable.map(({ sign, command }, nth) => {
      const button = Object.assign(document.createElement("button"), { tabIndex: nth === 0 ? 0 : -1 });
      button.append(sign, " ", Object.assign(document.createElement("kbd"), { textContent: `\\${command}` }));
      button.onclick = () => {
        this.target?.focus();
        this.target?.put(sign, 0);
      };
      return button;
    }));
  }
}

/** The row is one stop for Tab, and the arrow keys move within it. */
function rove(event: KeyboardEvent): void {
  const buttons = all("#signs button");
  const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (move === undefined) return;
  const next = buttons.at((buttons.findIndex((button) => button === event.target) + move) % buttons.length);
  for (const button of buttons) button.tabIndex = button === next ? 0 : -1;
  next?.focus();
  event.preventDefault();
}

function fieldOf(input: HTMLInputElement): Field {
  const caret = (): number => input.selectionStart ?? 0;
  return {
    isProgram: false,
    before: () => input.value.slice(Math.max(0, caret() - LONGEST_LOOK), caret()),
    put(text, back) {
      input.setRangeText(text, caret() - back, input.selectionEnd ?? 0, "end");
      input.dispatchEvent(new Event("input", { bubbles: true }));
    },
    focus: () => { input.focus(); },
  };
}
