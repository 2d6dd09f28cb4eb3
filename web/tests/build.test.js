// A student builds a proof, by touch and by keyboard.
import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, addressed, button, concludes, derive, hasFocus, leastSize, open, sees, settled } from "./site.js";

/** A number picks that open goal, and a word applies that rule. */
const PROOFS = [
  ["deduction", "p ∧ q → q ∧ p", ["→I", "∧I", 2, "∧E₁", "Ax", "∧E₂", "Ax"]],
  ["stlc", "(λx:int. x + 40) 2", ["T-App", 2, "T-Int", "T-Abs", "T-Add", "T-Var", "T-Int"]],
];
const start = async (system, goal, settings) => {
  const page = await open(`#system=${system}&program=${goal}&view=build`, settings);
  await sees(page, "#remarks", "One goal is open");
  return page;
};

async function isWhole(page, system, goal) {
  await sees(page, "#remarks .right", "The proof is whole");
  assert((await leastSize(page.locator("#sheet :is(.judgment, small)"))) >= 14);
  await sees(page, "#notice", "Copied LaTeX");
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), derive("--system", system, "--format", "latex", goal).toString());
}

/** Presses Tab or Shift+Tab until `target` has the focus. */
async function reach(page, target) {
  const isLater = await target.evaluate((it) => Boolean(document.activeElement.compareDocumentPosition(it) & Node.DOCUMENT_POSITION_FOLLOWING));
  for (let presses = 0; !(await hasFocus(target)); presses += 1) {
    assert(presses < 50, "Tab does not reach it");
    await page.keyboard.press(isLater ? "Tab" : "Shift+Tab");
  }
}

for (const [system, goal, moves] of PROOFS) {
  test(`a proof in ${system} is built by touch at 390 px`, async () => {
    const page = await start(system, goal, PHONE);
    for (const move of moves) {
      await (move > 0 ? page.locator("#sheet .tree:has(> .rule strong)", { hasText: `goal ${move}` }) : button(page, move)).tap();
      await settled(page);
      for (const part of ["html", "#sheet"]) assert.equal(await page.locator(part).evaluate((it) => it.scrollWidth - it.clientWidth), 0);
    }
    await button(page, "LaTeX").tap();
    await isWhole(page, system, goal);
  });

  test(`a proof in ${system} is built by keyboard alone`, async () => {
    const page = await start(system, goal);
    for (const move of [...moves, "LaTeX"]) {
      await reach(page, move > 0 ? page.locator("#goal") : button(page, move));
      await page.keyboard.press(move > 0 ? "ArrowDown" : "Enter");
      await settled(page);
    }
    await isWhole(page, system, goal);
  });
}

test("a rule says why it does not apply, a hint goes on, undo goes back, and the link keeps the proof", async () => {
  const page = await start("deduction", "p → p");
  await button(page, "∧I").click();
  await sees(page, "#remarks .wrong", "∧I does not apply: p → p is not of the form A ∧ B");
  await button(page, "Hint").click();
  await button(page, "Apply →I").click();
  await sees(page, "#goal", "p ⊢ p");
  await button(page, "Ax").click();
  await addressed(page, "Ax");
  await page.reload();
  await sees(page, "#remarks .right", "The proof is whole");
  await button(page, "Undo").click();
  await sees(page, "#sheet .chosen", "p ⊢ p");
  await button(page, "Start again").click();
  await sees(page, "#sheet .chosen", "p → p");
  await page.goBack();
  await sees(page, "#sheet .chosen", "p ⊢ p");
  await page.locator("#program .cm-content").press("End");
  await page.keyboard.type("q");
  await sees(page, "#sheet .chosen", "p → pq");
  await page.keyboard.press("Backspace");
  await sees(page, "#sheet .chosen", "p ⊢ p");
});

test("the student picks one of several ways, and gives an unknown its value", async () => {
  const page = await start("deduction", "p, q ⊢ q");
  await button(page, "→E").click();
  await sees(page, "#goal", "α → q");
  await page.locator("#goal").selectOption({ index: 1 });
  await button(page, "Ax").click();
  await page.locator("#offers button", { hasText: "p, q ⊢ p" }).click();
  await sees(page, "#sheet .chosen", "p → q");
  await button(page, "Undo").click();
  await page.locator("#value").click();
  await page.locator("#value").pressSequentially("p \\land q\n");
  await sees(page, "#sheet", "p ∧ q → q");
  await concludes(page, "p, q ⊢ q");
  await page.getByText("Show the rules").click();
  await sees(page, "#rule-sheet", "∨E");
});
