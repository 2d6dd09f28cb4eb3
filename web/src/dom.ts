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
