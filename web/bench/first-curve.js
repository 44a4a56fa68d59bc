// Wall time from moving the circumcision slider until the first new ghana curve is on screen.
// Each move comes while the previous one's 100 replicates are still running.
import { launch, serve } from "../test/support.js";

const [browser, server] = await Promise.all([launch(), serve("ghana")]);
const page = await browser.newPage();
await page.goto(server.address);
await page.waitForSelector("#network-sample:not(.stale) path");

async function timeMove(value) {
  const slider = document.querySelector('[data-key="circumcision.coverage"] [type=range]');
  const runsShown = () => parseInt(document.querySelector("#status").textContent) || 0;
  const curve = () => document.querySelector("#prevalence:not(.stale) [aria-label=line] path");
  const deadline = performance.now() + 30_000;
  const frame = () => {
    if (performance.now() > deadline) throw new Error("the page showed no early runs in 30 s");
    return new Promise(requestAnimationFrame);
  };
  while (runsShown() < 20) await frame();
  const start = performance.now();
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
  // The count of runs starts again with the new value.
  while (runsShown() === 0 || runsShown() >= 20 || !curve()) await frame();
  await frame();
  return Math.round(performance.now() - start);
}

const times = [];
try {
  for (let tenths = 0; tenths < 9; tenths++) times.push(await page.evaluate(timeMove, tenths / 10));
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
times.sort((a, b) => a - b);
console.log(`First curve of ghana: median ${times[4]} ms, from ${times[0]} to ${times[8]} ms`);
