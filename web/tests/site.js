// What every file of tests shares. SITE is the folder of the built page, and DERIVE is the command to compare it with.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, afterEach } from "node:test";
import { serve, write } from "./browser.js";

export { write };
export const { SITE, DERIVE } = process.env;
const served = await serve(SITE);
export const { open, blank } = served;
after(served.close);
afterEach(async () => {
  await served.closePages();
  assert.deepEqual(served.complaints.splice(0), []);
});

export const FACTORIAL = "(μf.λn.if0 n 1 (n × (f (n - 1)))) 1";
export const PHONE = { viewport: { width: 390, height: 720 }, isMobile: true, hasTouch: true };
export const derive = (...words) => execFileSync(DERIVE, ["--no-config", ...words]);
export const sees = (page, selector, hasText) => page.locator(selector).filter({ hasText }).first().waitFor();
export const concludes = (page, hasText) => sees(page, "#sheet:not(.stale) .piece > .tree > .judgment", hasText);
export const program = (page, text) => write(page, "Program or goal", text);
export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const addressed = (page, part) => page.waitForFunction((part) => location.hash.includes(part), part);
export const settled = (page) => page.locator("#sheet:not([aria-busy=true])").waitFor({ state: "attached" });
export const textOf = async (page, editor) => (await page.locator(`#${editor} .cm-line`).allTextContents()).join("\n");
export const hasFocus = (locator) => locator.evaluate((element) => element === document.activeElement);

/** The smallest size of type in pixels, of all that `locator` finds. */
export const leastSize = (locator) => locator.evaluateAll((all) => Math.min(...all.map((it) => parseFloat(getComputedStyle(it).fontSize))));
