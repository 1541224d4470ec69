// The page gives the program's numbers.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { after, test } from "node:test";
import {
  button,
  compared,
  downloaded,
  finalFlows,
  launch,
  project,
  RING,
  rowsOf,
  shows,
  until,
  visit,
  writes,
} from "./support.mjs";

const browser = await launch();
after(() => browser.close());

async function assertSameFiles(page, program) {
  await button(page, "runs.csv").waitFor();
  const names = await page.locator("#results button").allTextContents();
  assert(names.includes("verdicts.csv"));
  for (const name of names) assert.equal(await downloaded(page, name), program(name), name);
  return names;
}

test("the textbook's loop has its flow", async (t) => {
  const text = `road.cells = 1000
traffic = { vehicles = 200, start = "even" }
run = { warmup = 0, steps = 2000, seed = 13, seeding = "sequential", generators = ["minstd2"] }`;
  // What benches/textbook.cpp prints.
  assert.deepEqual(await finalFlows(await visit(t, browser, text)), [0.4801105]);
});

test("the roads in motion are the program's first runs at that sweep point, and the files are its files", async (t) => {
  const text = `detectors = [{ at = 5 }]\n${RING}series = 50\nhistograms = ["gap"]\n[sweep]\n"traffic.vmax" = [2, 3, 4]\n`;
  const page = await visit(t, browser, text, { point: 2 });
  const whole = compared(t, text);
  const first = rowsOf(whole("runs.csv")).filter(
    (row) => row["traffic.vmax"] === "4" && row.replication === "0",
  );
  assert.deepEqual(
    await finalFlows(page),
    first.slice(0, 2).map(({ flow }) => Number(flow)),
  );

  await shows(page, "#results code", "nasch compare scenario.toml --set traffic.vmax=4");
  await shows(page, ".scope", "traffic.vmax = 4 alone");
  await assertSameFiles(page, compared(t, text, "--set", "traffic.vmax=4"));
  await button(page, "Compare the whole sweep").click();
  await shows(page, "#results code", /scenario.toml$/);
  const names = await assertSameFiles(page, whole);
  assert(["detectors.csv", "series.csv", "histograms.csv"].every((name) => names.includes(name)));
  assert.equal(await downloaded(page, "Download scenario.toml"), text);
});

test("a key's argument that is swept before the key still holds in the verdict", async (t) => {
  const text = `road.cells = 200\ntraffic.density = 0.2\nrun = { warmup = 0, steps = 300 }\n[sweep]
"traffic.p.max" = [0.3, 0.9]\n"traffic.p" = ["uniform(0, 0.2)", "uniform(0.1, 0.2)"]\n`;
  const page = await visit(t, browser, text, { point: 2 });
  const [flow] = await finalFlows(page);
  assert.equal(Number(rowsOf(await downloaded(page, "runs.csv"))[0].flow), flow);
  await shows(page, "#results code", /traffic.p=.*traffic.p.max=0.9/);
});

test("every kind of draw on a busy road is the first release's", async (t) => {
  const old = (ending) =>
    readFileSync(project(`tests/data/release-1/runs/generators-every-purpose.${ending}`), "utf8");
  const page = await visit(t, browser, old("toml"));
  await button(page, "Compare the whole sweep").click();
  await shows(page, "#results code", /scenario.toml$/);
  assert.equal(await downloaded(page, "runs.csv"), old("csv"));
});

test("every generator on offer gives the program's runs on a bare ring", async (t) => {
  const page = await visit(t, browser, RING);
  const generators = await page.locator("#generator-0 option").allTextContents();
  assert(generators.length > 30);
  const text = `road.cells = 5000\ntraffic.vehicles = 1500
run = { warmup = 0, steps = 100, replications = 2, generators = ${JSON.stringify(generators)} }`;
  await page.locator("#toml").fill(text);
  await shows(page, "#road-facts", "5,000 cells");
  assert.equal(await downloaded(page, "runs.csv"), compared(t, text)("runs.csv"));
});

test("every rule on offer runs, and gives the program's runs", async (t) => {
  const page = await visit(t, browser, RING);
  const rules = await page.locator("#rule option").allTextContents();
  assert(rules.includes("kkw"));
  for (const rule of rules.toReversed()) {
    await page.getByLabel("Rule").selectOption(rule);
    const text = await writes(page, `rule = "${rule}`);
    await shows(page, "#road-facts", "with 40 vehicles");
    assert.equal(await downloaded(page, "runs.csv"), compared(t, text)("runs.csv"), rule);
  }
});

test("every scenario of the gallery opens and has vehicles moving", async (t) => {
  const page = await visit(t, browser);
  for (const file of readdirSync(project("scenarios"))) {
    await page.getByLabel("Gallery").selectOption(file.replace(".toml", ""));
    await writes(page, readFileSync(project(`scenarios/${file}`), "utf8"));
    await until(page, () => Number(document.querySelector(".flow-value").value) > 0);
    await until(page, () => {
      const canvas = document.querySelector(".road");
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      // Only vehicles are a strong purple or blue.
      return data.some((red, at) => {
        const least = Math.min(red, data[at + 1]);
        return at % 4 === 0 && data[at + 3] > 200 && least < 130 && data[at + 2] - least > 50;
      });
    });
    assert(await page.locator("#notice").isHidden(), file);
  }
});

test("the resonance appears at 65,536 vehicles, in the verdict and in the picture", async (t) => {
  const page = await visit(t, browser);
  await button(page, "3. When the dice matter").click();
  await shows(page, "#task", "watch numerical-recipes");
  assert.deepEqual(await page.locator(".panel .name").allTextContents(), ["mt19937", "numerical-recipes"]);
  const verdicts = async (vehicles) => {
    await button(page, vehicles).click();
    await shows(page, "#road-facts", `with ${vehicles} vehicles`);
    await shows(page, "#clock", "Step 800");
    await button(page, "runs.csv").waitFor();
    return page.locator(".outcome .verdict").allTextContents();
  };
  // The mean width of the empty stretches in the lower half of each diagram.
  const gaps = () =>
    page.locator(".space-time").evaluateAll((canvases) =>
      canvases.map((canvas) => {
        const { data } = canvas
          .getContext("2d")
          .getImageData(0, canvas.height / 2, canvas.width, canvas.height / 2);
        const isEmpty = data.filter((_, index) => index % 4 === 0).map((red) => red > 200);
        const sum = (values) => values.reduce((total, value) => total + value, 0);
        return sum(isEmpty) / sum(isEmpty.map((value, index) => value && !isEmpty[index - 1]));
      }),
    );
  assert.deepEqual(await verdicts("65,000"), ["equivalent", "equivalent"]);
  const [soundBefore, before] = await gaps();
  assert(before < 1.25 * soundBefore, `${before} against ${soundBefore}`);
  assert.deepEqual(await verdicts("65,536"), ["equivalent", "biased"]);
  const [sound, resonant] = await gaps();
  assert(resonant > 1.25 * sound, `${resonant} against ${sound}`);
});
