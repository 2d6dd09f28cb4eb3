// The controls of the Build view. It passes moves to the library as lines of text, and knows nothing of what they mean.
import { all, box, button, element, isFresh } from "./dom";
import type { Built, Moves } from "./protocol";

const [goal, unknown] = [element("goal", HTMLSelectElement), element("unknown", HTMLSelectElement)];
const [value, rules] = [element("value", HTMLInputElement), element("show-rules", HTMLDetailsElement)];

export interface Keeper {
  moves(): string[];
  /** Takes `moves` for the proof. If `isLoss`, Back brings the old ones again. */
  keep(moves: string[], isLoss: boolean): void;
  draw(): void;
}

export class BuildPanel {
  private goal = 0;
  private played = Infinity;
  /** It is asked again at each drawing, so that its answer stays until something else is done. */
  private wish: Pick<Moves, "attempt" | "hint"> = {};

  constructor(private readonly keeper: Keeper) {
    goal.onchange = () => { this.choose(goal.selectedIndex); };
    box("hint").onclick = () => { this.ask({ hint: true }); };
    box("undo").onclick = () => {
      const moves = keeper.moves();
      const kept = moves.slice(0, this.played);
      keeper.keep(kept.slice(0, -1), kept.length < moves.length);
    };
    box("restart").onclick = () => { keeper.keep([], keeper.moves().length > 0); };
    const assign = (): void => { this.ask({ attempt: `${unknown.value} = ${value.value}` }); };
    box("assign").onclick = assign;
    value.onkeydown = ({ key, isComposing }) => { if (key === "Enter" && !isComposing) assign(); };
    rules.ontoggle = () => { keeper.draw(); };
    box("sheet").addEventListener("click", ({ target }) => {
      const nth = openGoals().findIndex((tree) => target instanceof Node && tree.contains(target));
      if (nth >= 0) this.choose(number(openGoals()[nth]) - 1);
    });
  }

  job(): Moves {
    return { moves: this.keeper.moves(), goal: this.goal, sheet: rules.open, ...this.wish };
  }

  /** Forgets what was asked of a proof that has changed. */
  reset(): void {
    [this.wish, this.played] = [{}, Infinity];
  }

  show(built: Built | undefined): void {
    const { goals = [], rules = [], unknowns = [], offers = [], sheet } = built ?? {};
    const hadFocus = box("build").contains(document.activeElement) && document.activeElement;
    [this.goal, this.played] = [built?.goal ?? 0, built?.played ?? Infinity];
    box("next-move").hidden = goals.length === 0;
    box("assignment").hidden = unknowns.length === 0;
    if (isFresh(goal, goals)) goal.replaceChildren(...goals.map((text, nth) => new Option(`${String(nth + 1)}:  ${text}`)));
    goal.selectedIndex = this.goal;
    if (isFresh(unknown, unknowns)) unknown.replaceChildren(...unknowns.map((letter) => new Option(letter)));
    if (isFresh(box("moves"), rules)) {
      const apply = (key: string) => () => { this.ask({ attempt: `${String(this.goal + 1)} ${key}` }); };
      box("moves").replaceChildren(...rules.map(({ key, name, text }) => Object.assign(button(name, apply(key)), { title: text })));
    }
    if (isFresh(box("offers"), offers)) {
      box("offers").replaceChildren(...offers.map(({ attempt, label }) => button(label, () => { this.ask({ attempt }); })));
      all("#offers button")[0]?.focus();
    }
    // The library's HTML escapes all that a user wrote.
    if (isFresh(box("rule-sheet"), sheet)) box("rule-sheet").innerHTML = sheet ?? "";
    for (const tree of openGoals()) tree.classList.toggle("chosen", number(tree) === this.goal + 1);
    if (hadFocus && !box("build").contains(document.activeElement)) (goals.length > 0 ? goal : box("undo")).focus();
    else if (hadFocus instanceof HTMLElement && hadFocus.offsetParent === null) box("undo").focus();

    if (built?.isMade && this.wish.attempt !== undefined) {
      const moves = this.keeper.moves();
      value.value = "";
      this.keeper.keep([...moves.slice(0, built.played), this.wish.attempt], built.played < moves.length);
    }
  }

  private choose(nth: number): void {
    this.goal = nth;
    this.ask({});
  }

  private ask(wish: BuildPanel["wish"]): void {
    this.wish = wish;
    this.keeper.draw();
  }
}

/** The library marks each open goal with its number, in the place of a rule's name. */
const openGoals = (): HTMLElement[] => all("[data-shows=build] #sheet .tree:has(> .rule strong)");
const number = (tree: Element | undefined): number => Number(/\d+/.exec(tree?.querySelector(":scope > .rule")?.textContent ?? "")?.[0]);
