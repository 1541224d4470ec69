// What a user does with the mouse, the keyboard and a phone.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { button, finalFlows, launch, RING, scenarioText, shows, until, visit, writes } from "./support.mjs";

const browser = await launch();
after(() => browser.close());

const FREE = `road.cells = 100
traffic = { vehicles = 10, p = 0, start = "even", start_speed = 5 }
run = { warmup = 0, steps = 10, generators = ["minstd", "mt19937"] }`;
const flows = (page) =>
  page.locator(".flow-value").evaluateAll((all) => all.map(({ value }) => Number(value)));

test("the controls write into the text, and leave its comments", async (t) => {
  const page = await visit(
    t,
    browser,
    `${RING.replace("vehicles = 40", "# above\nvehicles = 40  # behind")}\n[sweep]\n"traffic.vmax" = [2, 3]\n`,
  );
  await page.getByLabel("the chance of dawdling").fill("0");
  await writes(page, "p = 0  # stays");
  await page.getByLabel("vehicles a cell").fill("0.1");
  assert.doesNotMatch(await writes(page, "# above\ndensity = 0.1  # behind"), /vehicles/);
  await page.getByLabel("top speed").fill("4");
  assert.doesNotMatch(await writes(page, "vmax = 4"), /sweep/);
  await page.getByLabel("Seed").fill("7");
  await page.getByLabel("Beside it").focus();
  await page.getByLabel("Beside it").selectOption("minstd");
  await writes(page, 'generators = ["mt19937", "minstd"]');
  await page.getByLabel("Beside it").selectOption("none");
  assert.match(await writes(page, 'generators = ["mt19937"]'), /^# A ring of our own.*seed = 7/s);
  // Without chance, light traffic tends to density times vmax.
  const [flow, ...others] = await finalFlows(page);
  assert(0.39 < flow && flow <= 0.4 && others.length === 0, `${flow}`);
});

test("a slider also changes a text that spells its keys otherwise", async (t) => {
  const page = await visit(t, browser, "[Road]\nCells = 100\n[Traffic]\nVehicles = 10\nP = 0.5\n");
  await page.getByLabel("the chance of dawdling").fill("0.1");
  assert.doesNotMatch(await writes(page, "p = 0.1"), /P = 0.5/);
});

test("typed text comes back after a lesson, or a control that cannot keep its comments", async (t) => {
  const page = await visit(t, browser, RING);
  const own = "# mine\n[Road]\nCells = 123\n[Traffic]\nVehicles = 10\nP = 0.5\n";
  assert(await button(page, "Back to your own text").isHidden());
  await page.locator("#toml").fill(own);
  const changes = [
    () => button(page, "2. How much a road carries").click(),
    () => page.getByLabel("the chance of dawdling").fill("0.1"),
  ];
  for (const change of changes) {
    await shows(page, "#road-facts", "123 cells");
    await change();
    await button(page, "Back to your own text").click();
    assert.equal(await scenarioText(page), own);
  }
});

test("going back to an own text keeps the one that was typed since", async (t) => {
  const page = await visit(t, browser, RING);
  const [first, second] = ["111", "222"].map((cells) => RING.replace("200", cells));
  await page.locator("#toml").fill(first);
  await shows(page, "#road-facts", "111 cells");
  await button(page, "1. Jams from nowhere").click();
  await shows(page, "#road-facts", "600 cells");
  await page.locator("#toml").fill(second);
  for (const text of [first, second]) {
    await button(page, "Back to your own text").click();
    assert.equal(await scenarioText(page), text);
  }
});

test("no own text is lost to a stray key, to going back to a sound text, or to a joint sweep", async (t) => {
  const linked = `${RING.replaceAll(/#.*/g, "")}[sweep]\n"traffic.vmax, traffic.length" = [[5, 1], [3, 2]]\n`;
  const page = await visit(t, browser, linked);
  await page.getByLabel("top speed").fill("2");
  await writes(page, "vmax = 2");
  await button(page, "1. Jams from nowhere").click();
  await shows(page, "#road-facts", "600 cells");
  await page.locator("#toml").pressSequentially(" ");
  await button(page, "2. How much a road carries").click();
  await shows(page, "#road-facts", "1,000 cells");
  const typo = RING.replace("vehicles", "vehicels");
  await page.locator("#toml").fill(typo);
  await button(page, "Back to the last sound text").click();
  const seen = [];
  for (let turn = 0; turn < 5; turn++) {
    await button(page, "Back to your own text").click();
    seen.push(await scenarioText(page));
  }
  assert(seen[0] === typo && seen.includes(linked), seen.join("\n---\n"));
});

test("a control that is used right after typing changes the typed text", async (t) => {
  const page = await visit(t, browser, RING);
  await page.locator("#toml").fill(RING.replace("200", "321"));
  await page.getByLabel("the chance of dawdling").fill("0.5");
  assert.match(await writes(page, "p = 0.5"), /cells = 321/);
});

test("typed text outlives a reload, even with an error in it", async (t) => {
  const page = await visit(t, browser, RING);
  const own = RING.replace("0.25", "0,3");
  await page.locator("#toml").fill(own);
  await page.reload();
  await button(page, "Back to your own text").click();
  assert.equal(await scenarioText(page), own);
});

test("a lower top speed takes the starting speed along, and a rule of long vehicles scales it", async (t) => {
  const page = await visit(t, browser);
  await page.getByLabel("top speed").fill("2");
  assert.match(await writes(page, "vmax = 2"), /start_speed = 2/);
  await page.locator("#rule").selectOption("brake-light");
  assert.match(await writes(page, "vmax = 10"), /cells = 3000/);
});

test("the editor shows the program's error, and the controls rest until it is mended", async (t) => {
  const page = await visit(t, browser, RING);
  await page.locator("#toml").fill(RING.replace("vehicles", "vehicels"));
  await shows(page, "#errors", /unknown key `vehicels`.*scenario:6.*did you mean `vehicles`/s);
  assert(await page.getByLabel("top speed").isDisabled());
  await button(page, "Back to the last sound text").click();
  assert.equal(await scenarioText(page), RING);
  await page.locator("#toml").fill(RING.replace("40", "50"));
  await shows(page, "#road-facts", "50 vehicles");
  assert(await page.getByLabel("top speed").isEnabled());
});

test("a refused change leaves the scenario and its controls as they were", async (t) => {
  const page = await visit(t, browser, RING);
  await page.getByLabel("Seed").fill("-3");
  await page.keyboard.press("Enter");
  await shows(page, "#notice", "seed");
  assert.equal(await page.getByLabel("Seed").inputValue(), "1");
  assert.equal(await scenarioText(page), RING);
});

test("a click brakes one vehicle of one road", async (t) => {
  const page = await visit(t, browser, FREE);
  await shows(page, "#clock", "Step 10,");
  await page.locator(".road").first().click();
  await shows(page, "#clock", "braked");
  await button(page, "Step").click();
  await shows(page, "#clock", "Step 11");
  // It moves one cell in place of five.
  assert.deepEqual(await flows(page), [(11 * 50 - 4) / 1100, 0.5]);
});

test("the keyboard reaches every control, and its shortcuts work", async (t) => {
  const page = await visit(t, browser, FREE);
  await button(page, "runs.csv").waitFor();
  const controls = page.locator(":is(button, input, select, textarea, summary):visible");
  await page.evaluate(() =>
    addEventListener("focusin", ({ target }) => target.setAttribute("data-reached", "")),
  );
  for (let presses = (await controls.count()) + 3; presses > 0; presses--) await page.keyboard.press("Tab");
  assert.equal(await controls.and(page.locator(":not([data-reached])")).count(), 0);

  await page.locator("#panels").focus();
  await page.keyboard.press("b");
  await shows(page, "#news", "Braked");
  await page.keyboard.press("s");
  await shows(page, "#clock", "Step 11");
  assert.deepEqual(await flows(page), [546 / 1100, 546 / 1100]);
  await page.keyboard.press("r");
  await shows(page, "#clock", /Step 0$/);
  await page.keyboard.press("p");
  await shows(page, "#clock", /Step [1-9]/);

  // Ten steps of the slider are one vehicle here.
  await page.locator("#toml").fill("road.cells = 10\ntraffic.vehicles = 2");
  await shows(page, "#road-facts", "with 2 vehicles");
  for (let presses = 0; presses < 10; presses++)
    await page.locator("#density").press("ArrowRight", { delay: 40 });
  await shows(page, "#road-facts", "with 3 vehicles");
});

test("every control and picture has a name for screen readers", async (t) => {
  const page = await visit(t, browser, RING);
  const tree = await page.locator("body").ariaSnapshot();
  assert.match(tree, /slider "Density/);
  assert.doesNotMatch(tree, /- (button|slider|combobox|textbox|img|progressbar)(:| \[|$)/m);
});

test("the road moves by itself, unless the user asks for less motion", async (t) => {
  const still = await visit(t, browser, RING);
  await shows(still, "#clock", "Step 200");
  const moving = await visit(t, browser, RING, { reducedMotion: "no-preference" });
  await shows(moving, "#clock", /Step 2[1-9]\d/);
  assert.equal(await still.locator("#clock").textContent(), "Step 200");
});

test("the fundamental diagram gathers dots, and its curve is the exact one", async (t) => {
  const page = await visit(t, browser, "road.cells = 400\ntraffic = { density = 0.2, vmax = 3, p = 0 }");
  const columns = (count) =>
    until(
      page,
      (count) =>
        new Set(
          document
            .querySelector(".dots")
            .getAttribute("d")
            .match(/M[\d.]+/g),
        ).size === count,
      count,
    );
  await columns(1);
  await page.getByLabel("vehicles a cell").fill("0.6");
  await columns(2);
  await button(page, "Fill in the curve").click();
  await until(page, () => document.querySelector(".curve").points.length === 39);
  // Without chance, the flow is the lesser of density times vmax and 1 - density.
  assert.match(
    await page.locator("#fundamental").getAttribute("aria-label"),
    /flow of 0.75, at density 0.25\./,
  );
  await page.getByLabel("top speed").fill("2");
  await until(page, () => document.querySelector(".curve").points.length === 0);
});

test("a phone needs no sideways scrolling, and a tap brakes", async (t) => {
  const long = `description = "${"x".repeat(300)}"\n${RING.replace('"minstd"', '"mrg(m=2^31-1, a=[107374182, 0, 0, 0, 104480])"')}`;
  const page = await visit(t, browser, long, {
    viewport: { width: 320, height: 640 },
    hasTouch: true,
    isMobile: true,
  });
  await button(page, "runs.csv").waitFor();
  await page.locator(".road").last().tap();
  await shows(page, "#clock", "braked");
  await page.locator("#toml").fill(`${"y".repeat(300)} = 1`);
  await shows(page, "#errors", "unknown key");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
});

test("the arrow keys reach every rule", async (t) => {
  const page = await visit(t, browser, RING);
  const rules = await page.locator("#rule option").allTextContents();
  for (const rule of rules.slice(1)) {
    await page.locator("#rule").press("ArrowDown");
    await writes(page, `rule = "${rule.split("(")[0]}`);
  }
  assert(rules.length > 7);
});

test("a paused diagram of a long road is full again after the phone is turned", async (t) => {
  const page = await visit(t, browser, RING.replace("cells = 200", "cells = 50_000"), {
    viewport: { width: 390, height: 844 },
  });
  await shows(page, ".time", /from step 1$/);
  const before = await page.locator(".last-cell").first().textContent();
  await page.setViewportSize({ width: 844, height: 390 });
  await page.locator(".last-cell").first().filter({ hasNotText: before }).waitFor();
  await page.waitForTimeout(600);
  await shows(page, "#clock", /Step 200$/);
  await shows(page, ".time", /from step 1$/);
});
