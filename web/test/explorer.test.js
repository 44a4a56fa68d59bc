import assert from "node:assert/strict";
import { after, test } from "node:test";
import { checkLayout, download, figureIds, launch, open, read, report } from "./support.js";
import { serve, write } from "./support.js";

const title = "<img src=x onerror=alert(1)>";
const browser = await launch();
const server = await serve(write("mine.toml", `extends = "couples"\ntitle = "${title}"\n`));
after(() => Promise.all([browser.close(), server.stop()]));

const settled = (page) => page.waitForSelector("#results[aria-busy=false]");
const slider = (page, key) => page.locator(`[data-key="${key}"] [type=range]`);
const box = (page, key) => page.locator(`[data-key="${key}"] [type=number]`);
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

async function explore(t, hash) {
  const opened = await open(t, browser, server.address + hash);
  await settled(opened.page);
  return opened;
}

async function move(page, key, value) {
  await slider(page, key).fill(value);
  await settled(page);
}

test("a scenario file opens first, and its title stays text", async (t) => {
  const { page, problems } = await explore(t, "");
  assert.equal(await page.textContent("h1"), title);
  assert.equal(await page.locator("img").count(), 0);
  assert.deepEqual(problems, []);
});

test("every scenario on offer has its figures", async (t) => {
  const { page, problems } = await explore(t, "");
  for (const [name, first] of [
    ["risk-groups", "prevalence"],
    ["couples", "sources"],
  ]) {
    await page.getByLabel("Scenario", { exact: true }).selectOption(name);
    await page.waitForSelector(`#${first}`);
    await checkLayout(page, `explorer-${name}`);
  }
  assert.deepEqual(problems, []);
});

test("in homophily, ART's benefit and the partnerships follow a slider", async (t) => {
  const { page, problems } = await explore(t, "#scenario=homophily");
  const shown = () =>
    Promise.all([".answer", "#art-benefit", "#partnerships"].map((id) => page.textContent(id)));
  const before = await shown();
  await move(page, "homophily", "1");
  (await shown()).forEach((text, i) => assert.notEqual(text, before[i]));
  const csv = await download(page, page.locator("#partnerships").getByText("CSV"));
  assert.match(csv, /^treated,0.025,treated,1$/m);
  await press(page, "Reset");
  await page.getByText(before[0]).waitFor();
  assert.deepEqual(problems, []);
});

test("a shared address restores the controls, the result and the pinned run", async (t) => {
  const { page } = await explore(t, "#scenario=homophily");
  await move(page, "treated", "0.8");
  await press(page, "Pin this run");
  await move(page, "homophily", "0.6");
  await page.waitForURL(/homophily=0.6/);
  await checkLayout(page, "explorer-homophily");

  const copy = await explore(t, new URL(page.url()).hash);
  assert.equal(await box(copy.page, "homophily").inputValue(), "0.6");
  assert.equal(await slider(copy.page, "treated").inputValue(), "0.8");
  assert.match(await copy.page.textContent(".pinned"), /^Pinned: homophily 0\. /);
  assert.match(await copy.page.textContent("#art-benefit"), /Current.*Pinned/);
  for (const part of [".answer", ".key-figures"]) {
    assert.equal(await copy.page.textContent(part), await page.textContent(part));
  }
  assert.deepEqual(copy.problems, []);
});

test("a value out of range is explained, and the next good one runs", async (t) => {
  const { page } = await explore(t, "#scenario=homophily&treated=7");
  assert.match(await page.textContent(".problem"), /treated = 7.*from 0 to 1/);
  await move(page, "treated", "0.7");
  assert.ok(await page.isHidden(".problem"));
  assert.deepEqual(await figureIds(page), ["art-benefit", "partnerships"]);
});

test("replicates stream in, and moving a control abandons them", async (t) => {
  const { page } = await open(t, browser, `${server.address}#scenario=ghana&replicates=1000`);
  await page.waitForSelector("#prevalence [aria-label=line] path");
  assert.match(await page.textContent("#status"), /^\d+ of 1,000 runs/);
  const abandoned = page.waitForEvent("requestfailed", (request) => request.url().endsWith("/run"));
  await slider(page, "circumcision.coverage").fill("0.2");
  assert.doesNotMatch((await abandoned).postData(), /circumcision/);
});

test("the network plays, and the downloaded scenario repeats what is shown", async (t) => {
  const { page, problems } = await explore(t, "#scenario=ghana&replicates=8");
  await press(page, "Pin this run");
  await move(page, "circumcision.coverage", "0.3");
  await page.waitForSelector("#network-sample:not(.stale) path");
  await checkLayout(page, "explorer-ghana");

  const ties = () => page.$$eval("#network-sample path", (all) => all.map((tie) => tie.outerHTML));
  const first = await ties();
  assert.ok(first.length > 100 && first.length < 180, "300 people with a mean degree of 0.9");
  await press(page, "Play");
  await page.getByText(/^Year 0\.[2-9]/).waitFor();
  await press(page, "Pause");
  assert.notDeepEqual(await ties(), first);

  const file = write("saved.toml", await download(page, page.getByText("Download scenario")));
  assert.match(read(file), /\[circumcision\]\ncoverage = 0.3\n/);
  const repeated = await open(t, browser, report("repeated", ["run", file]));
  assert.equal(await repeated.page.textContent(".answer"), await page.textContent(".answer"));
  assert.deepEqual(problems, []);
});
