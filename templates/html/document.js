"use strict";
const LARGE = 60;
const LEVELS_SHOWN = 3;
const tip = document.getElementById("tip");
const judgmentOf = (tree) => tree.querySelector(":scope > .judgment");
const foldable = [...document.querySelectorAll("main .barred")].filter((tree) => tree.querySelector(":scope > .above .tree > :is(.above, .rule)"));

function fold(tree, folded) {
  tree.classList.toggle("folded", folded);
  tree.querySelector(":scope > .fold").setAttribute("aria-expanded", !folded);
}

function level(tree) {
  let levels = 0;
  for (let at = tree; at && levels < LEVELS_SHOWN; at = at.parentElement.closest(".tree")) levels += 1;
  return levels;
}

// Premises stand above their conclusion, so the page scrolls to keep the conclusion where it was.
function toggle(tree) {
  const top = () => judgmentOf(tree).getBoundingClientRect().top;
  const before = top();
  fold(tree, !tree.classList.contains("folded"));
  scrollBy(0, top() - before);
}

const startsFolded = document.querySelectorAll("main .barred").length > LARGE;
for (const tree of foldable) {
  // A judgment may hold links, so the button lies over it and is no part of it.
  const button = Object.assign(document.createElement("button"), { className: "fold" });
  button.setAttribute("aria-label", "Premises");
  judgmentOf(tree).after(button);
  fold(tree, startsFolded && (level(tree) >= LEVELS_SHOWN || tree.closest('[id^="piece-"]') !== null));
}

// A piece opens when a link leads to it.
addEventListener("hashchange", () => {
  const piece = document.getElementById(location.hash.slice(1));
  foldable.filter((tree) => piece?.contains(tree)).forEach((tree) => fold(tree, false));
});
document.querySelector("nav").hidden = foldable.length === 0;
document.getElementById("fold-all").onclick = () => foldable.forEach((tree) => fold(tree, true));
document.getElementById("unfold-all").onclick = () => foldable.forEach((tree) => fold(tree, false));

addEventListener("click", ({ target }) => {
  const tree = target.closest("a") ? null : target.closest("main .fold, main .judgment:has(+ .fold)")?.closest(".tree") ?? target.closest("main .folded");
  if (tree) toggle(tree);
});

addEventListener("keydown", (event) => {
  if (event.key === "Escape") tip.hidden = true;
});

// A copy of what `target` defines: a piece, a rule, or the cells of a legend's entry.
function definition(target) {
  if (!target.matches("th")) return target.cloneNode(true);
  const table = document.createElement("table");
  table.className = "legend";
  for (let head = target; head; ) {
    table.insertRow().append(head.cloneNode(true), head.nextElementSibling.cloneNode(true));
    const row = head.parentElement;
    const next = row.nextElementSibling ?? row.closest("table").nextElementSibling?.querySelector("tr");
    head = next?.querySelector(".continues")?.previousElementSibling;
  }
  return table;
}

function point({ target }) {
  const link = target.closest?.("a");
  const defined = link && document.getElementById(link.getAttribute("href").slice(1));
  tip.hidden = !defined;
  if (!defined) return;
  tip.replaceChildren(definition(defined));
  for (const copy of tip.querySelectorAll(".fold")) copy.remove();
  for (const copy of tip.querySelectorAll(".folded")) copy.classList.remove("folded");
  for (const copy of tip.querySelectorAll("[id], [href]")) ["id", "href"].forEach((name) => copy.removeAttribute(name));
  const place = link.getBoundingClientRect();
  const { offsetWidth: width, offsetHeight: height } = tip;
  const top = place.bottom + height + 8 < innerHeight ? place.bottom + 6 : place.top - height - 6;
  tip.style.top = `${Math.max(4, top)}px`;
  tip.style.left = `${Math.max(4, Math.min(place.left - 20, innerWidth - width - 20))}px`;
}
addEventListener("mouseover", point);
addEventListener("focusin", point);
