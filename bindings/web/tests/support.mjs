// The built page in Chromium, and the program to hold it against.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";

export const project = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
export const PAGE = project("output/playground.html");
const PROGRAM = process.env.NASCH ?? project("target/debug/nasch");

export const RING = `# A ring of our own.
[road]
cells = 200

[traffic]
vehicles = 40
p = 0.25  # stays

[run]
warmup = 0
steps = 300
generators = ["minstd", "mt19937"]
`;

export function launch() {
  const folders = process.env.PATH.split(delimiter);
  const executablePath =
    process.env.CHROMIUM ?? folders.map((folder) => join(folder, "chromium")).find(existsSync);
  assert(executablePath, "put chromium on PATH, or set CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

export const fragment = (text, point = 0) =>
  `#point=${point}&scenario=${gzipSync(text).toString("base64url")}`;

/** Opens the page, paused unless told otherwise. `faults` gathers its errors and its requests for anything else. */
export async function openPage(browser, { hash = "", address = pathToFileURL(PAGE).href, ...options } = {}) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 900 },
    reducedMotion: "reduce",
    ...options,
  });
  context.setDefaultTimeout(90_000);
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("request", (request) => {
    if (!/^(blob|data):/.test(request.url()) && !request.url().startsWith(address))
      faults.push(request.url());
  });
  await page.goto(address + hash);
  await page.locator("#loading").waitFor({ state: "detached" });
  return { page, faults };
}

/** Opens the page for one test, which fails if the page has an error or makes a request. */
export async function visit(t, browser, text, options = {}) {
  const { page, faults } = await openPage(browser, {
    hash: text ? fragment(text, options.point) : "",
    ...options,
  });
  t.after(async () => {
    await page.context().close();
    assert.deepEqual(faults, []);
  });
  if (text) await until(page, (text) => document.querySelector("#toml").value === text, text);
  return page;
}

export const until = (page, condition, argument) =>
  page.waitForFunction(condition, argument, { polling: 25 });
export const shows = (page, selector, text) =>
  page.locator(selector).filter({ hasText: text }).first().waitFor();
export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const scenarioText = (page) => page.locator("#toml").inputValue();

export async function writes(page, part) {
  await until(page, (part) => document.querySelector("#toml").value.includes(part), part);
  return scenarioText(page);
}

export async function downloaded(page, name) {
  // Chromium drops downloads that follow each other too quickly.
  await page.waitForTimeout(150);
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFileSync(await download.path(), "utf8");
}

/** The flow of each road in motion at the scenario's last step. */
export async function finalFlows(page) {
  await button(page, "Skip to the end").click();
  await shows(page, "#clock", "the end");
  return page.locator(".flow-value:visible").evaluateAll((all) => all.map(({ value }) => Number(value)));
}

/** Runs `nasch compare` on a scenario, and gives a reader of its files. */
export function compared(t, text, ...flags) {
  const folder = mkdtempSync(join(tmpdir(), "nasch-web-"));
  t.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "scenario"), text);
  execFileSync(PROGRAM, ["compare", "scenario", "--no-report", "--out", "out", ...flags], {
    cwd: folder,
    stdio: "pipe",
  });
  return (name) => readFileSync(join(folder, "out", name), "utf8");
}

/** For files in which no field is quoted. */
export function rowsOf(csv) {
  const [names, ...rows] = csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(names.map((name, column) => [name, row[column]])));
}
