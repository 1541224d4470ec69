// The worker: it holds one instance of the engine, and answers the page's calls.

import load, * as engine from "../../generated/engine.js";
import type { Calls, Reply, Request } from "../protocol";
import { Runs } from "./runs";

let loaded: Promise<unknown> | undefined;
const runs = new Runs();
let study: engine.Study | undefined;
let reportedPercent = 0;

const calls: Calls = {
  catalogue: () => JSON.parse(engine.catalogue()),
  overview: (text, point) => JSON.parse(engine.overview(text, point)),
  edit(text, point, settings) {
    const keys = settings.map(([key]) => key);
    const values = settings.map(([, value]) => value);
    return JSON.parse(engine.edit(text, point, keys, values));
  },
  editRule: (text, point, rule) => JSON.parse(engine.editRule(text, point, rule)),
  start: (text, point, sides) => runs.start(text, point, sides),
  advance: (target, stretch) => runs.advance(target, stretch),
  brake: (side, near) => runs.brake(side, near),
  flowAt(text, point, generator, wanted) {
    const [density, flow] = engine.flowAt(text, point, generator, wanted);
    return density === undefined || flow === undefined ? null : { density, flow };
  },
  compare(text, point) {
    const next = new engine.Study(text, point);
    study?.free();
    study = next;
    return JSON.parse(study.conclusion());
  },
  csv(name) {
    if (!study) throw "The results are gone. Compare again.";
    return study.csv(name);
  },
};

function reply(message: Reply): void {
  postMessage(message);
}

/** The engine calls this during a comparison. */
function reportProgress(share: number): void {
  const percent = Math.floor(100 * share);
  if (percent !== reportedPercent) reply({ kind: "progress", share });
  reportedPercent = percent;
}
Object.assign(globalThis, { reportProgress });

addEventListener("message", async ({ data }: MessageEvent<Request>) => {
  if (data.kind === "load") {
    loaded = load({ module_or_path: data.wasm });
    return;
  }
  try {
    await loaded;
    reply({ kind: "done", value: Reflect.apply(calls[data.name], calls, data.parameters) });
  } catch (thrown) {
    if (typeof thrown === "string") reply({ kind: "refused", message: thrown });
    else reply({ kind: "crashed", cause: String(thrown) });
  }
});
