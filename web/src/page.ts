// Joins the controls to the state, and redraws whenever that changes.
import * as address from "./address";
import { BuildPanel } from "./build";
import { all, box, element, notify } from "./dom";
import { TextEditor } from "./editor";
import { Engine } from "./engine";
import * as files from "./files";
import { PointingPanel } from "./pointing";
import type { Catalog, Editor, Job, Pointed, Request, Slide } from "./protocol";
import { RulesPane } from "./rules";
import * as sheet from "./sheet";
import { Shelf, hasWork } from "./shelf";
import { Typing } from "./typing";

/** After so many milliseconds the page says that it is working. */
const SLOW = 400;

const [system, blank] = [element("system", HTMLSelectElement), element("blank", HTMLSelectElement)];
const [count, against] = [element("count", HTMLInputElement), element("against", HTMLInputElement)];
const views = all<HTMLButtonElement>("#views button");

const lines = (text: string): string[] => text.split("\n").filter(Boolean);

class Page {
  private state = address.load()[0];
  private readonly shelf = new Shelf();
  private readonly typing: Typing;
  private readonly editors: Record<Editor, TextEditor>;
  private readonly rules: RulesPane;
  private readonly build: BuildPanel;
  private readonly pointing: PointingPanel;
  private drawings = 0;
  /** Whether the last change was of the system. Going through the menu is one entry of the history. */
  private isBrowsing = false;
  /** Kept, since asking for it at each keystroke would make the browser lay the page out twice. */
  private width = sheet.width();

  constructor(private readonly catalog: Catalog, private readonly engine: Engine, private readonly exporter: Engine) {
    const typing = (this.typing = new Typing(catalog.signs));
    this.editors = {
      program: new TextEditor("program", typing, (text) => {
        this.change({ program: text === this.shipped()?.example ? null : text }, hasWork(this.state));
      }),
      rules: new TextEditor("rules", typing, (text) => { this.change({ rules: text === this.shipped()?.source ? null : text }); }),
      derivation: new TextEditor("derivation", typing, (derivation) => { this.change({ derivation }); }),
    };
    typing.aim(this.editors.program);
    const draw = (): void => void this.draw();
    this.rules = new RulesPane(this.editors.rules);
    this.build = new BuildPanel({
      moves: () => lines(this.state.build),
      keep: (moves, isLoss) => { this.change({ build: moves.join("\n") }, isLoss); },
      draw,
    });
    this.pointing = new PointingPanel(() => this.pointed(), (effect, steps) => { this.change({ [effect]: steps.join("\n") }); }, draw);
    system.append(...catalog.systems.map(({ name, summary }) => Object.assign(new Option(name), { title: summary })));
    this.listen();
    this.open();
  }

  private shipped(): Catalog["systems"][number] | undefined {
    return this.catalog.systems.find(({ name }) => name === this.state.system);
  }

  private open(): void {
    const [state, damaged] = address.load();
    [this.state, this.isBrowsing] = [state, false];
    notify(damaged.length > 0 ? `This link is damaged. What could not be read: ${damaged.join(", ")}` : "");
    this.rules.show(state.rules !== null);
    sheet.clear();
    this.update();
    if (damaged.length === 0) address.save(state);
  }

  /** A change that `isLoss` puts some work out of sight, which Back then brings again. */
  private change(changes: Partial<address.State>, isLoss = false): void {
    const fresh = this.shelf.exchange(this.state, { ...this.state, ...changes });
    if (fresh.view !== this.state.view || fresh.system !== this.state.system) sheet.clear();
    if (isLoss) address.advance(this.state, fresh);
    [this.state, this.isBrowsing] = [fresh, changes.system !== undefined];
    notify("");
    this.update();
    address.save(fresh);
  }

  private update(): void {
    const { state } = this;
    this.build.reset();
    this.editors.program.show(this.program());
    this.editors.rules.show(state.rules ?? this.shipped()?.source ?? "");
    this.editors.derivation.show(state.derivation);
    [system.value, blank.value, count.value, against.checked] = [state.system, state.blank, state.count, state.against !== ""];
    element("reset-rules", HTMLButtonElement).disabled = state.rules === null;
    const { kind } = this.job();
    for (const view of views) view.ariaPressed = String(view.value === kind);
    box("panes").dataset.shows = kind;
    for (const part of all("[data-view]")) part.hidden = !part.dataset.view?.split(" ").includes(kind);
    void this.draw();
  }

  private program(): string {
    return this.state.program ?? this.shipped()?.example ?? "";
  }

  private pointed(): Pointed {
    return { fold: lines(this.state.fold), highlight: lines(this.state.highlight) };
  }

  private job(): Job {
    const { view, blank, count, seed, answers, derivation, against } = this.state;
    const whole = (text: string): number | null => (/^\d{1,9}$/.test(text) ? Number(text) : null);
    if (view === "practise") return { kind: view, exercise: { blank, count: whole(count), seed: whole(seed) ?? 0 }, answers };
    if (view === "check") return { kind: view, derivation, against: against !== "" };
    if (view === "build") return { kind: view, ...this.build.job() };
    if (view === "steps" || view === "reduce") return { kind: view };
    return { kind: "tree", ...this.pointed(), lists: this.pointing.isOpen };
  }

  private request(job: Job): Request {
    return { job, system: this.state.system, rules: this.state.rules, program: this.program(), width: this.width };
  }

  private async draw(): Promise<void> {
    const [drawing, job] = [++this.drawings, this.job()];
    const slow = setTimeout(() => { box("working").hidden = false; }, SLOW);
    box("sheet").ariaBusy = "true";
    const reply = (await this.engine.ask(this.request(job))) ?? { message: "Stopped." };
    clearTimeout(slow);
    if (drawing !== this.drawings) return;
    [box("working").hidden, box("sheet").ariaBusy] = [true, "false"];
    if (job.kind === "steps") sheet.showDeck(reply, this.state.step);
    else sheet.showTree(reply, this.state.answers);
    const inRules = reply.places?.find(({ editor }) => editor === "rules");
    Object.assign(box("show-place"), { hidden: !inRules, onclick: () => { if (inRules) this.rules.openAt(inRules); } });
    sheet.report(reply);
    for (const [name, editor] of Object.entries(this.editors)) editor.underline(reply.places?.filter((place) => place.editor === name) ?? []);
    if (reply.rules) this.rules.list(reply.rules);
    if (reply.signs) this.typing.offer(reply.signs);
    if (job.kind === "tree") this.pointing.show(reply.steps);
    if (job.kind === "build") this.build.show(reply.built);
  }

  private async export(format: string, deliver: (bytes: Uint8Array<ArrayBuffer>) => Promise<void> | void): Promise<void> {
    notify("Working…");
    const job = this.job();
    const of: Job = job.kind === "build" ? { kind: "build", moves: job.moves } : job;
    const reply = await this.exporter.ask(this.request({ kind: "export", format, of }));
    if (reply?.file !== undefined) await deliver(files.decoded(reply.file));
    else if (reply) notify(reply.message ?? "");
  }

  private listen(): void {
    address.follow(() => { this.open(); });
    addEventListener("message", ({ data, source }: MessageEvent<Slide>) => {
      if (source !== sheet.deck()) return;
      sheet.showSlide(data);
      this.state.step = data.step;
      address.save(this.state);
    });
    addEventListener("keydown", ({ key, target, altKey, ctrlKey, metaKey }) => {
      const isOwn = altKey || ctrlKey || metaKey || (target instanceof Element && target.closest(".editor, select, #signs"));
      if (/^Arrow(Left|Right)$/.test(key) && !isOwn) sheet.deck()?.postMessage({ key }, "*");
    });
    new ResizeObserver(() => {
      if (this.width !== (this.width = sheet.width())) void this.draw();
    }).observe(box("sheet"));

    system.onchange = () => { this.change({ system: system.value }, !this.isBrowsing); };
    box("example").onclick = () => { this.change({ program: null }, this.state.program !== null); };
    box("reset-rules").onclick = () => { this.change({ rules: null }, true); };
    for (const view of views) view.onclick = () => { this.change({ view: view.value }); };
    blank.onchange = () => { this.change({ blank: blank.value }); };
    count.oninput = () => { this.change({ count: count.value }); };
    box("shuffle").onclick = () => { this.change({ seed: String((Number(this.state.seed) || 0) + 1), count: this.state.count || "5" }, true); };
    box("clear").onclick = () => { this.change({ answers: {} }, hasWork(this.state)); };
    against.onchange = () => { this.change({ against: against.checked ? "yes" : "" }); };
    box("stop").onclick = this.engine.stop;

    box("sheet").oninput = ({ target }) => {
      if (target instanceof HTMLInputElement) this.change({ answers: { ...this.state.answers, [target.name]: target.value } });
    };
    box("sheet").onclick = ({ target }) => {
      const name = target instanceof Element ? target.closest("small")?.textContent : undefined;
      if (name !== undefined) this.rules.open(name, matchMedia("(pointer: fine)").matches);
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
  const reply = await engine.ask({ job: { kind: "catalog" }, system: "built-in", rules: null, program: "", width: 0 });
  if (!reply?.catalog) throw new Error(reply?.message);
  document.head.prepend(Object.assign(document.createElement("style"), { textContent: reply.catalog.style }));
  return new Page(reply.catalog, engine, new Engine(module));
}

start().catch((error: unknown) => {
  notify("");
  sheet.report({ message: `error: the page could not start: ${String(error)}\nhelp: it must be served, and cannot be opened as a file` });
});
