"use strict";
const steps = [...document.querySelectorAll("section")].flatMap((frame) =>
  Array.from({ length: frame.dataset.steps }, (_, index) => ({ frame, step: index + 1 })),
);
const MOVES = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -Infinity, End: Infinity };
let at = 0;

function show(wanted) {
  steps[at].frame.classList.remove("open");
  at = Math.max(0, Math.min(steps.length - 1, wanted));
  const { frame, step } = steps[at];
  frame.classList.add("open");
  for (const element of frame.querySelectorAll("[data-from]")) {
    const { from, until = Infinity, current = "" } = element.dataset;
    element.classList.toggle("unseen", step < from || step >= until);
    element.classList.toggle("current", current.split(" ").includes(String(step)));
  }
  document.querySelector("output").value = at === 0 ? "Step with ← and →" : `${at + 1} / ${steps.length}`;
  // The address keeps the place, so that reloading does not lose it.
  history.replaceState(null, "", `#${at + 1}`);
}

const showAddressed = () => show((parseInt(location.hash.slice(1)) || 1) - 1);
addEventListener("hashchange", showAddressed);
addEventListener("click", ({ clientX }) => show(at + (clientX < innerWidth / 4 ? -1 : 1)));
addEventListener("keydown", (event) => {
  if (!(event.key in MOVES) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  show(at + MOVES[event.key]);
});
document.body.classList.add("live");
showAddressed();
