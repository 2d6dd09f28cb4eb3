// The pane of the rule file, and the ways to a rule in it.
import { box, element, isFresh } from "./dom";
import type { TextEditor } from "./editor";
import type { Listed, Place } from "./protocol";

const menu = element("rule", HTMLSelectElement);

export class RulesPane {
  private rules: Listed[] = [];

  constructor(private readonly editor: TextEditor) {
    box("edit-rules").onclick = () => { this.show(box("rules-pane").hidden); };
    // The menu changes at each letter and each arrow key, so the focus stays on it until Enter.
    menu.onchange = () => { this.reveal(); };
    menu.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      (this.chosen()?.imported ? box("copy-rule") : editor).focus();
    };
    box("copy-rule").onclick = () => {
      editor.append(this.chosen()?.imported?.text ?? "");
      editor.focus();
    };
  }

  show(isOpen: boolean): void {
    box("rules-pane").hidden = !isOpen;
    box("edit-rules").ariaExpanded = String(isOpen);
  }

  list(rules: Listed[]): void {
    const chosen = this.chosen()?.name;
    this.rules = rules;
    if (isFresh(menu, rules.map(({ name }) => name))) {
      menu.replaceChildren(new Option(""), ...rules.map(({ name }) => new Option(name, name, false, name === chosen)));
    }
    this.showImported();
  }

  /** Opens the pane at the rule that a tree calls `name`. On a phone, the focus would bring up a keyboard over it. */
  open(name: string, takesFocus: boolean): void {
    const labels = this.rules.map((rule) => rule.name);
    // A label may have side conditions after the name.
    const near = (): number => labels.findIndex((label) => label.replace(/^[([]/, "").replace(/[,()[\]]/g, " ").startsWith(`${name} `));
    menu.selectedIndex = 1 + (labels.includes(name) ? labels.indexOf(name) : near());
    this.show(true);
    this.reveal();
    box("rules-pane").scrollIntoView({ block: "nearest" });
    if (takesFocus) (this.chosen()?.imported ? box("copy-rule") : this.editor).focus();
  }

  openAt({ from, to }: Place): void {
    this.show(true);
    this.editor.goTo({ from, at: from, to });
    this.editor.focus();
  }

  private chosen(): Listed | undefined {
    return this.rules[menu.selectedIndex - 1];
  }

  private reveal(): void {
    const rule = this.chosen();
    this.showImported();
    if (rule && !rule.imported) this.editor.goTo(rule);
  }

  private showImported(): void {
    const { name = "", imported } = this.chosen() ?? {};
    box("imported").hidden = !imported;
    box("imported-from").textContent = `${name} is imported from ${imported?.file ?? ""}.`;
    box("imported-rule").textContent = imported?.text ?? "";
  }
}
