// The page's elements, by their types.

export function element<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new TypeError(`the page has no #${id}`);
  return found;
}

export const box = (id: string): HTMLElement => element(id, HTMLElement);

export const all = <T extends HTMLElement>(selector: string): T[] => [...document.querySelectorAll<T>(selector)];

export function notify(text: string): void {
  box("notice").textContent = text;
}

export const button = (textContent: string, onclick: () => void): HTMLButtonElement =>
  Object.assign(document.createElement("button"), { textContent, onclick });

const shown = new WeakMap<Element, string>();

/** Whether `data` is not what `part` was last made from. A part that is left alone keeps the focus, and is not read out again. */
export function isFresh(part: Element, data: unknown): boolean {
  const [old, fresh] = [shown.get(part), JSON.stringify(data ?? null)];
  shown.set(part, fresh);
  return old !== fresh;
}
