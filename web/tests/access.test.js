// axe-core finds nothing amiss in any view, in either theme, or in the HTML that the command writes.
import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { FACTORIAL, PHONE, blank, button, derive, open, sees, settled } from "./site.js";

/** Each violation in the light theme, and each of contrast in the dark. */
async function violations(page) {
  await page.evaluate(axe.source);
  const run = (options) =>
    page.evaluate(async (options) => {
      const { violations } = await window.axe.run({ iframes: false, resultTypes: ["violations"], ...options });
      return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)} ${nodes[0].failureSummary}`);
    }, options);
  const light = await run({});
  await page.emulateMedia({ colorScheme: "dark" });
  return [...light, ...(await run({ runOnly: ["color-contrast", "link-in-text-block"] }))];
}

const VIEWS = [
  ["a tree beside its rules", "#system=dynamic&program=1+2&highlight=Add", async (page) => {
    await page.getByText("Fold or highlight").click();
    await page.locator("#sheet small", { hasText: "Num" }).first().click();
  }],
  ["an error", "#system=stlc&program=1", async (page) => {
    await page.locator("#program .cm-content").pressSequentially(")");
    await sees(page, "#message", "error");
  }],
  ["the steps", "#program=1+2&view=steps&step=5"],
  ["a reduction", "#system=contexts&view=reduce"],
  ["an exercise on a phone", "#program=(λx.x) 1&view=practise&blank=values,rules&answer.1-2=5", undefined, PHONE],
  ["a proof on a phone", "#system=deduction&program=p → p&view=build&build=1 →E", async (page) => {
    await page.getByText("Show the rules").click();
    await button(page, "Hint").click();
  }, PHONE],
  ["a marked derivation", "#view=check&derivation=|- 1 => 2"],
  ["an empty check", "#view=check"],
];

for (const [name, link, prepare, settings] of VIEWS) {
  test(`the page has no violation with ${name}`, async () => {
    const page = await open(link, settings);
    await settled(page);
    await prepare?.(page);
    await settled(page);
    assert.deepEqual(await violations(page), []);
  });
}

const OUTPUTS = [
  ["a tree", "--width", "30em", FACTORIAL],
  ["an exercise", "exercise", "--blank", "values,rules", "(λx.x) 1"],
  ["a sheet of rules", "rules", "--system", "lambda"],
  ["a reduction", "reduce", "(λx.x + 1) 2"],
  ["a deck", "slides", "1 + 2"],
];

async function written(...words) {
  const page = await blank();
  await page.setContent(derive(...words, "--format", "html").toString());
  return page;
}

for (const [name, ...words] of OUTPUTS) {
  test(`the HTML of ${name} has no violation`, async () => {
    const page = await written(...words);
    if (words[0] === "slides") await page.keyboard.press("End");
    assert.deepEqual(await violations(page), []);
  });
}

test("a screen reader meets each conclusion, then its rule, and then the list of its premises", async () => {
  const page = await open("#program=-(1 + 2)");
  await sees(page, "#sheet", "⇒ −3");
  for (const tree of [page.locator("#sheet .piece"), (await written("0 - (1 + 2)")).locator("main .piece")]) {
    const spoken = await tree.ariaSnapshot();
    assert.match(spoken, /\n( +)- listitem:\n\1 {2}- [^\n]*1 \+ 2 ⇒ 3.*Add.*\n\1 {2}- list "premises":\n\1 {4}- listitem:.*1 ⇒ 1.*\n\1 {4}- listitem:.*2 ⇒ 2/s, spoken);
  }
});

test("a blank is named by its line", async () => {
  await (await open("#program=1+2&view=practise")).getByRole("textbox", { name: "∅ ⊢ 1 + 2 ⇒ blank" }).waitFor();
  const sheet = await written("exercise", "--blank", "values,rules", "1");
  assert.deepEqual(await sheet.getByRole("img").evaluateAll((all) => all.map((it) => it.ariaLabel)), ["blank for part 3 of step 1", "blank for the rule of step 1"]);
});
