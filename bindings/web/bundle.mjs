// Puts the page, its script, its worker and the engine into one file: node bundle.mjs FILE

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

/** @type {(entry: string, define?: Record<string, string>) => string} */
function bundled(entry, define = {}) {
  const options = {
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    target: "es2022",
    define,
  };
  return buildSync(options).outputFiles[0].text;
}

/** @type {(text: string) => string} */
const hashSource = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

const script = bundled("page/main.ts", { WORKER_SOURCE: JSON.stringify(bundled("page/worker/main.ts")) });
const style = bundled("page/style.css");
const policy = [
  "default-src 'none'",
  `script-src ${hashSource(script)} 'wasm-unsafe-eval'`,
  `style-src ${hashSource(style)}`,
  "worker-src blob:",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");
const engine = gzipSync(readFileSync("generated/engine_bg.wasm"), { level: 9 }).toString("base64");

const parts = { policy, style, engine, script };
const page = readFileSync("page/index.html", "utf8").replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]);
const file = process.argv[2];
mkdirSync(dirname(file), { recursive: true });
writeFileSync(file, page);
console.log(`Wrote ${file}, ${(Buffer.byteLength(page) / 1e6).toFixed(1)} MB`);
