// Links, scenarios and failures that must leave a working page.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, test } from "node:test";
import {
  button,
  finalFlows,
  fragment,
  launch,
  openPage,
  PAGE,
  RING,
  scenarioText,
  shows,
  visit,
  writes,
} from "./support.mjs";

const browser = await launch();
after(() => browser.close());

const follow = (page, hash) => page.evaluate((hash) => location.assign(hash), hash);

test("a copied link and a reload bring back the scenario and its sweep point", async (t) => {
  const page = await visit(t, browser, `# Größe 🚗\n${RING}[sweep]\n"road.cells" = [100, 200, 300]\n`);
  await page.getByLabel("Sweep point").selectOption("cells = 300");
  await page.getByLabel("the chance of dawdling").fill("0.5");
  const text = await writes(page, "p = 0.5");
  await button(page, "Copy a link").click();
  await shows(page, "#link-status", /Cop/);
  const link = await page.locator("#link").inputValue();
  const other = await visit(t, browser, undefined, { hash: new URL(link).hash });
  await page.waitForURL(link);
  await page.reload();
  for (const opened of [other, page]) {
    await shows(opened, "#road-facts", "300 cells");
    assert.equal(await scenarioText(opened), text);
  }
});

test("a link holds the editor's text, also one with errors", async (t) => {
  const page = await visit(t, browser, RING);
  const typo = RING.replace("vehicles", "vehicels");
  await page.locator("#toml").fill(typo);
  await button(page, "Copy a link").click();
  await shows(page, "#link-status", /Cop/);
  const other = await visit(t, browser, undefined, {
    hash: new URL(await page.locator("#link").inputValue()).hash,
  });
  await shows(other, "#errors", "vehicels");
  assert.equal(await scenarioText(other), typo);
  await shows(other, "#verdict .on-errors", "last sound text");
  assert(await other.locator("#results").isHidden());
});

test("markup in a link stays text", async (t) => {
  const markup = "</textarea></script><img src=x onerror=document.title=1><marquee>";
  const page = await visit(t, browser, `# ${markup}\ndescription = "${markup}"\n${RING}`);
  assert.equal(await page.locator("#task").textContent(), markup);
  assert((await page.locator("#notes-text").textContent()).includes(markup));
  await follow(page, fragment(`${RING}"<marquee>" = 1`));
  await shows(page, "#errors", "<marquee>");
  await shows(page, "#notice", "<marquee>");
  assert.equal(await page.locator("img, marquee").count(), 0);
  assert.equal(await page.title(), "nasch playground");
});

test("a damaged or huge link is refused", async (t) => {
  const page = await visit(t, browser, RING);
  const sound = fragment(RING.replace("200", "999"));
  const links = [
    [sound.slice(0, -9), "damaged"],
    [sound.slice(0, 60) + (sound[60] === "A" ? "B" : "A") + sound.slice(61), "damaged"],
    ["#point=0&scenario=%%%", "damaged"],
    ["#point=-1", "damaged"],
    [fragment(Buffer.from([0xff, 0xfe, 0])), "damaged"],
    [fragment("#".repeat(50e6)), "too much text"],
    [`#point=0&scenario=${"A".repeat(300_000)}`, "too much text"],
  ];
  for (const [hash, message] of links) {
    await follow(page, hash);
    await shows(page, "#notice", message);
    await button(page, "Close").click();
    assert.equal(await scenarioText(page), RING);
  }
});

test("what is too large for a browser, or needs more than one has, is refused", async (t) => {
  const page = await visit(t, browser, RING);
  const refusals = [
    ["road.cells = 2e9\ntraffic.density = 0.4", /too large for a browser.*MB of memory/],
    ["road.cells = 20_000_001\ntraffic.vehicles = 1", /too large for a browser.*20000001 cells/],
    ["road.cells = 1e7\ntraffic.vehicles = 2_000_001", /too large for a browser.*2000001 vehicles/],
    [`${RING}[sweep]\n"run.seed" = { from = 1, to = 2000, step = 1 }`, /too large.*2000 sweep points/],
    [`${RING}#${"x".repeat(100_000)}`, /too large.*bytes of text/],
    [
      `road.exit_probability = 0.5\nroad.cells = 50\ntraffic.vehicles = 5\nsweep."road.kind" = ["ring", "open"]`,
      /program can run this sweep/,
    ],
    [RING.replace("minstd", "os"), /entropy/],
    [RING.replace("mt19937", "os"), /entropy/],
    [RING.replace("minstd", "file(numbers.txt)"), /numbers.txt/],
    [`${RING}seed = "random"`, /entropy/],
  ];
  for (const [text, message] of refusals) {
    await page.locator("#toml").fill(text);
    await shows(page, "#errors", message);
    await button(page, "Back to the last sound text").click();
  }
  const everyCell = `road.cells = 2e7\ntraffic.vehicles = 1\nrun = { warmup = 0, steps = 1e6 }
draws = { who = "cells", order = "position" }`;
  for (const text of [RING.replace("steps = 300", "steps = 1e12"), everyCell]) {
    await page.locator("#toml").fill(text);
    await shows(page, "#headline", "waits for you");
    await button(page, "Compare").click();
    await shows(page, "#headline", /too large for a browser.*vehicle updates/);
  }
});

test("the page works on during long work, which can be ended", async (t) => {
  const page = await visit(t, browser, RING.replace("steps = 300", "steps = 4e8"));
  await button(page, "Compare").click();
  await button(page, "Skip to the end").click();
  await shows(page, "#clock", /Step [1-9][\d,]{5,}, skipping/);
  await button(page, "Stop skipping").click();
  await button(page, "Restart").click();
  await shows(page, "#clock", /Step 0$/);
  await button(page, "Play").click();
  await shows(page, "#clock", /Step [1-9]$/);
  assert.equal(await page.locator("#headline").textContent(), "Comparing…");

  const ended = Promise.any(page.workers().map((worker) => once(worker, "close")));
  await button(page, "Cancel").click();
  await ended;
  await page.locator("#toml").fill(RING);
  await button(page, "runs.csv").waitFor();
});

test("a trap in any worker gives a message, and the page works again", async (t) => {
  const page = await visit(t, browser, RING);
  await button(page, "runs.csv").waitFor();
  const flows = await finalFlows(page);
  // Text enters the engine through this call.
  const trap = () => {
    String.prototype.charCodeAt = () => {
      throw new WebAssembly.RuntimeError("unreachable");
    };
  };
  await Promise.all(page.workers().map((worker) => worker.evaluate(trap)));

  await button(page, "runs.csv").click();
  await shows(page, "#headline", "The engine stopped");
  for (const act of [() => button(page, "Restart").click(), () => page.getByLabel("top speed").fill("2")]) {
    await act();
    await shows(page, "#notice", "The engine stopped");
    await button(page, "Close").click();
  }
  assert.deepEqual(await finalFlows(page), flows);
  await page.getByLabel("top speed").fill("2");
  await writes(page, "vmax = 2");
  await button(page, "runs.csv").waitFor();
});

test("a worker that runs out of memory gives a message, and the page works again", async (t) => {
  // The estimate of memory leaves out the readings of detectors.
  const detectors = Array(200).fill("{ at = 3, interval = 1 }").join(", ");
  const text = `road.cells = 20
traffic.vehicles = 1
detectors = [${detectors}]
run = { warmup = 0, steps = 1e6, replications = 2 }`;
  const page = await visit(t, browser, text);
  await shows(page, "#headline", "lack of memory");
  await page.locator("#toml").fill(RING);
  await button(page, "runs.csv").waitFor();
});

test("it runs from a static site, which it cannot reach again", async (t) => {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    response.writeHead(200, { "content-type": "text/html" }).end(readFileSync(PAGE));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = `http://127.0.0.1:${server.address().port}/course/`;
  const { page, faults } = await openPage(browser, { address });
  t.after(() =>
    page
      .context()
      .close()
      .then(() => server.close()),
  );
  await button(page, "runs.csv").waitFor();
  assert.deepEqual(faults, []);
  for (const place of [page, page.workers()[0]]) {
    await assert.rejects(
      place.evaluate((address) => fetch(`${address}more`), address),
      /Failed to fetch/,
    );
  }
  assert.deepEqual(asked, ["/course/"]);
});
