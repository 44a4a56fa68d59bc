// The tests drive the built program (EPITIE, or build/epitie) and Chromium (CHROMIUM, or Debian's).
// With SCREENSHOTS=FOLDER they also save each page at the widths of a laptop and a phone.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const program = resolve(
  process.env.EPITIE ?? fileURLToPath(new URL("../../build/epitie", import.meta.url)),
);
const laptop = { width: 1366, height: 768 };
const phone = { width: 375, height: 740 };

export const scratch = mkdtempSync(join(tmpdir(), "epitie-web-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export function write(name, content) {
  writeFileSync(join(scratch, name), content);
  return name;
}

export const read = (name) => readFileSync(join(scratch, name), "utf8");

/** Runs a command with --out, and gives the address of its report. */
export function report(name, words) {
  execFileSync(program, [...words, "--out", name], { cwd: scratch, stdio: "pipe" });
  return pathToFileURL(join(scratch, name, "report.html")).href;
}

export async function serve(...words) {
  const stdio = ["ignore", "pipe", "ignore"];
  const server = spawn(program, ["serve", ...words, "--port", "0"], { cwd: scratch, stdio });
  const [first] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
  assert.match(String(first), /^http:\/\/127\.0\.0\.1:\d+\/\n$/);
  return { address: String(first).trim(), stop: () => server.kill() };
}

export const launch = () =>
  chromium.launchPersistentContext(join(scratch, "profile"), {
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    args: ["--disable-gpu"],
    viewport: laptop,
    reducedMotion: "reduce",
  });

/** Opens a page for one test. `problems` gathers errors, and requests that leave `address`. */
export async function open(test, browser, address) {
  const page = await browser.newPage();
  test.after(() => page.close());
  const problems = [];
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("console", (message) => problems.push(message.text()));
  page.on("request", (request) => {
    const own = request.url().startsWith(address.split("#")[0]);
    if (!own && !/^(data|blob):/.test(request.url())) problems.push(request.url());
  });
  await page.goto(address);
  return { page, problems };
}

export async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFileSync(await file.path(), "utf8");
}

/** Every figure has marks and fills its place, and nothing sticks out of the page. */
export async function checkLayout(page, name) {
  for (const [size, viewport] of Object.entries({ phone, laptop })) {
    await page.setViewportSize(viewport);
    await page.evaluate(async () => {
      const canvases = [...document.querySelectorAll("figure:not(#network-sample) .canvas")];
      const fits = ({ lastChild, clientWidth }) =>
        +lastChild?.getAttribute("width") === clientWidth;
      for (let frame = 0; !canvases.every(fits); frame++) {
        if (frame > 100) throw new Error("a figure was not redrawn at its new width");
        await new Promise(requestAnimationFrame);
      }
    });
    if (process.env.SCREENSHOTS) {
      const path = join(process.env.SCREENSHOTS, `${name}-${size}.png`);
      await page.screenshot({ path, fullPage: true });
    }
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    assert.equal(width, viewport.width, `${name} is too wide for a ${size}`);
  }
  const empty = await page.$$eval("figure:not(#network-sample)", (figures) => {
    const marks = ["line", "dot", "rect", "bar", "cell"].map((mark) => `[aria-label=${mark}] > *`);
    return figures.filter((figure) => !figure.querySelector(marks.join())).map(({ id }) => id);
  });
  assert.deepEqual(empty, []);
}

export const figureIds = (page) => page.$$eval("figure", (all) => all.map(({ id }) => id));
