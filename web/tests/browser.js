// Serves a built page from a subfolder, as a course's site would, and opens it in headless Chromium.
import { execSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, extname, join } from "node:path";
import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];

/** The server, and the address of the page. */
export async function host(folder) {
  const server = createServer(async ({ url }, response) => {
    const name = url.endsWith("/") ? "index.html" : basename(url);
    const body = url.startsWith("/course/") && (await readFile(join(folder, name)).catch(() => false));
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" }).end(body || "");
  });
  await new Promise((listening) => server.listen(process.env.PORT ?? 0, "127.0.0.1", listening));
  return [server, `http://127.0.0.1:${server.address().port}/course/`];
}

export async function serve(folder) {
  const [server, home] = await host(folder);
  const browser = await chromium.launch({ executablePath: execSync("command -v chromium", { encoding: "utf8" }).trim(), args: QUIET });
  /** Each error, dialog and request outside the folder. */
  const complaints = [];

  async function open(hash = "", settings = {}) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, permissions: ["clipboard-read", "clipboard-write"], ...settings });
    page.setDefaultTimeout(Number(process.env.PATIENCE ?? 30_000));
    const isOwn = (url) => [home, "data:", "blob:"].some((start) => url.startsWith(start));
    page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("dialog", (dialog) => complaints.push(dialog.message()));
    page.on("request", (request) => isOwn(request.url()) || complaints.push(request.url()));
    await page.goto(home + hash);
    await page.locator("#program .cm-content").waitFor();
    return page;
  }

  const closePages = () => Promise.all(browser.contexts().map((context) => context.close()));
  const close = () => browser.close().then(() => server.close());
  return { open, blank: () => browser.newPage(), complaints, closePages, close };
}

/** Puts `text` in the editor with that label. */
export async function write(page, label, text) {
  await page.getByRole("textbox", { name: label }).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}
