// The main paths through the built page.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { DERIVE, FACTORIAL, PHONE, SITE, addressed, button, concludes, derive, leastSize, open, program, sees, settled, write } from "./site.js";

const SCOPE = "val x = 1 in val f = λy.x + y in val x = 10 in f 2";

test("it opens on the factorial of one, and derives as one types", async () => {
  const page = await open();
  await concludes(page, /\) 1 ⇒ 1$/);
  assert.equal(await page.locator("#program").innerText(), FACTORIAL);
  assert.equal(await page.locator("#sheet .barred").count(), 15);
  await program(page, "(");
  await page.keyboard.type("\\lambdax.\\y.x) (\\mu f.\\lambda n.n) 2");
  await concludes(page, "⇒ ⟨λn.n");
  assert.equal(await page.locator("#program").innerText(), "(λx.\\y.x) (μ f.λ n.n) 2");
});

test("an error is underlined where it is", async () => {
  const page = await open();
  await program(page, "λ𝑥.1 + ) 2");
  await sees(page, "#message", "error: expected a term");
  assert.equal(await page.locator("#program .cm-lintRange-error").innerText(), ")");
  await program(page, "1 + missing");
  await sees(page, "#sheet:not(.stale) strong", "no rule applies");
  assert.equal(await page.locator("#program .cm-lintRange-error").innerText(), "missing");
});

test("one keystroke in App gives dynamic scope, and the link carries it", async () => {
  const page = await open(`#program=${encodeURIComponent(SCOPE)}`);
  await concludes(page, /⇒ 3$/);
  await page.locator("#sheet .rule small", { hasText: /^App$/ }).click();
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("End");
  for (let left = 0; left < "[x ↦ v′] ⊢ e ⇒ v".length; left += 1) await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("Backspace");
  await concludes(page, /⇒ 12$/);
  await button(page, "Copy link").click();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await concludes(await open(new URL(link).hash), /⇒ 12$/);
  await page.locator("#rules .cm-content").focus();
  await page.keyboard.type("oops");
  await sees(page, "#rules .cm-lintRange-error", "oops");
  await button(page, "Undo my changes").click();
  await concludes(page, /⇒ 3$/);
  await sees(page, "#rules .cm-line", "[x ↦ v′] ⊢ e ⇒ v");
  await page.goBack();
  await sees(page, "#rules .cm-content", "oops");
});

test("Back undoes a choice however soon it follows, and Forward makes it again", async () => {
  const page = await open("#program=1+2");
  await concludes(page, /⇒ 3$/);
  // With the timers stopped, no change of the address that was put off can come in time.
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 1000);
  await program(page, "3 + 4");
  await page.getByLabel("System").selectOption("stlc");
  await concludes(page, / : /);
  await page.goBack();
  await page.clock.resume();
  await concludes(page, /⇒ 7$/);
  await page.goForward();
  await concludes(page, / : /);
});

test("each link of the first version opens", async () => {
  const samples = JSON.parse(readFileSync(new URL("../../tests/samples/version-1/links.json", import.meta.url), "utf8"));
  assert(samples.length >= 4);
  for (const { link, selector, text } of samples) await sees(await open(link), selector, text);
});

test("every system's example is derived", async () => {
  const page = await open();
  const names = await page.locator("#system option").allInnerTexts();
  assert(names.length >= 19);
  for (const name of names.reverse()) {
    await page.getByLabel("System").selectOption(name);
    await page.locator("#sheet:not(.stale) .barred").first().waitFor();
    assert(await page.locator("#message").isHidden(), name);
  }
});

test("the steps are those of the slides, and a reload keeps the place", async () => {
  const page = await open("#program=1+2&view=steps");
  const slides = page.frameLocator("#sheet iframe");
  await slides.locator("section.open").waitFor();
  for (let step = 0; step < 4; step += 1) await button(page, "Next →").click();
  await addressed(page, "step=5");
  await page.reload();
  await slides.locator("output", { hasText: "5 / " }).waitFor();
  await slides.locator("section.open .judgment", { hasText: "∅ ⊢ 1 + 2 ⇒" }).waitFor();
});

test("an exercise is marked as it is filled in, and a reload keeps the answers", async () => {
  const page = await open("#program=1+2&view=practise");
  await sees(page, "#remarks", "3 of 3 blanks");
  const blanks = page.locator("#sheet input");
  for (const [nth, answer] of ["4", "1", "2 +"].entries()) await blanks.nth(nth).fill(answer);
  await sees(page, "#remarks", "cannot be read yet");
  await blanks.nth(2).fill("2");
  await sees(page, "#remarks .wrong", /1 \+ 2 ⇒ 4.*Add: the value is not/s);
  assert.deepEqual(await blanks.evaluateAll((all) => all.map((blank) => blank.ariaInvalid)), ["true", "false", "false"]);
  await blanks.nth(0).fill("3");
  await sees(page, "#remarks .right", "Every step is right");
  await addressed(page, "=3");
  await page.reload();
  await sees(page, "#remarks .right", "Every step is right");
});

test("a pasted derivation is marked", async () => {
  const page = await open("#system=stlc&view=check");
  await write(page, "Derivation to check", "|- 1 + 2 : int\n  |- 1 : int\n  |- 2 : bool");
  await sees(page, "#sheet .rule", "wrong (1)");
  assert.equal(await page.locator("#derivation .cm-lintRange-error").innerText(), "|- 2 : bool");
  await page.getByLabel("It must derive").check();
  await sees(page, "#sheet", "not the one that was set");
});

test("what is copied or saved is the command line's, byte for byte", async () => {
  for (const [hash, words] of [["", [FACTORIAL]], ["#system=ml&program=fun x -> x", ["--system", "ml", "fun x -> x"]]]) {
    const page = await open(hash);
    for (const name of ["LaTeX", "Typst"]) {
      await button(page, name).click();
      await sees(page, "#notice", `Copied ${name}`);
      assert.equal(await page.evaluate(() => navigator.clipboard.readText()), derive("--format", name.toLowerCase(), ...words).toString());
    }
    for (const name of ["SVG", "PDF", "PNG"]) {
      const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
      const [saved, made] = [readFileSync(await download.path()), derive("--format", name.toLowerCase(), ...words)];
      // Pixels may be rounded otherwise, so of a PNG only the size is compared.
      const length = name === "PNG" ? 24 : undefined;
      assert(saved.subarray(0, length).equals(made.subarray(0, length)), name);
    }
  }
});

test("a runaway or a deep program gets the command line's message, and the page goes on", async () => {
  const page = await open();
  const cases = [
    ["(μf.λn.f (n + 1)) 0", /the derivation needs more than ([\d,]+) nodes/, "--max-nodes"],
    ["(".repeat(5000) + "1" + ")".repeat(5000), /the program nests deeper than ([\d,]+) levels/, "--max-nesting"],
    ["(μf.λn.f (n * n)) 2", /an integer has more than ([\d,]+) digits/, "--max-digits"],
  ];
  for (const [text, message, flag] of cases) {
    await program(page, text);
    await sees(page, "#message", message);
    const [title, limit] = message.exec(await page.locator("#message").innerText());
    assert(spawnSync(DERIVE, [flag, limit.replaceAll(",", ""), text]).stderr.includes(title));
    await program(page, "1 + 2");
    await concludes(page, /⇒ 3$/);
  }
});

test("a tree that the command line would share between threads is drawn with one", async () => {
  const page = await open(`#program=(${Array.from({ length: 2500 }, (_, nth) => nth).join(",")}).7`);
  await concludes(page, /⇒ 7$/);
  assert.equal(await page.locator("#sheet .barred").count(), 2502);
});

test("work that takes long can be stopped", async () => {
  const page = await open();
  await concludes(page, /⇒ 1$/);
  await page.workers()[0].evaluate(() => void (globalThis.onmessage = () => { for (;;); }));
  await program(page, "2");
  await button(page, "Stop").click();
  await sees(page, "#message", "Stopped");
  await program(page, "3");
  await concludes(page, /⇒ 3$/);
});

test("markup in a link stays text", async () => {
  const markup = "<img/src=x/onerror=alert(1)></script><script>alert(2)</script>";
  const rules = `syntax\n  e ::= "${markup}"\n\njudgment e ok\nstart e ok\n\n--- ${markup}\ne ok\n`;
  const author = await open();
  await button(author, "Edit rules").click();
  await write(author, "Rule file", rules);
  await program(author, markup);
  await sees(author, "#sheet:not(.stale) .legend", markup);
  await addressed(author, "program=%3Cimg");
  const [hash, value] = [new URL(author.url()).hash, encodeURIComponent(markup)];
  const cases = [
    [hash, "#sheet .rule"],
    [`${hash}&view=check&derivation=${value} ok by "${value}`, "#sheet .legend"],
    [`#program=1&view=practise&blank=rules&answer.0-rule=${value}`, "#remarks"],
    [`#system=${value}`, "#message"],
    [`#program=${value}&blank=${value}&view=practise`, "#message"],
  ];
  for (const [link, selector] of cases) {
    const page = await open(link);
    await sees(page, selector, "<script>alert(2)");
    assert.equal(await page.locator("body img:not(.cm-widgetBuffer), body script").count(), 0);
  }
  const slides = (await open(`${hash}&view=steps&step=${value}`)).frameLocator("#sheet iframe");
  await slides.locator("section", { hasText: markup }).first().waitFor({ state: "attached" });
  assert.equal(await slides.locator("img").count(), 0);
  await sees(await open("#rules=%%%&__proto__=1&program=100%"), "#notice", "rules, __proto__");
});

test("it fits a phone in every view, and follows the dark theme", async () => {
  const page = await open("", { ...PHONE, colorScheme: "dark" });
  await concludes(page, "⇒ 1");
  const overflow = (element) => element.scrollWidth - element.clientWidth;
  assert.deepEqual([await page.locator("html").evaluate(overflow), await page.locator("#sheet").evaluate(overflow)], [0, 0]);
  assert.match(await page.locator("body").evaluate((body) => getComputedStyle(body).backgroundColor), /^rgb\(\d\d, \d\d, \d\d\)$/);
  await button(page, "Edit rules").click();
  for (const view of ["Reduce", "Practise", "Build", "Tree"]) {
    await button(page, view).click();
    await settled(page);
    assert.equal(await page.locator("html").evaluate(overflow), 0, view);
    const size = await leastSize(page.locator("#sheet :is(.judgment, td, small)"));
    assert(size >= 14 && size < Infinity, view);
  }
});

test("the download is under 2.5 MB compressed", () => {
  const bytes = readdirSync(SITE).reduce((sum, name) => sum + gzipSync(readFileSync(join(SITE, name))).length, 0);
  assert(bytes > 500_000 && bytes < 2_500_000, `${bytes} bytes`);
});
