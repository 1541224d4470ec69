// How many new pictures a second two rings of 65,536 vehicles get, side by side: npm run bench

import { button, launch, openPage, scenarioText, shows } from "../tests/support.mjs";

const SECONDS = 5;

/** Counts the animation frames that show a later step than the one before. */
async function measure(seconds) {
  const step = () => Number(document.querySelector("#clock").textContent.replace(/\D/g, ""));
  const begun = performance.now();
  const first = step();
  let frames = 0;
  let longest = 0;
  for (let last = first, then = begun; then - begun < 1000 * seconds; ) {
    await new Promise(requestAnimationFrame);
    if (step() > last) frames++;
    last = step();
    longest = Math.max(longest, performance.now() - then);
    then = performance.now();
  }
  return {
    "new frames a second": Math.round(frames / seconds),
    "steps a second": Math.round((step() - first) / seconds),
    "longest frame, ms": Math.round(longest),
  };
}

const browser = await launch();
const { page } = await openPage(browser);
await button(page, "3. When the dice matter").click();
await button(page, "65,536").click();
await shows(page, "#road-facts", "65,536");
const begun = performance.now();
await button(page, "runs.csv").waitFor();
console.log(
  `Chromium ${browser.version()}; the verdict took ${((performance.now() - begun) / 1000).toFixed(1)} s`,
);

await button(page, "Play").click();
const rows = {};
for (const pace of ["30", "100"]) {
  await page.locator("#pace").selectOption(pace);
  rows[`pace ${pace}`] = await page.evaluate(measure, SECONDS);
}
await page.locator("#toml").fill((await scenarioText(page)).replace("steps = 200", "steps = 100_000"));
await shows(page, "#headline", "waits for you");
await button(page, "Compare").click();
await page.locator("#panels").scrollIntoViewIfNeeded();
rows["pace 100, while comparing"] = await page.evaluate(measure, SECONDS);
console.table(rows);
await browser.close();
