// Keeps what a change would drop: the work that was done on another program, and the edits of another system's rules.
import type { State } from "./address";

type Work = Pick<State, "answers" | "build" | "fold" | "highlight" | "step">;
const NO_WORK: Work = { answers: {}, build: "", fold: "", highlight: "", step: "1" };

const question = ({ system, program }: State): string => JSON.stringify([system, program]);

export const hasWork = ({ answers, build }: Work): boolean => build !== "" || Object.values(answers).some(Boolean);

export class Shelf {
  private readonly work = new Map<string, Work>();
  private readonly rules = new Map<string, string | null>();

  /** `fresh`, with what was last done on its program and its system. That of `old` goes on the shelf. */
  exchange(old: State, fresh: State): State {
    if (question(old) === question(fresh)) return fresh;
    const { system, rules, answers, build, fold, highlight, step } = old;
    this.work.set(question(old), { answers, build, fold, highlight, step });
    this.rules.set(system, rules);
    return { ...fresh, ...(this.work.get(question(fresh)) ?? NO_WORK), rules: this.rules.get(fresh.system) ?? null };
  }
}
