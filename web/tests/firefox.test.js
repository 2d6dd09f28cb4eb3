// The main paths, in Debian's Firefox. Playwright drives only a Firefox of its own, so this file uses Puppeteer.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { after, afterEach, test } from "node:test";
import puppeteer from "puppeteer-core";
import { host } from "./browser.js";

const [server, home] = await host(process.env.SITE);
const executablePath = execSync("command -v firefox-esr", { encoding: "utf8" }).trim();
const browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: 120_000 });
const errors = [];
after(() => browser.close().then(() => server.close()));
afterEach(() => assert.deepEqual(errors.splice(0), []));

const sees = (page, selector, pattern) =>
  page.waitForFunction((selector, pattern) => [...document.querySelectorAll(selector)].some((it) => new RegExp(pattern).test(it.textContent.replace(/\s+/g, " "))), {}, selector, pattern);
const concludes = (page, pattern) => sees(page, "#sheet:not(.stale) .piece > .tree > .judgment", pattern);
const settled = (page) => page.waitForSelector("#sheet:not([aria-busy=true])");

async function open(hash) {
  const page = await browser.newPage();
  page.setDefaultTimeout(30_000);
  page.on("pageerror", (error) => errors.push(error.message));
  await page.setViewport({ width: 1280, height: 800 });
  await page.goto(home + hash);
  await page.waitForSelector("#program .cm-content");
  return page;
}

test("a typed program is derived, and undo takes back only what was typed", async () => {
  const page = await open("#program=1+2");
  await concludes(page, "⇒ 3$");
  await page.click("#program .cm-content");
  await page.keyboard.press("End");
  await page.keyboard.type("0");
  await concludes(page, "⇒ 21$");
  await page.keyboard.down("Control");
  for (let times = 0; times < 3; times += 1) await page.keyboard.press("z");
  await page.keyboard.up("Control");
  await concludes(page, "1 \\+ 2 ⇒ 3$");
});

test("an exercise is marked, and its answers outlast a reload", async () => {
  const page = await open("#program=1+2&view=practise");
  await page.waitForSelector("#sheet input");
  for (const [nth, answer] of ["3", "1", "2"].entries()) await (await page.$$("#sheet input"))[nth].type(answer);
  await sees(page, "#remarks .right", "Every step is right");
  await page.reload();
  await sees(page, "#remarks .right", "Every step is right");
});

test("a proof is built a rule at a time", async () => {
  const page = await open("#system=deduction&program=p → p&view=build");
  await sees(page, "#remarks", "One goal is open");
  for (const rule of ["→I", "Ax"]) {
    await page.locator(`::-p-xpath(//button[normalize-space() = "${rule}"])`).click();
    await settled(page);
  }
  await sees(page, "#remarks .right", "The proof is whole");
});
