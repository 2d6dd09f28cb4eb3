// Shows the library's own deck of slides. It runs in a sandbox, apart from the page.
//
// A slide that would be too small to read is not shrunk. The frame then follows the current judgment sideways, and
// is cut to the height of what the slide holds, with the caption as running text beneath.
import type { Slide } from "./protocol";

/** The size of a judgment in pixels, so that a rule's name has 14. */
const LEAST_SIZE = 16;
/** The room for a title and for a caption, in ems. */
const [HEAD, FOOT] = [3, 5.5];
const STYLE = `
  .live { font-size: max(${String(LEAST_SIZE)}px, min(100vw / var(--width), 100vh / var(--height))); }
  .live.narrow { display: block; overflow: auto hidden; }
  .narrow section { height: 100vh; margin: 0; }
  .narrow section > div { top: var(--lift) !important; }
  .narrow h2 { position: fixed; left: .5rem; top: .4rem; font-size: 1.2em; }
  .narrow .caption { position: fixed; inset: auto .5rem 1.6rem !important; white-space: normal; }`;

const within = (selector: string): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(`section.open ${selector}`)];

/** Fits the slide that is open, and tells the page of it. */
function follow(): void {
  const { body } = document;
  const isNarrow = innerWidth < LEAST_SIZE * parseFloat(getComputedStyle(body).getPropertyValue("--width"));
  body.classList.toggle("narrow", isNarrow);
  const [caption, judgment] = [within("p.current:not(.unseen)").at(-1), within(".judgment.current:not(.unseen)")[0]];
  caption?.classList.add("caption");
  const tops = within("p").filter(({ style }) => style.top !== caption?.style.top).map(({ style }) => parseFloat(style.top));
  const [top, bottom] = tops.length > 0 ? [Math.min(...tops), Math.max(...tops)] : [0, 0];
  body.style.setProperty("--lift", `${String(HEAD - top)}em`);
  const boxes = (judgment ? [judgment] : within("p:not(.unseen, .caption)")).map((part) => part.getBoundingClientRect());
  const [left, right] = [Math.min(...boxes.map((box) => box.left)), Math.max(...boxes.map((box) => box.right))];
  if (isNarrow && boxes.length > 0) scrollBy(Math.min(left - LEAST_SIZE / 2, (left + right - innerWidth) / 2), 0);
  const said = [document.querySelector("output"), ...(caption ? [judgment, caption] : within("> h2"))];
  const slide: Slide = {
    step: location.hash.slice(1),
    said: said.map((part) => part?.innerText).filter(Boolean).join(". "),
    height: isNarrow ? Math.ceil(LEAST_SIZE * (HEAD + bottom - top + FOOT)) : null,
  };
  parent.postMessage(slide, "*");
}

/** A message is either the deck, or a key for it to act on. */
function receive({ data, source }: MessageEvent<{ deck?: string; key?: string }>): void {
  if (source !== parent) return;
  if (data.deck === undefined) {
    dispatchEvent(new KeyboardEvent("keydown", { key: data.key }));
    return;
  }
  // Only this runs a document's scripts in a frame that has no origin. It also drops every listener.
  /* eslint-disable-next-line @typescript-eslint/no-deprecated */
  document.write(data.deck);
  document.close();
  document.head.append(Object.assign(document.createElement("style"), { textContent: STYLE }));
  addEventListener("message", receive);
  // The deck's own listeners came first, so it has moved by the time that these run.
  for (const type of ["keydown", "click", "resize"]) addEventListener(type, follow);
  follow();
  void document.fonts.ready.then(follow);
}

addEventListener("message", receive);
