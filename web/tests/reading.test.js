// What the page shows can be read, also on a phone.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { FACTORIAL, PHONE, addressed, button, concludes, derive, leastSize, open, program, sees, settled, write } from "./site.js";

const slides = (page) => page.frameLocator("#sheet iframe");
const isWithin = (inner, outer) =>
  inner.x >= outer.x - 1 && inner.y >= outer.y - 1 && inner.x + inner.width <= outer.x + outer.width + 1 && inner.y + inner.height <= outer.y + outer.height + 1;

test("a step is the same at every width, and on a phone it is large enough and in sight", async () => {
  const [wide, narrow] = [await open("#view=steps&step=14"), await open("#view=steps&step=14", PHONE)];
  const current = (page) => slides(page).locator("section.open .judgment.current");
  const state = async (page) => [await current(page).innerText(), await slides(page).locator("output").innerText()];
  assert.deepEqual(await state(narrow), await state(wide));
  assert((await leastSize(slides(narrow).locator("section.open :is(p, small)"))) >= 14);
  await narrow.locator("#sheet iframe[style*=height]").waitFor();
  const frame = await narrow.locator("#sheet iframe").boundingBox();
  for (const part of [current(narrow), slides(narrow).locator(".caption.current")]) assert(isWithin(await part.boundingBox(), frame));
});

test("the arrow keys go through the steps", async () => {
  const page = await open("#program=1+2");
  await page.getByText("Step by step").click();
  await slides(page).locator("section.open").waitFor();
  for (const key of ["ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"]) await page.keyboard.press(key);
  await addressed(page, "view=steps&step=4");
  await sees(page, "#said", /^4 \/ \d+\. ∅ ⊢ 1 \+ 2 ⇒/);
});

test("the remarks never cover the blank that has the focus", async () => {
  const page = await open("#view=practise", PHONE);
  await sees(page, "#remarks", "blanks to fill in");
  await page.locator("#sheet input").first().focus();
  for (let nth = 0; nth < 8; nth += 1) {
    await page.keyboard.press(nth === 0 ? "End" : "Tab");
    await page.keyboard.type("9");
    await settled(page);
    const [blank, report] = [await page.locator("#sheet input:focus").boundingBox(), await page.locator("#report").boundingBox()];
    assert(blank.y + blank.height <= report.y, `blank ${nth}`);
  }
  await sees(page, "#remarks .wrong", "the value is not");
});

test("one slip turns one blank red", async () => {
  const page = await open("#program=1+2&view=practise&blank=values,rules&answer.0-2=5&answer.0-rule=Num");
  await sees(page, "#remarks .wrong", "Num");
  assert.deepEqual(await page.locator("#sheet [aria-invalid=true]").evaluateAll((all) => all.map(({ name }) => name)), ["0-2"]);
});

test("a question mark in the last blank leaves it to fill in", async () => {
  await sees(await open("#program=1+2&view=practise&answer.0-2=1&answer.1-2=2&answer.2-2=?"), "#remarks", "1 of 3 blanks");
  await sees(await open("#program=λx.x&view=practise&answer.0-2=⟨λx.x, ?⟩"), "#remarks", "a part to fill in");
});

test("a type error is underlined in the program, and its message wraps and cites only what the page has", async () => {
  const page = await open("#system=stlc&program=λx:int. x + true", PHONE);
  await sees(page, "#program .cm-lintRange-error", /^true$/);
  assert.equal(await page.locator("#message").evaluate((it) => it.scrollWidth - it.clientWidth), 0);
  assert.doesNotMatch(await page.locator("#message").innerText(), /:\d+:\d+|\d+ \|/);
  await button(page, "Show it in the rules").tap();
  await sees(page, "#rules .cm-lintRange-error", "Γ ⊢ e₂ : int");
  await page.getByLabel("System").selectOption("built-in");
  await program(page, "missing");
  await sees(page, "#message", "bind it with");
  assert.doesNotMatch(await page.locator("#message").innerText(), /--/);
});

test("a click on an imported rule shows it, and a copy of it can be changed", async () => {
  const page = await open("#system=dynamic&program=1+2");
  await page.locator("#sheet small", { hasText: /^Add$/ }).click();
  await sees(page, "#rules-pane", /imported from rcfae.*σ ⊢ e₁ \+ e₂ ⇒ n₁ \+ n₂/s);
  await button(page, "Change a copy of it").click();
  for (const key of ["ControlOrMeta+End", "Backspace"]) await page.keyboard.press(key);
  await page.keyboard.type(" + 1");
  await concludes(page, /⇒ 4$/);
});

test("on a phone, a tap on a rule shows all of it", async () => {
  const page = await open("#program=(λx.x) 1", PHONE);
  await page.locator("#sheet small", { hasText: /^App$/ }).tap();
  await page.waitForTimeout(200);
  const pane = await page.locator("#rules .cm-scroller").boundingBox();
  assert(isWithin(pane, { x: 0, y: 0, ...PHONE.viewport }));
  for (const hasText of ["σ′[x ↦ v′] ⊢ e ⇒ v", "σ ⊢ e₁ e₂ ⇒ v"]) assert(isWithin(await page.locator("#rules .cm-line", { hasText }).first().boundingBox(), pane));
});

test("a tall tree is saved as a PNG", async () => {
  const page = await open(`#program=${FACTORIAL.replace(/1$/, "9")}`);
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "PNG").click()]);
  const png = readFileSync(await download.path());
  assert(png.readUInt32BE(16) * png.readUInt32BE(20) > 8_000_000);
});

const copied = async (page) => {
  await button(page, "LaTeX").click();
  await sees(page, "#notice", "Copied LaTeX");
  return page.evaluate(() => navigator.clipboard.readText());
};

test("a reduction is shown, and is copied as the command prints it", async () => {
  const page = await open("#system=contexts");
  await button(page, "Reduce").click();
  await sees(page, "#sheet .legend", /3 × 3.*9/s);
  assert.equal(await copied(page), derive("reduce", "--system", "contexts", "--format", "latex", "(λx.x × x) (1 + 2)").toString());
});

test("a step is folded and another highlighted, in the link and in what is copied", async () => {
  const page = await open("#program=(1 + 2) × 3");
  await page.getByText("Fold or highlight").click();
  for (const [label, effect] of [["∅ ⊢ 1 + 2 ⇒ 3", "Fold"], ["every step by Num", "Highlight"]]) {
    await page.getByLabel("Step").selectOption({ label });
    await button(page, effect).click();
    await settled(page);
  }
  await addressed(page, "highlight=Num");
  await page.reload();
  await sees(page, "#sheet", "⋮");
  assert.equal(await copied(page), derive("--fold", "Add", "--highlight", "Num", "--format", "latex", "(1 + 2) × 3").toString());
  await page.getByText("Fold or highlight").click();
  await page.getByRole("button", { name: /^Unfold/ }).click();
  await sees(page, "#sheet", "∅ ⊢ 2 ⇒ 2");
});

test("an answer in LaTeX is marked, and its slip is underlined", async () => {
  const page = await open("#view=check");
  const latex = derive("--format", "latex", "--package", "bussproofs", "1 + 2").toString();
  await write(page, "Derivation to check", latex);
  await sees(page, "#remarks .right", "correct, 3 steps");
  await write(page, "Derivation to check", latex.replace("\\Rightarrow 3", "\\Rightarrow 4"));
  await sees(page, "#remarks .wrong", "1 wrong");
  await sees(page, "#derivation .cm-lintRange-error", "\\Rightarrow 4");
});
