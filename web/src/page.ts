// Joins the controls to the state, and redraws whenever that changes.
import * as address from "./address";
import { all, box, element, notify } from "./dom";
import { TextEditor } from "./editor";
import { Engine } from "./engine";
import * as files from "./files";
import type { Catalog, Editor, Job, Request } from "./protocol";
import * as sheet from "./sheet";

/** After so many milliseconds the page says that it is working. */
const SLOW = 400;
const DERIVATION = "Paste a derivation: an outline, a drawn tree, or CoPL's braces.\n{} |- 1 + 2 => 3  by Add\n  {} |- 1 => 1\n  {} |- 2 => 2";

const [system, rule, blank] = ["system", "rule", "blank"].map((id) => element(id, HTMLSelectElement)) as [HTMLSelectElement, HTMLSelectElement, HTMLSelectElement];
const [count, against] = [element("count", HTMLInputElement), element("against", HTMLInputElement)];
const views = all<HTMLInputElement>("#views input");

class Page {
  private state = address.load()[0];
  private readonly editors: Record<Editor, TextEditor>;
  private drawings = 0;
  /** Kept, since asking for it at each keystroke would make the browser lay the page out twice. */
  private width = sheet.width();
  private ruleList = "";

  constructor(private readonly catalog: Catalog, private readonly engine: Engine, private readonly exporter: Engine) {
    const { signs } = catalog;
    const program = (program: string): void => { this.change({ program, answers: {}, step: "1" }); };
    const rules = (text: string): void => { this.change({ rules: text === this.shipped()?.source ? null : text }); };
    const derivation = (derivation: string): void => { this.change({ derivation }); };
    this.editors = {
      program: new TextEditor(box("program"), { label: "Program or goal", wraps: true, signs, onChange: program }),
      rules: new TextEditor(box("rules"), { label: "Rule file", wraps: false, signs, onChange: rules }),
      derivation: new TextEditor(box("derivation"), { label: "Derivation to check", example: DERIVATION, wraps: false, signs, onChange: derivation }),
    };
    system.append(...catalog.systems.map(({ name, summary }) => Object.assign(new Option(name), { title: summary })));
    this.listen();
    this.open();
  }

  private shipped(): Catalog["systems"][number] | undefined {
    return this.catalog.systems.find(({ name }) => name === this.state.system);
  }

  private open(): void {
    const [state, damaged] = address.load();
    this.state = state;
    notify(damaged.length > 0 ? `This link is damaged. What could not be read: ${damaged.join(", ")}` : "");
    this.showRules(state.rules !== null);
    sheet.clear();
    this.update();
  }

  private change(changes: Partial<address.State>): void {
    if (changes.view !== undefined || changes.system !== undefined) sheet.clear();
    Object.assign(this.state, changes);
    notify("");
    this.update();
    address.save(this.state);
  }

  /** A change that drops what was typed, which Back brings again. */
  private replace(changes: Partial<address.State>): void {
    address.advance(this.state, { ...this.state, ...changes });
    this.change(changes);
  }

  private update(): void {
    const { state } = this;
    this.editors.program.show(this.request({ kind: "tree" }).program);
    this.editors.rules.show(state.rules ?? this.shipped()?.source ?? "");
    this.editors.derivation.show(state.derivation);
    [system.value, blank.value, count.value, against.checked] = [state.system, state.blank, state.count, state.against !== ""];
    element("reset-rules", HTMLButtonElement).disabled = state.rules === null;
    const { kind } = this.job();
    for (const view of views) view.checked = view.value === kind;
    box("panes").classList.toggle("practise", kind === "practise");
    for (const part of all("[data-view]")) part.hidden = part.dataset.view !== kind;
    void this.draw();
  }

  private job(): Job {
    const { view, blank, count, seed, answers, derivation, against } = this.state;
    const whole = (text: string): number | null => (/^\d{1,9}$/.test(text) ? Number(text) : null);
    if (view === "practise") return { kind: view, exercise: { blank, count: whole(count), seed: whole(seed) ?? 0 }, answers };
    if (view === "check") return { kind: view, derivation, against: against !== "" };
    return { kind: view === "steps" ? view : "tree" };
  }

  private request(job: Job): Request {
    const { system, rules, program } = this.state;
    return { job, system, rules, program: program ?? this.shipped()?.example ?? "", width: this.width };
  }

  private async draw(): Promise<void> {
    const [drawing, job] = [++this.drawings, this.job()];
    const slow = setTimeout(() => { box("working").hidden = false; }, SLOW);
    const reply = (await this.engine.ask(this.request(job))) ?? { message: "Stopped." };
    clearTimeout(slow);
    if (drawing !== this.drawings) return;
    box("working").hidden = true;
    if (job.kind === "steps") sheet.showDeck(reply, this.state.step);
    else sheet.showTree(reply, this.state.answers);
    sheet.report(reply);
    for (const [name, editor] of Object.entries(this.editors)) editor.underline(reply.places?.filter((place) => place.editor === name) ?? []);
    if (reply.rules) this.listRules(reply.rules);
  }

  private listRules(rules: [string, number][]): void {
    if (this.ruleList === (this.ruleList = JSON.stringify(rules))) return;
    const chosen = rule.selectedOptions[0]?.text;
    rule.replaceChildren(new Option(""), ...rules.map(([name, offset]) => new Option(name, String(offset), false, name === chosen)));
  }

  private showRules(isOpen: boolean): void {
    box("rules-pane").hidden = !isOpen;
    box("edit-rules").ariaExpanded = String(isOpen);
  }

  private async export(format: string, deliver: (bytes: Uint8Array<ArrayBuffer>) => Promise<void> | void): Promise<void> {
    notify("Working…");
    const reply = await this.exporter.ask(this.request({ kind: "export", format }));
    if (reply?.file !== undefined) await deliver(files.decoded(reply.file));
    else if (reply) notify(reply.message ?? "");
  }

  private listen(): void {
    address.follow(() => { this.open(); });
    addEventListener("message", ({ data, source }: MessageEvent<unknown>) => {
      if (source !== sheet.deck() || typeof data !== "string") return;
      this.state.step = data;
      address.save(this.state);
    });
    new ResizeObserver(() => {
      if (this.width !== (this.width = sheet.width())) void this.draw();
    }).observe(box("sheet"));

    system.onchange = () => { this.replace({ system: system.value, program: null, rules: null, answers: {}, step: "1" }); };
    box("reset-rules").onclick = () => { this.replace({ rules: null }); };
    box("edit-rules").onclick = () => { this.showRules(box("rules-pane").hidden); };
    rule.onchange = () => { this.editors.rules.goTo(Number(rule.value)); };
    for (const view of views) view.onchange = () => { this.change({ view: view.value }); };
    blank.onchange = () => { this.change({ blank: blank.value }); };
    count.oninput = () => { this.change({ count: count.value }); };
    box("shuffle").onclick = () => { this.change({ seed: String((Number(this.state.seed) || 0) + 1), count: this.state.count || "5", answers: {} }); };
    against.onchange = () => { this.change({ against: against.checked ? "yes" : "" }); };
    box("stop").onclick = this.engine.stop;

    box("sheet").oninput = ({ target }) => {
      if (target instanceof HTMLInputElement) this.change({ answers: { ...this.state.answers, [target.name]: target.value } });
    };
    box("sheet").onclick = ({ target }) => {
      const name = target instanceof Element ? target.closest(".rule small")?.textContent : undefined;
      if (name === undefined) return;
      this.showRules(true);
      const labels = [...rule.options].map(({ text }) => text);
      // A label may have side conditions after the name.
      const near = (): number => labels.findIndex((label) => label.replace(/^[([]/, "").replace(/[,()[\]]/g, " ").startsWith(`${name} `));
      rule.selectedIndex = Math.max(0, labels.includes(name) ? labels.indexOf(name) : near());
      this.editors.rules.goTo(Number(rule.value));
    };

    box("copy-link").onclick = () => files.copy(address.link(this.state), "the link");
    for (const button of all("[data-copy], [data-save], [data-move]")) {
      const { copy, save, move } = button.dataset;
      button.onclick = async () => {
        if (copy) await this.export(copy, (bytes) => files.copy(new TextDecoder().decode(bytes), button.innerText));
        if (save) await this.export(save, (bytes) => { files.save(bytes, save); });
        if (move) sheet.deck()?.postMessage({ key: move }, "*");
      };
    }
  }
}

async function start(): Promise<Page> {
  notify("Loading…");
  // Not every host gives the file the type that compiling it as a stream needs.
  const module = await WebAssembly.compile(await (await fetch("engine.wasm")).arrayBuffer());
  const engine = new Engine(module);
  const reply = await engine.ask({ job: { kind: "catalog" }, system: "", rules: null, program: "", width: 0 });
  if (!reply?.catalog) throw new Error(reply?.message);
  document.head.prepend(Object.assign(document.createElement("style"), { textContent: reply.catalog.style }));
  return new Page(reply.catalog, engine, new Engine(module));
}

start().catch((error: unknown) => {
  notify("");
  sheet.report({ message: `error: the page could not start: ${String(error)}\nhelp: it must be served, and cannot be opened as a file` });
});
