// Drives a page in headless Chromium: node browser.mjs SCENARIO FILE
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const shown = (page, selector) => page.locator(`${selector} >> visible=true`);
const judgments = (page) => shown(page, "main .judgment").filter({ hasText: "⊢" }).count();
const tip = async (page, link) => {
  await shown(page, `main a[href="#${link}"]`).first().hover();
  return (await shown(page, "#tip").innerText()).replace(/\s/g, "");
};

const scenarios = {
  // Factorial 1.
  async tree(page, open) {
    assert.equal(await judgments(page), 15);
    const body = page.locator("main .judgment:has(+ .fold)").filter({ hasText: /^σ2 ⊢ if0/ });
    await body.click({ position: { x: 60, y: 8 } });
    assert.equal(await judgments(page), 4);
    const button = body.locator("+ button");
    await button.focus();
    await page.keyboard.press("Enter");
    assert.equal(await judgments(page), 15);
    await page.keyboard.press("Space");
    assert.equal(await button.getAttribute("aria-expanded"), "false");
    assert.equal(await tip(page, "env-2"), "σ2=σ1[n↦1]");
    assert.match(await tip(page, "rule-Num"), /σ⊢n⇒n/);

    const colours = () => page.evaluate(() => ["color", "backgroundColor"].map((name) => parseInt(getComputedStyle(document.body)[name].slice(4))));
    const [ink, paper] = await colours();
    await page.emulateMedia({ colorScheme: "dark" });
    const [darkInk, darkPaper] = await colours();
    assert(paper - ink > 180 && darkInk - darkPaper > 180);
    await page.emulateMedia({ media: "print" });
    assert.deepEqual([await judgments(page), await colours()], [15, [ink, paper]]);
    assert.equal(await judgments(await open({ javaScriptEnabled: false })), 15);
  },

  // A derivation with pieces and abbreviations.
  async large(page) {
    const folded = await judgments(page);
    await page.click("#unfold-all");
    assert(folded < (await judgments(page)) / 2);
    assert.match(await tip(page, "piece-1"), /^D1=.*⊢/);
    assert.match(await tip(page, "term-1"), /^e1=./);
  },

  // The deck of factorial 1, with a title that looks like markup.
  async deck(page, open) {
    assert.equal(await shown(page, "section").innerText(), "<b>50% & more_");
    const seen = () =>
      shown(page, ".judgment").evaluateAll((all) => all.map((p) => [p.style.cssText, p.getBoundingClientRect().x, p.getBoundingClientRect().y].join()));
    await page.keyboard.press("End");
    const [finished, steps] = [await seen(), Number(new URL(page.url()).hash.slice(1))];
    assert(steps >= 15 && steps <= 45);
    await page.keyboard.press("Home");
    const [places, counts] = [new Set(), []];
    for (let step = 2; step <= steps; step += 1) {
      await page.keyboard.press("ArrowRight");
      assert.equal(await page.locator("output").innerText(), `${step} / ${steps}`);
      const now = await seen();
      now.forEach((place) => places.add(place));
      counts.push(now.length);
      assert.equal(await shown(page, ".judgment.current").count(), Math.min(now.length, 1));
      const outside = await shown(page, "p").evaluateAll((all) => all.filter((p) => p.getBoundingClientRect().right > innerWidth || p.getBoundingClientRect().bottom > innerHeight).length);
      assert.equal(outside, 0);
    }
    // Each judgment only ever has one place.
    assert.equal(places.size, await page.locator(".handout .judgment").count());
    assert(counts.includes(1) && finished.length > 1);
    await page.keyboard.press("ArrowLeft");
    assert.equal(await page.locator("output").innerText(), `${steps - 1} / ${steps}`);
    assert.equal(await shown(await open({ javaScriptEnabled: false }), ".judgment").count(), places.size);
  },
};

const [scenario, file] = process.argv.slice(2);
const address = pathToFileURL(file).href;
const browser = await chromium.launch({ executablePath: execSync("command -v chromium", { encoding: "utf8" }).trim() });
const complaints = [];
async function open(settings) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, offline: true, ...settings });
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => request.url() === address || request.url().startsWith("data:") || complaints.push(request.url()));
  await page.goto(address);
  return page;
}
try {
  await scenarios[scenario](await open(), open);
  assert.deepEqual(complaints, []);
} finally {
  await browser.close();
}
