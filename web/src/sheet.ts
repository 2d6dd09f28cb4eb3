// Shows a reply: the tree or the deck, and what is said about it.
import morphdom from "morphdom";
import { all, box, isFresh } from "./dom";
import type { Reply, Slide } from "./protocol";

/** In pixels, between a blank and the remarks. */
const CLEARANCE = 8;
const sheet = box("sheet");
let shown: string | undefined;

/** The room for a tree, in ems. */
export const width = (): number => Math.floor(sheet.clientWidth / parseFloat(getComputedStyle(sheet).fontSize));

export const deck = (): Window | null | undefined => sheet.querySelector("iframe")?.contentWindow;

/** Only the library's HTML goes in as markup. It escapes all that a user wrote. */
export function showTree({ html, labels = {} }: Reply, answers: Record<string, string>): void {
  if (html !== undefined && html !== shown) {
    const focused = sheet.querySelector<HTMLInputElement>("input:focus")?.name;
    // Most of a tree outlasts a keystroke, and what stays need not be laid out again. Matching by place is quicker than by id.
    const manner = { childrenOnly: true, getNodeKey: () => undefined, onBeforeElUpdated: (old: Node, fresh: Node) => !old.isEqualNode(fresh) };
    morphdom(sheet, `<div>${html}</div>`, manner);
    shown = html;
    all<HTMLInputElement>("#sheet input").find(({ name }) => name === focused)?.focus();
  }
  for (const blank of all<HTMLInputElement>("#sheet input")) {
    const answer = answers[blank.name] ?? "";
    if (blank.value !== answer) blank.value = answer;
    blank.ariaLabel = labels[blank.name] ?? blank.ariaLabel;
  }
}

export function showDeck({ html }: Reply, step: string): void {
  if (html === undefined || html === shown) return;
  const frame = Object.assign(document.createElement("iframe"), { title: "The derivation, step by step" });
  frame.sandbox.add("allow-scripts");
  frame.src = `frame.html#${encodeURIComponent(step)}`;
  frame.addEventListener("load", () => frame.contentWindow?.postMessage({ deck: html }, "*"), { once: true });
  sheet.replaceChildren(frame);
  shown = html;
}

export function showSlide({ said, height }: Slide): void {
  sheet.querySelector("iframe")?.style.setProperty("height", height === null ? null : `${String(height)}px`);
  if (isFresh(box("said"), said)) box("said").textContent = said;
}

export function clear(): void {
  sheet.replaceChildren();
  shown = undefined;
}

export function report({ html, message, remarks = [] }: Reply): void {
  sheet.inert = sheet.classList.toggle("stale", html === undefined);
  if (isFresh(box("report"), [message, remarks])) {
    Object.assign(box("message"), { textContent: message ?? "", hidden: message === undefined });
    const items = remarks.map(({ grade, text }) => Object.assign(document.createElement("li"), { className: grade, textContent: text }));
    box("remarks").replaceChildren(...items);
  }
  const wrong = new Set(remarks.flatMap(({ blanks }) => blanks));
  for (const blank of all<HTMLInputElement>("#sheet input")) blank.ariaInvalid = String(wrong.has(blank.name));
  uncover();
}

/** The remarks on an exercise stay at the foot of the window, so the blank that has the focus is kept above them. */
function uncover(): void {
  const [blank, report] = [sheet.querySelector("input:focus"), box("report")];
  const overlap = blank ? blank.getBoundingClientRect().bottom + CLEARANCE - report.getBoundingClientRect().top : 0;
  if (overlap > 0) scrollBy(0, overlap);
}

sheet.addEventListener("focusin", () => requestAnimationFrame(uncover));
