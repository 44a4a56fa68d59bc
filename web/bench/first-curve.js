// Wall time from moving a slider until the first new ghana curve is on screen, and until the network
// sample is. A programme's slider takes turns with a network target's, whose every value is new and
// so needs a fit. Each move comes while the previous one's replicates are still running.
import { launch, serve } from "../test/support.js";

const moves = 9;
const sliders = [
  { key: "circumcision.coverage", value: (move) => move / 10, times: [] },
  { key: "network.main.concurrency_scale", value: (move) => 0.8 + move * 0.02, times: [] },
];

const [browser, server] = await Promise.all([launch(), serve("ghana")]);
const page = await browser.newPage();
await page.goto(server.address);
await page.waitForSelector("#network-sample:not(.stale) path");

async function timeMove([key, value]) {
  const slider = document.querySelector(`[data-key="${key}"] [type=range]`);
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
  const firstCurve = Math.round(performance.now() - start);
  while (!document.querySelector("#network-sample:not(.stale) path")) await frame();
  return { "First curve": firstCurve, "Network sample": Math.round(performance.now() - start) };
}

try {
  for (let move = 0; move < moves; move++) {
    for (const { key, value, times } of sliders) {
      times.push(await page.evaluate(timeMove, [key, value(move)]));
    }
  }
} finally {
  await Promise.all([browser.close(), server.stop()]);
}
for (const what of ["First curve", "Network sample"]) {
  for (const { key, times } of sliders) {
    const sorted = times.map((time) => time[what]).sort((a, b) => a - b);
    const range = `from ${sorted[0]} to ${sorted.at(-1)} ms`;
    console.log(`${what} after ${key}: median ${sorted[(moves - 1) / 2]} ms, ${range}`);
  }
}
