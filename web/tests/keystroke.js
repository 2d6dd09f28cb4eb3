// Times a keystroke until its tree is on the screen, and prints the size of the download: node keystroke.js DIR
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { serve } from "./browser.js";

const RUNS = 41;
const folder = process.argv[2];
const { open, close } = await serve(folder);
const page = await open();
await page.locator("#sheet .tree").first().waitFor();
await page.getByRole("textbox", { name: "Program or goal" }).press("End");

// It runs from the key's own time stamp to the end of the first frame that has the new tree.
const timed = () =>
  new Promise((done) => {
    const painted = (start) => requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
    const watch = ({ timeStamp }) =>
      new MutationObserver((_, observer) => {
        observer.disconnect();
        painted(timeStamp);
      }).observe(document.getElementById("sheet"), { childList: true, characterData: true, subtree: true });
    addEventListener("keydown", watch, { once: true, capture: true });
  });

async function retype(digit) {
  await page.keyboard.press("Shift+ArrowLeft");
  await page.waitForTimeout(150);
  const [time] = await Promise.all([page.evaluate(timed), page.waitForTimeout(30).then(() => page.keyboard.press(digit))]);
  return time;
}

const times = [];
for (let run = 0; run < RUNS; run += 1) {
  await retype("2");
  times.push(await retype("3"));
}
times.sort((a, b) => a - b);
const bytes = readdirSync(folder).reduce((sum, name) => sum + gzipSync(readFileSync(join(folder, name))).length, 0);
console.log(`factorial 3: median ${times[RUNS >> 1].toFixed(0)} ms, slowest ${times.at(-1).toFixed(0)} ms, of ${RUNS} keystrokes`);
console.log(`download: ${(bytes / 1e6).toFixed(2)} MB with gzip`);
await close();
