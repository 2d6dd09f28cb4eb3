// The controls that fold and highlight steps. A step is named as for `--fold`, and the library lists the names.
import { box, button, element, isFresh } from "./dom";
import type { Pointed } from "./protocol";

const [details, menu] = [element("pointing", HTMLDetailsElement), element("pointed", HTMLSelectElement)];
const EFFECTS = [["fold", "Unfold"], ["highlight", "Stop highlighting"]] as const;

export class PointingPanel {
  constructor(
    private readonly pointed: () => Pointed,
    private readonly set: (effect: keyof Pointed, steps: string[]) => void,
    draw: () => void,
  ) {
    details.ontoggle = draw;
    for (const [effect] of EFFECTS) {
      box(effect).onclick = () => { if (menu.value) set(effect, [...new Set([...pointed()[effect], menu.value])]); };
    }
  }

  get isOpen(): boolean {
    return details.open;
  }

  show(steps: [step: string, label: string][] = []): void {
    const chosen = menu.value;
    if (isFresh(menu, steps)) menu.replaceChildren(...steps.map(([step, label]) => new Option(label, step, false, step === chosen)));
    if (!isFresh(box("pointers"), this.pointed())) return;
    const undoers = EFFECTS.flatMap(([effect, words]) => this.pointed()[effect].map((step) => button(`${words} ${step}`, () => {
      menu.focus();
      this.set(effect, this.pointed()[effect].filter((other) => other !== step));
    })));
    box("pointers").replaceChildren(...undoers);
  }
}
